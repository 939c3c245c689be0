using Wdn.Fast.Reference;

namespace Wdn.Fast.Suite.Engines;

/// <summary>How far a solver's heads may be from the reference's.</summary>
/// <param name="Head">In m, for designs with no negative pressure.</param>
/// <param name="Relative">For the other designs, as a part of their largest head loss from the sources.</param>
internal readonly record struct Tolerance(double Head, double Relative)
{
    public static Tolerance Of(Precision precision) => precision == Precision.Full ? new(1e-6, 1e-8) : new(2e-3, 1e-4);
}

/// <summary>How our engines are called while they are timed. EPANET always takes one design a call, and exports its heads.</summary>
internal enum Calls
{
    /// <summary>All designs in one call, for their costs and violations.</summary>
    Batch,

    /// <summary>The same, with every head returned.</summary>
    Heads,

    /// <summary>One design a call, which leaves the other lanes empty.</summary>
    Single,
}

/// <summary>A solver as the suite measures it. One instance serves one thread.</summary>
internal abstract class Engine(string name, string precision, Tolerance tolerance)
{
    public string Name => name;

    /// <summary>float, double, or double-search where the network does not allow float.</summary>
    public string Precision => precision;

    public Tolerance Tolerance => tolerance;

    /// <summary>While it is set, takes what the periods and incidents of each design come to.</summary>
    public ScenarioReadings[]? Readings { get; set; }

    /// <summary>Solves every design in every scenario. The violation of one that does not converge is infinite.</summary>
    public abstract void Evaluate(byte[] designs, double[] violations, double[] heads);
}
