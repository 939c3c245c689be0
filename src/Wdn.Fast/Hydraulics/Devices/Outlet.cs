namespace Wdn.Fast.Hydraulics.Devices;

/// <summary>Where an outlet's flow stands. The numbers are what the lanes hold.</summary>
internal enum OutletMode
{
    /// <summary>The pressure is too low for any outflow.</summary>
    Dry = -1,

    /// <summary>The outflow follows the pressure.</summary>
    Following = 0,

    /// <summary>The demand is met in full.</summary>
    Full = 1,
}

/// <summary>One outlet in one design, before or after a solve.</summary>
/// <param name="Mode">Where its flow stands.</param>
/// <param name="Flow">In m³/s: the outflow, or unless it is dry, the outflow less the demand.</param>
/// <param name="Pressure">What it was last seen to have, in m.</param>
internal readonly record struct OutletState(OutletMode Mode, double Flow, double Pressure)
{
    /// <summary>In m. A solve that knows nothing yet takes its first tangents here.</summary>
    public const double TypicalPressure = 30;
}
