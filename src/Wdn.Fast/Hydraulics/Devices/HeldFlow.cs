using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Devices;

/// <summary>
/// An edge whose flow is held has a very stiff linear law, as in EPANET, plus the head that it was last seen to hold.
/// That second term takes the leak to zero within a step or two, unless nodes behind it have no other supply.
/// </summary>
internal static class HeldFlow
{
    public const double Stiffness = 1e8 * Units.Foot / Units.CubicFoot;
    public const double MaxHead = 1e4;

    /// <summary>In m³/s. The last bit of a larger flow would move the head by more than the tolerance, so the law is softened.</summary>
    public const double LargestExactFlow = 0.01;

    /// <summary>Where loops share an edge, the factor subtracts its stiffness from itself. At this one, float keeps the pipes' part.</summary>
    private const double SharedFloatStiffness = 4e6;

    /// <summary>The stiffness with which an edge in so many loops takes its leak to zero.</summary>
    public static double SoftStiffness<T>(int loops) => typeof(T) == typeof(float) && loops > 1 ? SharedFloatStiffness : Stiffness;
}

/// <summary>The tangent to the law of a held flow, in lanes.</summary>
internal readonly struct HeldTangent<TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The head that is held from now on.</summary>
    public readonly TLanes Held;

    /// <summary>The fall in head across the edge.</summary>
    public readonly TLanes Loss;

    public readonly TLanes Slope;

    /// <summary>The flow that the next step must take away. Times the slope, it adds to the loss that the step sees.</summary>
    public readonly TLanes Leak;

    /// <param name="flow">Less what is wanted.</param>
    /// <param name="held">The head that was held in the last step.</param>
    /// <param name="soft">The stiffness while the held head is below its limit.</param>
    /// <param name="stiff">The stiffness at that limit, where the leak is real.</param>
    /// <param name="hasStepped">Whether a step was taken under this law, so that the flow says what head it holds.</param>
    [MethodImpl(Inline)]
    public HeldTangent(TLanes flow, TLanes held, TLanes soft, TLanes stiff, bool hasStepped)
    {
        TLanes most = LaneMath<TLanes, T>.Of(HeldFlow.MaxHead);
        Held = held;
        Slope = TLanes.IfLess(TLanes.Abs(held), most, soft, stiff);
        Loss = TLanes.MultiplyAdd(Slope, flow, held);
        if (hasStepped)
        {
            Held = LaneMath<TLanes, T>.Clamp(Loss, LaneMath<TLanes, T>.Of(-HeldFlow.MaxHead), most);
            TLanes size = TLanes.Abs(Held);
            Slope = TLanes.IfLess(size, most, soft, stiff);
            Loss = TLanes.IfLess(size, most, Held, TLanes.MultiplyAdd(stiff, flow, Held));
            Leak = TLanes.IfLess(size, most, flow, default);
        }
    }
}
