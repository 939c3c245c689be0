using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Laws;

/// <summary>Builds something for a law that is chosen at run time.</summary>
internal interface ILawFactory<TLanes, T, out TResult>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    TResult Create<TLaw>()
        where TLaw : struct, ILossLaw<TLaw, TLanes, T>;
}

/// <summary>A network's head-loss law: the coefficients of its pipes, and the kernel that goes with them.</summary>
internal sealed unsafe class PipeLaw : ILawFactory<Lanes1<double>, double, PipeLaw.LossFunction>
{
    /// <summary>Below this y the law is linear, so that a still pipe keeps a slope. The loss there is 2e-7 m in float and 1e-10 m in double.</summary>
    public const double SingleFloor = 1.0 / (1 << 12), DoubleFloor = 1.0 / (1 << 18);
    public const double NominalFriction = 0.02;
    public const int MaxCoefficients = 4;
    public const int SquareSlopeConstant = PowerTable.Length + 15;
    private const double Gravity = 32.2 * Units.Foot;

    private readonly Network network;
    private readonly HazenWilliamsLaw hazenWilliams;
    private readonly bool hasMinorLosses;
    private readonly Aligned<double> constants;

    public PipeLaw(Network network, HazenWilliamsLaw hazenWilliams)
    {
        this.network = network;
        this.hazenWilliams = hazenWilliams;
        hasMinorLosses = network.Links.Any(link => link.Kind == LinkKind.Pipe && link.MinorLoss > 0);
        constants = Constants<double>();
        Loss = Create(this);
    }

    /// <summary>The loss at a flow, from a pipe's <see cref="Coefficients"/>.</summary>
    public delegate double LossFunction(ReadOnlySpan<double> coefficients, double flow);

    public LossFunction Loss { get; }

    /// <summary>The n in loss ≈ y^n.</summary>
    public double Exponent => network.Formula == LossFormula.HazenWilliams ? hazenWilliams.FlowExponent : 2;

    public int CoefficientCount => 1 + (network.Formula == LossFormula.DarcyWeisbach ? 2 : 0) + (hasMinorLosses ? 1 : 0);

    /// <summary>The m in loss = m × flow², with EPANET's rounding of 8 / (g π²).</summary>
    public static double MinorResistance(double lossCoefficient, double diameter) => 0.02517 / Units.Foot * lossCoefficient / Math.Pow(diameter, 4);

    /// <summary>The factor that turns a pipe's flow into y.</summary>
    public double Scale(Link pipe, Bore bore)
    {
        switch (network.Formula)
        {
            case LossFormula.HazenWilliams:
                double resistance = hazenWilliams.Coefficient * pipe.Length / Math.Pow(bore.Diameter, hazenWilliams.DiameterExponent);
                return Math.Pow(resistance, 1 / Exponent) / bore.Roughness;
            case LossFormula.DarcyWeisbach:
                return Math.Sqrt(NominalFriction * pipe.Length / (2 * Gravity * bore.Diameter)) / bore.Area;
            default:
                double radiusInFeet = bore.Diameter / 4 / Units.Foot;
                return bore.Roughness / (1.49 * bore.Area) * Math.Sqrt(pipe.Length * Math.Pow(radiusInFeet, -1.333)) / Units.Foot;
        }
    }

    /// <summary>A pipe's flow at a loss of about 1 m, without its minor losses.</summary>
    public double Conductance(Link pipe, Bore bore)
    {
        if (network.Formula != LossFormula.DarcyWeisbach)
        {
            return 1 / Scale(pipe, bore);
        }

        // The scale holds a nominal friction factor. Swamee and Jain's at 1 m/s tells a rough pipe from a smooth one.
        double reynolds = Math.Max(4000, bore.Diameter / network.Viscosity);
        double sum = Math.Min(bore.Roughness / (3.7 * bore.Diameter), 0.5) + 5.74 / Math.Pow(reynolds, 0.9);
        double friction = 0.25 / Math.Pow(Math.Log10(sum), 2);
        return Math.Sqrt(NominalFriction / friction) / Scale(pipe, bore);
    }

    /// <summary>The scale, then the law's parameters.</summary>
    public void Coefficients(Link pipe, Bore bore, Span<double> coefficients)
    {
        double diameter = bore.Diameter;
        double scale = coefficients[0] = Scale(pipe, bore);
        if (network.Formula == LossFormula.DarcyWeisbach)
        {
            coefficients[1] = diameter / (bore.Area * network.Viscosity * 4000 * scale);

            // The friction factor has a pole where the roughness nears 3.7 diameters.
            coefficients[2] = Math.Min(bore.Roughness / (3.7 * diameter), 0.5);
        }

        if (hasMinorLosses)
        {
            coefficients[CoefficientCount - 1] = MinorResistance(pipe.MinorLoss, diameter) / (scale * scale);
        }
    }

    /// <summary>A power table, the terms of a logarithm, and 2 / n.</summary>
    public Aligned<T> Constants<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool darcy = network.Formula == LossFormula.DarcyWeisbach;
        var block = new Aligned<T>(SquareSlopeConstant + 1);
        PowerTable.Build<T>(darcy ? -0.9 : Exponent - 1, higherDegree: darcy).CopyTo(block.Span);
        Polynomial.Fit(Math.Log2, PowerTable.Degree<T>(higher: true)).Select(T.CreateTruncating).ToArray().CopyTo(block.Span[PowerTable.Length..]);
        block.Span[SquareSlopeConstant] = T.CreateTruncating(2 / Exponent);
        return block;
    }

    public TResult Create<TLanes, T, TResult>(ILawFactory<TLanes, T, TResult> factory)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        TResult With<TLaw>()
            where TLaw : struct, ILossLaw<TLaw, TLanes, T> => hasMinorLosses ? factory.Create<WithMinorLoss<TLaw, TLanes, T>>() : factory.Create<TLaw>();

        return network.Formula switch
        {
            LossFormula.HazenWilliams => With<PowerLaw<TLanes, T>>(),
            LossFormula.DarcyWeisbach => With<DarcyLaw<TLanes, T>>(),
            _ => With<SquareLaw<TLanes, T>>(),
        };
    }

    LossFunction ILawFactory<Lanes1<double>, double, LossFunction>.Create<TLaw>() => (coefficients, flow) =>
    {
        fixed (double* values = coefficients)
        {
            TLaw law = TLaw.Create(constants.Start);
            Lanes1<double> y = new(values[0] * flow);
            Lanes1<double>* parameters = (Lanes1<double>*)values + 1;
            return (y * law.Ratio(y, law.FirstStage(y, parameters), parameters, out _)).Value;
        }
    };
}
