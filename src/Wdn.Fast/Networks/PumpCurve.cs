namespace Wdn.Fast.Networks;

/// <summary>A pump's head gain against flow at full speed, in SI units.</summary>
/// <param name="DesignFlow">A flow on the curve, for a solver to start from.</param>
/// <param name="MaxHead">The lift above which the pump shuts off.</param>
internal abstract record PumpCurve(double DesignFlow, double MaxHead)
{
    /// <summary>Gain = MaxHead - Coefficient × flow^Exponent.</summary>
    public sealed record Fitted(double DesignFlow, double MaxHead, double Coefficient, double Exponent) : PumpCurve(DesignFlow, MaxHead);

    /// <summary>Straight lines through the points, continued past both ends.</summary>
    public sealed record Piecewise(Point[] Points) : PumpCurve((Points[0].X + Points[^1].X) / 2, Points[0].Y);

    /// <summary>Gain = HeadTimesFlow / flow.</summary>
    public sealed record ConstantPower(double HeadTimesFlow) : PumpCurve(Units.CubicFoot, double.PositiveInfinity);
}
