using Wdn.Fast.Networks;

namespace Wdn.Fast.Hydraulics.Devices;

internal enum DeviceMode
{
    /// <summary>The loss follows from the flow.</summary>
    Open,

    /// <summary>The flow is held at zero.</summary>
    Shut,

    /// <summary>An FCV holds its flow; a PRV or PSV takes whatever loss holds its pressure.</summary>
    Active,

    /// <summary>A PRV or PSV stands open although its pressure calls for throttling, because its flow has no other way.</summary>
    Forced,
}

/// <summary>One device in one lane.</summary>
internal struct DeviceState
{
    public LinkCommand Command;
    public DeviceMode Mode;

    /// <summary>Whether no step has been taken in this mode, so that the flow says nothing yet of the head that it holds.</summary>
    public bool IsNew;

    /// <summary>How often its mode or command has changed in this solve.</summary>
    public byte Switches;
    public double Flow;
    public double Loss;
    public double Slope;

    /// <summary>The loss of a device that is shut or active; for a constant-power pump, the flow that it was last linearised at.</summary>
    public double Held;
}

/// <summary>
/// An edge whose flow is held has a very stiff linear law, as in EPANET, plus the head that it was last seen to hold.
/// That second term takes the leak to zero within a step or two, unless nodes behind it have no other supply.
/// </summary>
internal static class HeldFlow
{
    public const double Stiffness = 1e8 * Units.Foot / Units.CubicFoot;
    public const double MaxHead = 1e4;

    /// <summary>In m³/s. The last bit of a larger flow would move the head by more than the tolerance, so the law is softened.</summary>
    private const double LargestExactFlow = 0.01;

    public static double StiffnessAt(double flow) => Stiffness / Math.Max(1, Math.Abs(flow) / LargestExactFlow);
}
