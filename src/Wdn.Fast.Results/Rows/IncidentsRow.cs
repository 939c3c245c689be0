namespace Wdn.Fast.Results.Rows;

/// <summary>How a design does in one family of incidents.</summary>
/// <param name="Converged">Whether all of them did.</param>
/// <param name="Tightest">The tightest limit of any.</param>
internal abstract record IncidentsRow(bool Converged, LimitRow? Tightest)
{
    public bool Feasible => Failing == 0 && Tightest?.Cause is null;

    /// <summary>How many of the hydrants or links fail.</summary>
    public abstract int Failing { get; }

    /// <summary>Those that fail even with every pipe at its largest, and that the search did not size for.</summary>
    public IReadOnlyList<string> Unserved { get; init; } = [];

    internal abstract IncidentKind Kind { get; }

    /// <summary>What one of them is called.</summary>
    internal string Noun => Kind == IncidentKind.Fire ? "hydrant" : "burst";

    protected string FailingNote => Failing == 0 ? "" : $" ({Failing:N0} failing)";

    public abstract LoadRow AsLoad();

    /// <summary>Whether a missed limit is that of an unserved incident.</summary>
    public bool IsUnserved(LimitRow limit) => Unserved.Any(id => limit.Load == Incident.Name(Kind, id));

    /// <summary>Null if the problem has no such family.</summary>
    protected static TRow? Of<TRow>(IncidentKind kind, Solution solution, IReadOnlyList<IncidentSolution> unserved, Func<IncidentFamily, bool, LimitRow?, TRow> make)
        where TRow : IncidentsRow
    {
        if (solution.Problem.FamilyOf(kind) is not { } family)
        {
            return null;
        }

        IncidentSolution[] all = [.. solution.IncidentsOf(kind)];
        IEnumerable<LimitCheck> ofDay = solution.DoubtfulDays.Where(day => day.Family == kind).Select(day => day.Check);
        LimitRow? tightest = LimitRow.First(LimitChecks.Ranked(ofDay.Concat(all.SelectMany(solved => solved.Checks))), solution.Problem.Network.Units);
        return make(family, all.All(solved => double.IsFinite(solved.Violation)), tightest) with
        {
            Unserved = [.. unserved.Where(solved => solved.Incident.Kind == kind).Select(solved => solved.Id).Distinct()],
        };
    }
}
