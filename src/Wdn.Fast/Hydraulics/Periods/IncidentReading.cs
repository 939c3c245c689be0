using Wdn.Fast.Hydraulics.Devices;

namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>What one incident does to one design. Pressures are in m, and negative infinity where the hydrant is cut off.</summary>
/// <param name="Residual">The pressure at the hydrant; <see cref="NotNeeded"/> in a burst.</param>
/// <param name="Lowest">The lowest pressure there, or at any customer that is not excused.</param>
/// <param name="LowestNode">Where that is.</param>
/// <param name="Speeding">By how much the fastest pipe is above the limit on velocity; negative infinity without one.</param>
/// <param name="Unsupplied">What lost supply adds to the violation; infinite if the solve did not converge.</param>
internal readonly record struct IncidentReading(double Residual, double Lowest, int LowestNode, double Speeding, double Unsupplied)
{
    /// <summary>Stands for the pressure where none is needed. No limit is as high, and unlike infinity it can be subtracted from itself.</summary>
    public const double NotNeeded = HeldFlow.MaxHead;

    public bool IsUnsolved { get; private init; }

    /// <summary>The most by which the pressure in a new pipe is above its class.</summary>
    public double OverClass { get; init; } = double.NegativeInfinity;

    /// <summary>The reading as it would be if every pipe bore any pressure.</summary>
    public IncidentReading WithoutClasses => this with { OverClass = double.NegativeInfinity };

    /// <summary>The reading where the solve did not converge, or where the design's day did not get as far as the incident.</summary>
    public static IncidentReading Unsolved(Incident incident, double unsupplied = double.PositiveInfinity) =>
        new(double.NegativeInfinity, double.NegativeInfinity, incident.Node, double.NegativeInfinity, unsupplied) { IsUnsolved = true };

    /// <summary>Reads an incident from the heads and flows of a solver that does not work in lanes.</summary>
    public static IncidentReading Of(IncidentFamily family, Incident incident, Network network, IReadOnlyList<PipeWork> work, IHydraulics solved)
    {
        double Pressure(int node) => solved.Head(node) - network.Nodes[node].Elevation;
        double Velocity(int pipe) => work[pipe].Bore.IsAbsent ? 0 : Math.Abs(solved.Flow(pipe)) / work[pipe].Bore.Area;
        double residual = incident.Kind == IncidentKind.Fire ? Pressure(incident.Node) : NotNeeded;
        (int lowestNode, double lowest) = family.CustomersIn(incident).Select(node => (node, Pressure(node))).Prepend((incident.Node, residual)).MinBy(each => each.Item2);
        IEnumerable<int> pipes = Enumerable.Range(0, work.Count).Where(link => double.IsFinite(family.MaxVelocity) && network.Links[link].Kind == LinkKind.Pipe);
        double speeding = pipes.Select(Velocity).DefaultIfEmpty().Max() - family.MaxVelocity;
        double HeadAt(int node) => Array.BinarySearch(incident.CutOff, node) < 0 ? solved.Head(node) : double.NegativeInfinity;
        double overClass = PressureClasses.Of(network, work, HeadAt).Select(pipe => pipe.Excess).DefaultIfEmpty(double.NegativeInfinity).Max();
        return new(residual, lowest, lowestNode, speeding, Unsupplied: 0) { OverClass = overClass };
    }

    /// <summary>By how much the lowest pressure is below what an incident must leave. No pressure at all counts like a lost demand.</summary>
    public double LowestDeficit(Incident incident) => Math.Min(incident.Pressure - Lowest, HeldFlow.MaxHead);

    /// <summary>The same for the hydrant.</summary>
    public double ResidualDeficit(Incident incident) => Math.Min(Math.Max(incident.Pressure, incident.HydrantPressure) - Residual, HeldFlow.MaxHead);

    public double Deficit(Incident incident) => Math.Max(LowestDeficit(incident), ResidualDeficit(incident));

    /// <summary>The larger of the differences in the two pressures.</summary>
    public double DifferenceFrom(IncidentReading other) => Math.Max(Math.Abs(Lowest - other.Lowest), Math.Abs(Residual - other.Residual));

    public double Violation(Incident incident, double exponent = 1)
    {
        double deficit = Math.Max(0, Deficit(incident));
        double speeding = Math.Max(0, Speeding);
        double overClass = Math.Max(0, OverClass);
        return Unsupplied + (exponent == 1
            ? deficit + speeding + overClass
            : Math.Pow(deficit, exponent) + Math.Pow(speeding, exponent) + Math.Pow(overClass, exponent));
    }
}
