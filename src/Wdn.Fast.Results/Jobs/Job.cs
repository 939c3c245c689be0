using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Checks;
using Wdn.Fast.Results.Records;

namespace Wdn.Fast.Results.Jobs;

/// <summary>A confirmed result.</summary>
/// <param name="Record">What is printed and saved.</param>
/// <param name="Solution">Its design; of a front, the cheapest.</param>
/// <param name="MeetsLimits">Whether that does in our own solver.</param>
internal sealed record Outcome(DesignResult Record, Solution Solution, bool MeetsLimits)
{
    /// <summary>The points of a front; none otherwise.</summary>
    public IReadOnlyList<FrontPoint> Points { get; init; } = [];

    /// <summary>Null unless a bound was proved, and its proof was kept.</summary>
    public CertificateRecord? Certificate { get; init; }

    /// <summary>Whether it meets its limits, and EPANET, if it was asked, does not reject it.</summary>
    public bool Holds => MeetsLimits && !Record.IsRejected;
}

/// <summary>Has EPANET confirm results.</summary>
/// <param name="Library">The toolkit.</param>
/// <param name="IsAdvisory">See <see cref="EpanetVerdict.Advisory"/>.</param>
internal sealed record Confirmer(EpanetLibrary Library, bool IsAdvisory)
{
    /// <summary>Null for an empty front. It is null after Ctrl-C too, unless the user has asked for EPANET in so many words.</summary>
    public EpanetVerdict? Confirm(Problem problem, Outcome outcome)
    {
        EpanetVerdict? verdict = outcome.Record switch
        {
            CampaignResult { Interrupted: true } when IsAdvisory => null,
            FrontRecord => EpanetVerdict.Of(Library, problem, outcome.Points),
            _ => EpanetVerdict.Of(Library, outcome.Solution, problem.Origin),
        };
        return verdict is null ? null : verdict with { Advisory = IsAdvisory };
    }
}

/// <summary>
/// The one way from a problem to a confirmed result with its verdict. The command line and Python both take it, whether
/// the design is given, is searched for, or is a point of a front.
/// </summary>
/// <param name="Problem">The problem.</param>
/// <param name="Command">What a result says that it was made by.</param>
/// <param name="Epanet">What confirms a result, if anything.</param>
internal sealed record Job(Problem Problem, string Command, Confirmer? Epanet = null)
{
    /// <summary>What was doubtful in the files that were read beside the problem's own.</summary>
    public IReadOnlyList<string> FurtherWarnings { get; init; } = [];

    /// <summary>Whether its result is a search's best so far, which is spared the checks that take further runs.</summary>
    public bool IsPartial { get; init; }

    /// <param name="design">The design.</param>
    /// <param name="target">The target to solve it on.</param>
    /// <param name="isPriced">Whether its options have prices.</param>
    /// <param name="checksLater">Whether to run the model's later hours too, as a report needs.</param>
    public Outcome Evaluate(byte[] design, SimdTarget target, bool isPriced, bool checksLater)
    {
        Solution solution = Problem.Compiled.Solve(design, target);
        return Confirm(new(EvaluationRecord.Of(Problem, solution, target, isPriced), solution, solution.Feasible), checksLater);
    }

    /// <summary>Checks only the fires, and finds the flow that each hydrant can give.</summary>
    public Outcome CheckFires(byte[] design, SimdTarget target)
    {
        var compiled = new CompiledProblem(Problem.Sizing.Changing<Scenario>(scenario => scenario is SteadyState or IncidentFamily { Kind: IncidentKind.Fire } ? scenario : null));
        Solution solution = compiled.Solve(design, target);
        string load = FiresRow.Of(solution, unserved: [])!.Load;
        var record = new FireRecord(Problem.Name, load, UnitNames.Of(Problem.Network.Units), HydrantRow.Of(solution, FireCapacity.Of(compiled, design, target)))
        {
            Warnings = [.. Problem.Warnings, .. Caveats.Of(solution, Problem.Origin)],
            Notes = Problem.Origin.Notes,
            Doubt = solution.DoubtfulDays is [var day, ..] ? LimitRow.Of(day.Check, Problem.Network.Units) : null,
        };
        return Confirm(new(record, solution, record.Passes), checksLater: false);
    }

    /// <summary>Readies a search for the least cost, or if the options say so, for a front.</summary>
    public SearchJob Search(ISearch search, SolveOptions options, StaSettings? sta, CancellationToken cancellation)
    {
        byte[]? ownSizes = options.SeeksFront || Problem.Origin.Model is null ? null : DesignReader.Own(Problem.Sizing);
        bool sizesForTheRest = search is AutoSearch && !options.SeeksFront && options.Shard.Count == 1;
        options = options with { Fallback = ownSizes, SizesForTheRest = sizesForTheRest };
        return new(this, Optimizer.Prepare(Problem, search, options, cancellation), search.Name, sta);
    }

    /// <summary>Adds what takes further runs: the model's own energy and later hours, and EPANET's word.</summary>
    public Outcome Confirm(Outcome outcome, bool checksLater) => outcome with
    {
        Record = WithOwnEnergy(outcome) with
        {
            Command = Command,
            Warnings = [.. outcome.Record.Warnings, .. IsPartial ? [] : TimedLoads.Differences(Problem, outcome.Solution.Design), .. FurtherWarnings],
            Later = checksLater && outcome.MeetsLimits ? LaterCheck.Of(Problem, outcome.Solution.Design) : null,
            Epanet = Epanet?.Confirm(Problem, outcome),
        },
    };

    /// <summary>A result's warnings about its design, without those about the input, which the user has seen by then.</summary>
    public IEnumerable<string> CaveatsOf(DesignResult record) =>
        record.Warnings.Skip(Problem.Warnings.Count).SkipLast(FurtherWarnings.Count).Concat(record.Epanet?.Messages ?? []);

    private DesignResult WithOwnEnergy(Outcome outcome)
    {
        Solution design = outcome.Solution;
        if (IsPartial || !Performance.ComparesEnergy(design) || outcome.Record is not ScenarioResult record)
        {
            return outcome.Record;
        }

        Solution own = Problem.Decisions.Count == 0 ? design : Today.OnOwnPipes(Problem.Sizing.Changing<IncidentFamily>(_ => null)).Solve([]);
        bool supplies = own.Period is { } day ? day.Log.Steps.All(step => step.Lowest >= 0) : own.Base.Checks.All(check => check.Kind != LimitKind.Supply);
        return record.WithOwnEnergy(supplies ? EnergyRow.Of(own.Energy, Problem.Network) : null);
    }
}
