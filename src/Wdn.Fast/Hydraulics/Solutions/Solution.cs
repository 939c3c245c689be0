using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast;

/// <summary>One design, solved in double precision under every load, in SI units.</summary>
public sealed class Solution
{
    /// <summary>The sum of misses that is put down to rounding.</summary>
    internal const double Tolerance = 1e-9;

    internal Solution(SizingProblem problem, byte[] design, double cost, LoadSolution[] loads, IncidentSolution[] incidents, DoubtfulDay[] doubtfulDays)
    {
        Problem = problem;
        Design = design;
        Cost = cost;
        Loads = loads;
        Incidents = incidents;
        DoubtfulDays = doubtfulDays;
        Fires = [.. IncidentSolution.WorstAtEachPlace(IncidentsOf(IncidentKind.Fire)).Select(fire => new FireSolution(fire))];

        // A pipe that the design does not build cannot burst. It is listed only if the network fails without it.
        IEnumerable<IncidentSolution> bursts = IncidentSolution.WorstAtEachPlace(IncidentsOf(IncidentKind.Burst))
            .Where(burst => !burst.Passes || problem.Network.Links[burst.Incident.Place].Kind != LinkKind.Pipe || !Work[burst.Incident.Place].Bore.IsAbsent);
        Bursts = [.. bursts.OrderBy(burst => (burst.Passes, -burst.Harm.Demand, burst.Reading.Lowest - burst.Incident.Pressure)).Select(burst => new BurstSolution(burst))];
        double ofIncidents = incidents.Sum(incident => incident.Violation) + doubtfulDays.Sum(day => day.Violation);
        Violation = loads.Sum(load => load.Violation) + Periods.Sum(period => period.Violation) + ofIncidents;

        // A period starts with the steady state of its load, so it has that one's checks too.
        IEnumerable<LimitCheck> ofLoads = loads.SelectMany(load => load.Period?.Checks.Concat(load.ResilienceChecks) ?? load.Checks);
        IEnumerable<LimitCheck> ofFamilies = incidents.SelectMany(incident => incident.Checks).Concat(doubtfulDays.Select(day => day.Check));
        Checks = problem.Scenarios.Count == 1 ? Base.Checks : LimitChecks.Ranked(ofLoads.Concat(ofFamilies));
    }

    /// <summary>The option of each decision.</summary>
    public IReadOnlyList<byte> Design { get; }

    /// <summary>The price of those options, and if the problem has a life, the present value of the pumping.</summary>
    public double Cost { get; }

    /// <summary>The price of the options alone.</summary>
    public double CapitalCost => Problem.Cost([.. Design]);

    /// <summary>What the pumps use through the base load's period, or else in a day at that load. Null without pumps, or if that did not converge.</summary>
    public PumpingEnergy? Energy =>
        field ??= Period is not null ? Period.Energy : Base.Converged && Problem.Network.Pumping is not null ? PumpLog.OfWholeDay(Base, Problem) : null;

    /// <summary>Whether the hydraulics converged under every load, at every step, and in every fire and burst.</summary>
    public bool Converged => double.IsFinite(Violation);

    /// <summary>Whether the hydraulics converged and every limit is met in all of those.</summary>
    public bool Feasible => Violation <= Tolerance;

    /// <summary>The network resilience index: the least of the steady loads that have a demand. Null if any of those has none.</summary>
    public double? Resilience =>
        Loads.Any(load => load.Resilience is null && Problems.Resilience.IsDefined(load.Load)) ? null : Loads.Min(load => load.Resilience);

    /// <summary>Each node's head under the base load; null where it is cut off, or if that load did not converge.</summary>
    public IReadOnlyList<double?> Heads => Base.Heads;

    /// <summary>Each link's flow under the base load.</summary>
    public IReadOnlyList<double> Flows => Base.Flows;

    /// <summary>Every limit of every load, the worst of each in the period, and the worst of each fire and burst; the tightest first.</summary>
    public IReadOnlyList<LimitCheck> Checks { get; }

    /// <summary>The base load, and then each load case.</summary>
    public IReadOnlyList<LoadSolution> Loads { get; }

    /// <summary>The base load through its period; null unless it has one.</summary>
    public PeriodSolution? Period => Base.Period;

    /// <summary>One for each hydrant, at the worst of the fires' times.</summary>
    public IReadOnlyList<FireSolution> Fires { get; }

    /// <summary>
    /// One for each link that bursts, at the worst of the bursts' times, ranked by harm: those that fail come first, then
    /// those that affect the most demand, and then those with the least pressure to spare.
    /// </summary>
    public IReadOnlyList<BurstSolution> Bursts { get; }

    internal IEnumerable<PeriodSolution> Periods => Loads.Select(load => load.Period).OfType<PeriodSolution>();

    internal IReadOnlyList<IncidentSolution> Incidents { get; }

    internal IReadOnlyList<DoubtfulDay> DoubtfulDays { get; }

    /// <summary>Whether a family passes, but fails from the states that a day with a little more or less demand has.</summary>
    internal bool IncidentsOnKnifeEdge { get; init; }

    internal LoadSolution Base => Loads[0];

    internal SizingProblem Problem { get; }

    internal double Violation { get; }

    /// <summary>What becomes of each link.</summary>
    internal IReadOnlyList<PipeWork> Work => Base.Work;

    internal IEnumerable<LimitCheck> Missed => Checks.Where(check => check.Margin < 0);

    internal IEnumerable<IncidentSolution> IncidentsOf(IncidentKind kind) => Incidents.Where(solved => solved.Incident.Kind == kind);

    /// <summary>A violation in double, or zero if it is put down to rounding.</summary>
    internal static double WithoutRounding(double violation) => violation <= Tolerance ? 0 : violation;
}
