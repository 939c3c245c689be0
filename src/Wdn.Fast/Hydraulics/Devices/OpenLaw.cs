using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Devices;

/// <summary>The loss of a device that is open, and its slope, in lanes of one precision. All solvers share it.</summary>
internal sealed class OpenLaw<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Shape shape;
    private readonly AnyPower<T>? power;
    private readonly Stretch[] stretches = [];

    /// <summary>A pump's gain at no flow.</summary>
    private readonly T shutOff;

    /// <summary>What a power, or one over the flow, is multiplied by; for a valve, its slope if it has no resistance.</summary>
    private readonly T factor;

    /// <summary>Makes the flow a number near 1, of which the power is taken.</summary>
    private readonly T perFlow;
    private readonly T exponent;

    /// <param name="device">The device.</param>
    /// <param name="powerOf">Gives the tables for an exponent, which many pumps may share.</param>
    public OpenLaw(Device device, Func<double, AnyPower<T>> powerOf)
    {
        switch (device.Link)
        {
            case { Pump: PumpCurve.Fitted curve }:
                shape = Shape.FittedPump;
                power = powerOf(curve.Exponent - 1);
                exponent = T.CreateTruncating(curve.Exponent);
                perFlow = T.CreateTruncating(1 / curve.DesignFlow);
                factor = T.CreateTruncating(curve.Coefficient * Math.Pow(curve.DesignFlow, curve.Exponent - 1));
                shutOff = T.CreateTruncating(curve.MaxHead);
                break;
            case { Pump: PumpCurve.Piecewise curve }:
                shape = Shape.PiecewisePump;
                stretches = StretchesOf(curve.Points, mayFall: true);
                break;
            case { Pump: PumpCurve.ConstantPower constant }:
                shape = Shape.PowerPump;
                factor = T.CreateTruncating(constant.HeadTimesFlow);
                break;
            case { Kind: LinkKind.Gpv } valve:
                shape = Shape.Gpv;
                stretches = StretchesOf(valve.Curve, mayFall: false);
                break;
            case var link:
                shape = link.Kind == LinkKind.Pbv ? Shape.Pbv : Shape.Valve;
                factor = T.CreateTruncating(link.Kind == LinkKind.Pipe ? 0 : Device.LeastSlope);
                break;
        }
    }

    private enum Shape
    {
        Valve,
        Pbv,
        Gpv,
        FittedPump,
        PiecewisePump,
        PowerPump,
    }

    /// <param name="flow">Above zero for a constant-power pump.</param>
    /// <param name="setting">See <see cref="Device.Setting"/>.</param>
    /// <param name="resistance">See <see cref="Device.Resistance"/>.</param>
    /// <param name="slope">May be zero, or below.</param>
    [MethodImpl(Inline)]
    public TLanes Loss<TLanes>(TLanes flow, TLanes setting, TLanes resistance, out TLanes slope)
        where TLanes : unmanaged, ILanes<TLanes, T>
    {
        TLanes loss;
        if (shape <= Shape.Pbv)
        {
            loss = ValveLoss(flow, resistance, out slope);
            if (shape == Shape.Pbv)
            {
                uint breaks = TLanes.WhereLess(default, TLanes.Abs(setting)) & ~TLanes.WhereLess(setting, resistance * flow * flow);
                slope = TLanes.Select(breaks, default, slope);
                loss = TLanes.Select(breaks, setting, loss);
            }

            return loss;
        }

        if (shape == Shape.Gpv)
        {
            loss = Along(TLanes.Abs(flow), out slope);
            return TLanes.IfLess(flow, default, default(TLanes) - loss, loss);
        }

        // At speed s, a pump's gain is s² times that at full speed and a flow of q / s.
        TLanes rated = flow / setting;
        if (shape == Shape.PowerPump)
        {
            loss = default(TLanes) - TLanes.Broadcast(factor) / rated;
            slope = default(TLanes) - loss / rated;
        }
        else if (shape == Shape.PiecewisePump)
        {
            loss = default(TLanes) - Along(rated, out slope);
            slope = default(TLanes) - slope;
        }
        else
        {
            TLanes ratio = TLanes.Broadcast(factor) * power!.Of(TLanes.Abs(rated) * TLanes.Broadcast(perFlow));
            loss = TLanes.MultiplyAdd(ratio, rated, TLanes.Broadcast(-shutOff));
            slope = ratio * TLanes.Broadcast(exponent);
        }

        slope *= setting;
        return setting * setting * loss;
    }

    /// <summary>Also the least that a PRV, PSV or FCV can lose at a flow.</summary>
    [MethodImpl(Inline)]
    public TLanes ValveLoss<TLanes>(TLanes flow, TLanes resistance, out TLanes slope)
        where TLanes : unmanaged, ILanes<TLanes, T>
    {
        TLanes square = resistance * TLanes.Abs(flow);
        slope = TLanes.IfLess(default, resistance, square + square, TLanes.Broadcast(factor));
        return flow * TLanes.IfLess(default, resistance, square, TLanes.Broadcast(factor));
    }

    /// <summary>Where a valve's curve falls, EPANET keeps the stretch's loss at no flow and drops its slope.</summary>
    private static Stretch[] StretchesOf(Point[] points, bool mayFall)
    {
        Stretch Between(Point from, Point to)
        {
            double slope = (to.Y - from.Y) / (to.X - from.X);
            double value = mayFall || slope >= 0 ? from.Y : from.Y - slope * from.X;
            return new(T.CreateTruncating(from.X), T.CreateTruncating(value), T.CreateTruncating(mayFall ? slope : Math.Max(slope, 0)));
        }

        return [.. points.Zip(points.Skip(1), Between)];
    }

    /// <summary>The first and the last stretch go on past the curve's ends.</summary>
    [MethodImpl(Inline)]
    private TLanes Along<TLanes>(TLanes x, out TLanes slope)
        where TLanes : unmanaged, ILanes<TLanes, T>
    {
        TLanes value = default;
        slope = default;
        for (int index = 0; index < stretches.Length; index++)
        {
            ref Stretch stretch = ref stretches[index];
            TLanes start = TLanes.Broadcast(stretch.Start);
            TLanes own = TLanes.MultiplyAdd(x - start, TLanes.Broadcast(stretch.Slope), TLanes.Broadcast(stretch.Value));
            value = index == 0 ? own : TLanes.IfLess(start, x, own, value);
            slope = index == 0 ? TLanes.Broadcast(stretch.Slope) : TLanes.IfLess(start, x, TLanes.Broadcast(stretch.Slope), slope);
        }

        return value;
    }

    private readonly record struct Stretch(T Start, T Value, T Slope);
}
