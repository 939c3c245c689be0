namespace Wdn.Fast.Reference;

/// <summary>A network under one load, and the law that it follows if it is Hazen-Williams.</summary>
internal sealed record Physics(Network Network, HazenWilliamsLaw Law);

/// <summary>The textbook head-loss formulas, each giving the loss in m and its derivative for a flow in m³/s.</summary>
internal static class HeadLoss
{
    private const double Foot = 0.3048;
    private const double Cfs = Foot * Foot * Foot;

    /// <summary>The part of a pipe's loss that does not depend on its flow.</summary>
    public static double Resistance(Physics physics, Link pipe, Bore bore)
    {
        double diameter = bore.Diameter;
        double area = Math.PI * diameter * diameter / 4;
        HazenWilliamsLaw law = physics.Law;
        return physics.Network.Formula switch
        {
            LossFormula.HazenWilliams => law.Coefficient * pipe.Length / Math.Pow(bore.Roughness, law.FlowExponent) / Math.Pow(diameter, law.DiameterExponent),
            LossFormula.DarcyWeisbach => pipe.Length / (2 * 32.2 * Foot * diameter * area * area),
            _ => Math.Pow(bore.Roughness / (1.49 * area / (Foot * Foot)), 2) * Math.Pow(diameter / Foot / 4, -1.333) * pipe.Length / (Cfs * Cfs),
        };
    }

    public static double MinorResistance(double coefficient, double diameter) => 0.02517 * coefficient / Math.Pow(diameter / Foot, 4) * Foot / (Cfs * Cfs);

    public static (double Loss, double Slope) Pipe(Physics physics, Link pipe, Bore bore, double resistance, double flow)
    {
        double diameter = bore.Diameter;
        double size = Math.Abs(flow), minor = pipe.MinorLoss > 0 ? MinorResistance(pipe.MinorLoss, diameter) * size : 0;
        (double perFlow, double exponent) = physics.Network.Formula switch
        {
            LossFormula.HazenWilliams => (resistance * Math.Pow(size, physics.Law.FlowExponent - 1), physics.Law.FlowExponent),
            LossFormula.DarcyWeisbach => Darcy(resistance, size, 4 / (Math.PI * diameter * physics.Network.Viscosity), bore.Roughness / diameter),
            _ => (resistance * size, 2),
        };
        return ((perFlow + minor) * flow, exponent * perFlow + 2 * minor);
    }

    public static (double Loss, double Slope) Pump(PumpCurve pump, double speed, double flow)
    {
        switch (pump)
        {
            case PumpCurve.Fitted fit:
                double perFlow = fit.Coefficient * Math.Pow(speed, 2 - fit.Exponent) * Math.Pow(Math.Max(Math.Abs(flow), 1e-12), fit.Exponent - 1);
                return (perFlow * flow - speed * speed * fit.MaxHead, fit.Exponent * perFlow);
            case PumpCurve.Piecewise curve:
                (double head, double gradient) = Interpolate(curve.Points, flow / speed);
                return (-speed * speed * head, -speed * gradient);
            default:
                double power = ((PumpCurve.ConstantPower)pump).HeadTimesFlow * Math.Pow(speed, 3);
                return (-power / flow, power / (flow * flow));
        }
    }

    public static (double Loss, double Slope) Valve(Link valve, double? setting, double flow)
    {
        if (valve.Kind == LinkKind.Gpv)
        {
            (double loss, double gradient) = Interpolate(valve.Curve, Math.Abs(flow));
            double intercept = loss - gradient * Math.Abs(flow);
            loss = intercept + Math.Max(gradient, 0) * Math.Abs(flow);
            return (flow < 0 ? -loss : loss, gradient);
        }

        double resistance = MinorResistance(valve.Kind == LinkKind.Tcv ? setting ?? valve.MinorLoss : valve.MinorLoss, valve.Diameter);
        if (valve.Kind == LinkKind.Pcv && setting is double opening and < 100)
        {
            Point[] curve = valve.Curve;
            double percent = curve.Length == 0 ? opening : Interpolate(opening > curve[^1].X ? [new(1, 1), curve[^1]] : [new(0, 0), .. curve], opening).Value;
            double shut = 1e8 * Foot / (Cfs * Cfs);
            resistance = opening <= 0 ? shut : Math.Min(shut, resistance / Math.Pow(Math.Clamp(percent / 100, 1e-6, 1), 2));
        }

        if (valve.Kind == LinkKind.Pbv && setting is double drop && drop != 0 && drop >= resistance * flow * flow)
        {
            return (drop, 0);
        }

        double perFlow = resistance > 0 ? resistance * Math.Abs(flow) : 1e-6 * Foot / Cfs;
        return (perFlow * flow, resistance > 0 ? 2 * perFlow : perFlow);
    }

    public static (double Loss, double Slope) Emitter(double coefficient, double exponent, double flow)
    {
        double size = Math.Max(Math.Abs(flow), 1e-14), perFlow = Math.Pow(size / coefficient, 1 / exponent) / size;
        return (perFlow * flow, perFlow / exponent);
    }

    /// <summary>The loss per flow, and the local exponent of the flow.</summary>
    private static (double PerFlow, double Exponent) Darcy(double resistance, double flow, double reynoldsPerFlow, double relativeRoughness)
    {
        double reynolds = flow * reynoldsPerFlow;
        if (reynolds <= 2000)
        {
            return (64 / reynoldsPerFlow * resistance, 1);
        }

        double viscous = 5.74 / Math.Pow(Math.Max(reynolds, 4000), 0.9), sum = Math.Min(relativeRoughness / 3.7, 0.5) + viscous;
        double friction = 0.25 / Math.Pow(Math.Log10(sum), 2), elasticity = 1.8 * viscous / (sum * Math.Log(sum));
        if (reynolds < 4000)
        {
            // Dunlop's interpolation, as the EPANET manual gives it.
            double r = reynolds / 2000;
            double fa = friction;
            double fb = friction * (2 + elasticity);
            double x1 = 7 * fa - fb;
            double x2 = 0.128 - 17 * fa + 2.5 * fb;
            double x3 = -0.128 + 13 * fa - 2 * fb;
            double x4 = 0.032 - 3 * fa + 0.5 * fb;
            friction = x1 + r * (x2 + r * (x3 + r * x4));
            elasticity = r * (x2 + r * (2 * x3 + 3 * r * x4)) / friction;
        }

        return (friction * resistance * flow, 2 + elasticity);
    }

    private static (double Value, double Gradient) Interpolate(Point[] curve, double x)
    {
        int right = Array.FindIndex(curve, 1, point => point.X >= x) is >= 1 and int found ? found : curve.Length - 1;
        Point a = curve[right - 1];
        Point b = curve[right];
        return (a.Y + (x - a.X) * (b.Y - a.Y) / (b.X - a.X), (b.Y - a.Y) / (b.X - a.X));
    }
}
