using Wdn.Fast.Hydraulics.Laws;

namespace Wdn.Fast.Proofs.Relaxing;

/// <summary>One pipe's loss of head against its flow, with the slope and the inverse that a proof needs. It rises with the flow.</summary>
internal sealed class LossCurve
{
    private const double LaminarReynolds = 2000, TurbulentReynolds = 4000;

    /// <summary>Friction alone loses (scale × flow)^exponent, times the friction factor over the nominal one under Darcy-Weisbach.</summary>
    private readonly double scale, exponent;
    private readonly double minorResistance;

    /// <summary>Both are zero unless the law is Darcy-Weisbach.</summary>
    private readonly double reynoldsPerFlow, roughnessTerm;

    public LossCurve(PipeLaw law, Network network, Link pipe, Bore bore)
        : this(law.Scale(pipe, bore), law.Exponent, bore.Area)
    {
        minorResistance = PipeLaw.MinorResistance(pipe.MinorLoss, bore.Diameter);
        if (network.Formula == LossFormula.DarcyWeisbach)
        {
            reynoldsPerFlow = bore.Diameter / (bore.Area * network.Viscosity);
            roughnessTerm = Math.Min(bore.Roughness / (3.7 * bore.Diameter), 0.5);
            ConvexFrom = TurbulentReynolds / reynoldsPerFlow;
        }
    }

    private LossCurve(double scale, double exponent, double area)
    {
        Area = area;
        this.scale = scale;
        this.exponent = exponent;
    }

    /// <summary>Of its bore, in m².</summary>
    public double Area { get; }

    /// <summary>The flow from which the curve is convex. Darcy-Weisbach's is not while the flow turns turbulent.</summary>
    public double ConvexFrom { get; }

    /// <summary>Parallel pipes as one. Each must lose the same power of its flow, and nothing else.</summary>
    public static LossCurve SideBySide(IReadOnlyList<LossCurve> curves) =>
        curves is [var only] ? only : new(1 / curves.Sum(curve => 1 / curve.scale), curves[0].exponent, curves.Sum(curve => curve.Area));

    /// <summary>For a flow of either sign.</summary>
    [MethodImpl(Inline)]
    public double Loss(double flow) => Math.CopySign(Loss(Math.Abs(flow), out _), flow);

    /// <summary>For a flow that is not negative.</summary>
    [MethodImpl(HotPass)]
    public double Loss(double flow, out double slope)
    {
        double perFlow, localExponent = exponent;
        if (reynoldsPerFlow == 0)
        {
            perFlow = scale * Math.Pow(scale * flow, exponent - 1);
        }
        else
        {
            // In laminar flow the friction factor is 64 / Re, so the loss for each unit of flow stays what it is at Re 2,000.
            double reynolds = Math.Max(flow * reynoldsPerFlow, LaminarReynolds);
            double friction = Friction(reynolds, out double elasticity);
            perFlow = scale * scale * friction / PipeLaw.NominalFriction * reynolds / reynoldsPerFlow;
            localExponent += elasticity;
        }

        slope = localExponent * perFlow + 2 * minorResistance * flow;
        return (perFlow + minorResistance * flow) * flow;
    }

    /// <summary>The flow that loses a head of either sign, to about twelve digits.</summary>
    [MethodImpl(HotPass)]
    public double Flow(double loss)
    {
        double wanted = Math.Abs(loss);
        double flow = Math.Pow(wanted, 1 / exponent) / scale;
        bool isExact = (reynoldsPerFlow == 0 && minorResistance == 0) || flow == 0 || double.IsInfinity(flow);
        return Math.CopySign(isExact ? flow : Invert(wanted, flow), loss);
    }

    /// <summary>Newton's method on the logarithms, in which the curve is nearly straight. A step that leaves the bracket is halved.</summary>
    private double Invert(double wanted, double flow)
    {
        const int MostSteps = 200;
        double below = 0, above = double.PositiveInfinity;
        for (int step = 0; step < MostSteps; step++)
        {
            double loss = Loss(flow, out double slope);
            if (Math.Abs(loss - wanted) <= 1e-13 * wanted)
            {
                break;
            }

            (below, above) = loss < wanted ? (flow, above) : (below, flow);
            double next = flow * Math.Pow(wanted / loss, loss / (slope * flow));
            flow = next > below && next < above ? next : double.IsFinite(above) ? (below + above) / 2 : 2 * below;
        }

        return flow;
    }

    /// <summary>Swamee and Jain's factor, and below Re 4,000 the cubic that joins it to the laminar one, as in EPANET.</summary>
    /// <param name="reynolds">At least 2,000.</param>
    /// <param name="elasticity">d(ln f) / d(ln Re).</param>
    private double Friction(double reynolds, out double elasticity)
    {
        double viscousTerm = 5.74 * Math.Pow(Math.Max(reynolds, TurbulentReynolds), -0.9);
        double sum = roughnessTerm + viscousTerm;
        double logarithm = Math.Log10(sum);
        double turbulent = 0.25 / (logarithm * logarithm);
        elasticity = 1.8 * viscousTerm / (sum * logarithm * Math.Log(10));
        if (reynolds >= TurbulentReynolds)
        {
            return turbulent;
        }

        // Hermite's cubic in t = Re / 2000 - 1 has the value and the slope of each neighbouring law at its end.
        const double Laminar = 64 / LaminarReynolds;
        double t = reynolds / LaminarReynolds - 1;
        double rise = turbulent - Laminar;
        double cubic = turbulent * elasticity / 2 - Laminar - 2 * rise;
        double square = rise + Laminar - cubic;
        double friction = Laminar + t * (-Laminar + t * (square + t * cubic));
        elasticity = (t + 1) * (-Laminar + t * (2 * square + 3 * t * cubic)) / friction;
        return friction;
    }
}
