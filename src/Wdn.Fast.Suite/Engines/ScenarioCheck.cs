using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Reference;
using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Suite.Engines;

/// <summary>The violation that an engine must give for a design, and by how much its errors of head may move that.</summary>
internal readonly record struct ExpectedViolation(double Value, double Allowed)
{
    public ExpectedViolation Plus(double value, double allowed) => new(Value + value, Allowed + allowed);

    public string? Fault(double violation) =>
        Math.Abs(violation - Value) <= Allowed + 1e-3 * Value ? null : $"a violation is {Show.Short(violation)}, not {Show.Short(Value)}";
}

/// <summary>
/// Holds one design's periods and incidents against the reference solver's. A period magnifies small errors, so its heads
/// get a wider tolerance than a single solve's. Where a switch falls on the other side of a step, two runs may part for
/// good. Such a design is excused only if that switch is seen, and only from then on.
/// </summary>
internal sealed class ScenarioCheck(CompiledProblem compiled, Tolerance tolerance, Accuracy accuracy, ScenarioReadings truth, ScenarioReadings given)
{
    private readonly Tolerance inPeriod = tolerance with { Head = Math.Max(EpanetScenarios.PeriodTolerance, tolerance.Head) };
    private double? partedError;
    private bool hasLostSupply;

    /// <summary>For each scenario that runs through time, when a switch first fell on the other side of a step, if one did.</summary>
    private readonly Dictionary<int, long?> crossings = [];

    /// <summary>Returns the first fault.</summary>
    /// <param name="sum">The reference's violation, which has only the incidents that it sampled.</param>
    /// <param name="violation">The engine's; null if it checks no limits.</param>
    public string? Judge(ExpectedViolation sum, double? violation)
    {
        string? fault = null;
        foreach ((int scenario, PeriodReadings run) in truth.Periods)
        {
            fault ??= given.Periods.TryGetValue(scenario, out PeriodReadings? own) ? JudgeRun(scenario, run, own, ref sum) : "a period was not run";
        }

        for (int number = 0; number < compiled.Incidents.Length && fault is null; number++)
        {
            bool isNeeded = violation is not null || truth.Incidents.ContainsKey(number);
            fault = given.Incidents.TryGetValue(number, out IncidentReading own) ? JudgeIncident(number, own, ref sum)
                : isNeeded ? "an incident was not solved"
                : null;
        }

        // The heads of a solve that has lost a demand mean nothing, so only the loss itself must be counted.
        string? ofViolation = violation is not double total ? null
            : !hasLostSupply ? sum.Fault(total)
            : total < HeldFlow.MaxHead ? "a lost demand is not counted"
            : null;
        if (partedError is not null || (ofViolation is not null && crossings.Values.Any(crossing => crossing is not null)))
        {
            accuracy.Parted++;
            accuracy.PartedError = Math.Max(accuracy.PartedError, partedError ?? 0);
            return fault;
        }

        return fault ?? ofViolation;
    }

    /// <summary>Compares the heads up to the first hour in which a demand has no pressure, since what follows that means nothing.</summary>
    private string? JudgeRun(int scenario, PeriodReadings expected, PeriodReadings found, ref ExpectedViolation sum)
    {
        // Still water between shut devices has no one head, so only junctions with a demand and the tanks count.
        IReadOnlyList<Node> nodes = expected.Network.Nodes;
        bool[] served = expected.Network.Served();
        int[] wet = [.. Enumerable.Range(0, nodes.Count).Where(node => served[node] || nodes[node].IsSource)];
        long? crossing = expected.FirstStepAcrossSwitch(found);
        crossings[scenario] = crossing;
        hasLostSupply |= expected.HasLostSupply;
        double largest = tolerance.Head;
        foreach ((long seconds, double[] heads) in expected.Heads.TakeWhile(step => !wet.Any(node => served[node] && step.Value[node] < nodes[node].Elevation)))
        {
            double error = found.Heads.TryGetValue(seconds, out double[]? own) ? wet.Max(node => Math.Abs(own[node] - heads[node])) : double.PositiveInfinity;
            if (!(error <= inPeriod.Head) && crossing <= seconds)
            {
                partedError = Math.Max(partedError ?? 0, Math.Min(error, HeldFlow.MaxHead));
                continue;
            }

            largest = Math.Max(largest, error);
            if (!(error <= accuracy.Add(error, inPeriod, null)))
            {
                return $"at hour {Show.Time(seconds)} a head is off by {Show.Short(Math.Min(error, HeldFlow.MaxHead))} m, though no switch has moved past a step";
            }
        }

        // A step between the hours may be off by more than any hour is.
        sum = sum.Plus(0, (nodes.Count + expected.Network.Links.Count) * largest + inPeriod.Head);
        return null;
    }

    private string? JudgeIncident(int number, IncidentReading found, ref ExpectedViolation sum)
    {
        // The engine's own reading stands in where the reference has none, so that the sum must still have every incident.
        Incident incident = compiled.Incidents[number];
        if (!truth.Incidents.TryGetValue(number, out IncidentReading expected))
        {
            sum = sum.Plus(found.Violation(incident), 0);
            return null;
        }

        if (expected.Unsupplied >= HeldFlow.MaxHead || !double.IsFinite(expected.Lowest))
        {
            hasLostSupply = true;
            return null;
        }

        double error = found.Unsupplied >= HeldFlow.MaxHead ? double.PositiveInfinity : found.DifferenceFrom(expected);
        double relief = compiled.Plan.Datum - compiled.Problem.Network.Nodes.Min(node => node.Elevation);
        int scenario = compiled.Problem.Scenarios.ToList().IndexOf(compiled.Problem.FamilyOf(incident.Kind)!);
        bool followsDay = crossings.TryGetValue(scenario, out long? crossing);
        if (!(error <= inPeriod.Head) && crossing <= incident.Seconds)
        {
            partedError = Math.Max(partedError ?? 0, Math.Min(error, HeldFlow.MaxHead));
            return null;
        }

        double allowed = accuracy.Add(error, followsDay ? inPeriod : tolerance, expected.Lowest >= 0 ? null : Math.Max(1, relief - expected.Lowest));
        sum = sum.Plus(0, 2 * Math.Min(allowed, Math.Max(error, tolerance.Head)));
        return error <= allowed ? null : $"the pressure in an incident is off by {Show.Short(Math.Min(error, HeldFlow.MaxHead))} m";
    }
}
