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

/// <summary>One device in one design, before or after a solve.</summary>
/// <param name="Command">What it is told to do.</param>
/// <param name="Mode">What it does.</param>
/// <param name="Switches">How often its mode or command has changed in the solve.</param>
/// <param name="Flow">In m³/s.</param>
/// <param name="TangentAt">The flow at which a solve first takes its law's tangent.</param>
/// <param name="Held">The loss of a device that is shut or active; for a constant-power pump, the flow of its last tangent.</param>
internal readonly record struct DeviceState(LinkCommand Command, DeviceMode Mode, byte Switches, double Flow, double TangentAt, double Held);
