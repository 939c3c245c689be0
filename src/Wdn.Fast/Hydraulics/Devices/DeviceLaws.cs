using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Networks;

namespace Wdn.Fast.Hydraulics.Devices;

/// <summary>The loss and its slope at a flow, for devices that are open.</summary>
internal static class DeviceLaws
{
    /// <summary>EPANET's resistance of an open valve without minor loss.</summary>
    public const double LeastSlope = 1e-6 * Units.Foot / Units.CubicFoot;

    public static (double Loss, double Slope) Pump(PumpCurve pump, double speed, double flow)
    {
        double rated = flow / speed;
        (double gain, double fall) = pump switch
        {
            PumpCurve.Fitted curve when Power(Math.Max(Math.Abs(rated), 1e-9 * curve.DesignFlow), curve.Exponent - 1) is double power =>
                (curve.MaxHead - curve.Coefficient * power * rated, curve.Exponent * curve.Coefficient * power),
            PumpCurve.Piecewise curve when Along(curve.Points, rated) is var (head, slope) => (head, -slope),
            PumpCurve.ConstantPower constant => (constant.HeadTimesFlow / rated, constant.HeadTimesFlow / (rated * rated)),
            _ => throw new ArgumentOutOfRangeException(nameof(pump)),
        };
        return (-speed * speed * gain, speed * fall);
    }

    public static (double Loss, double Slope) Valve(Link valve, double? setting, double flow)
    {
        if (valve.Kind == LinkKind.Gpv)
        {
            // Where the curve falls, EPANET keeps the stretch's loss at no flow and drops its slope.
            (double loss, double slope) = Along(valve.Curve, Math.Abs(flow));
            loss -= Math.Min(slope, 0) * Math.Abs(flow);
            return (double.IsNegative(flow) ? -loss : loss, slope);
        }

        double resistance = (valve.Kind, setting) switch
        {
            (LinkKind.Tcv, double coefficient) => PipeLaw.MinorResistance(coefficient, valve.Diameter),
            (LinkKind.Pcv, double opening) => PositionalResistance(valve, opening),
            _ => PipeLaw.MinorResistance(valve.MinorLoss, valve.Diameter),
        };
        return valve.Kind == LinkKind.Pbv && setting is double drop and not 0 && resistance * flow * flow <= drop ? (drop, 0)
            : resistance > 0 ? (resistance * flow * Math.Abs(flow), 2 * resistance * Math.Abs(flow))
            : (LeastSlope * flow, LeastSlope);
    }

    /// <summary>The pressure that drives a flow out of an emitter.</summary>
    public static (double Loss, double Slope) Emitter(double coefficient, double exponent, double flow)
    {
        double perFlow = Power(Math.Max(Math.Abs(flow) / coefficient, 1e-9), 1 / exponent - 1) / coefficient;
        return (perFlow * flow, perFlow / exponent);
    }

    private static double PositionalResistance(Link valve, double opening)
    {
        const double Shut = HeldFlow.Stiffness / Units.CubicFoot;

        // Past the curve's last point EPANET heads for (1, 1), though its curves are in percent.
        double percent = valve.Curve.Length == 0 || opening >= 100 ? opening
            : opening <= valve.Curve[0].X ? opening / valve.Curve[0].X * valve.Curve[0].Y
            : opening > valve.Curve[^1].X ? valve.Curve[^1].Y + (opening - valve.Curve[^1].X) / (1 - valve.Curve[^1].X) * (1 - valve.Curve[^1].Y)
            : Along(valve.Curve, opening).Value;
        double capacity = Math.Clamp(percent / 100, 1e-6, 1);
        return opening <= 0 ? Shut : Math.Min(PipeLaw.MinorResistance(valve.MinorLoss, valve.Diameter) / (capacity * capacity), Shut);
    }

    private static double Power(double x, double exponent) => exponent == 1 ? x : Math.Pow(x, exponent);

    private static (double Value, double Slope) Along(Point[] points, double x)
    {
        int next = 1;
        while (next < points.Length - 1 && points[next].X < x)
        {
            next++;
        }

        double slope = (points[next].Y - points[next - 1].Y) / (points[next].X - points[next - 1].X);
        return (points[next].Y + slope * (x - points[next].X), slope);
    }
}
