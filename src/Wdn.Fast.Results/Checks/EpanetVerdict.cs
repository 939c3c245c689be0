using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Formats.ProblemFiles;
using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Results.Checks;

/// <summary>What native EPANET says of the models that are written for a design.</summary>
/// <param name="Version">The library's.</param>
/// <param name="Agrees">Whether it opens and solves every load, to our heads and with the limits that we meet.</param>
/// <param name="MaxHeadDifference">In the network's unit of length, at the model's own accuracy; null if there was nothing to compare.</param>
/// <param name="Messages">Each disagreement, and EPANET's own errors and warnings.</param>
internal sealed record EpanetVerdict(string Version, bool Agrees, double? MaxHeadDifference, IReadOnlyList<string> Messages)
{
    /// <summary>In m for heads, and in m/s and m/km for the limits of pipes.</summary>
    public const double Tolerance = 0.01;

    /// <summary>What EPANET's ACCURACY is set to where it must give its most exact answer.</summary>
    public const double TightAccuracy = 1e-8;

    /// <summary>The same for periods and fires, in which EPANET would often fail to reach the tighter one.</summary>
    public const double ScenarioAccuracy = 1e-6;

    /// <summary>In m. A difference up to this that a tight accuracy removes is put down to the model's loose one.</summary>
    private const double MostLooseness = 0.25;

    private const string Excuse = ", but only at the model's own ACCURACY and TRIALS; at tighter ones it agrees";

    /// <summary>For a front, the numbers of the points that were solved, from 1.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<int>? Points { get; init; }

    /// <summary>Whether EPANET halts, or finds a limit missed, where the design holds here.</summary>
    public bool FindsFailure { get; init; }

    /// <summary>Whether it was asked only because the environment names a library. Heads that differ are then only warned of.</summary>
    public bool Advisory { get; init; }

    /// <summary>Whether the design fails for what EPANET says.</summary>
    [JsonIgnore]
    public bool Rejects => Advisory ? FindsFailure : !Agrees;

    public static EpanetVerdict Of(EpanetLibrary library, Solution solution, ProblemOrigin origin)
    {
        TextFile design = InpWriter.Write(solution.Problem, origin.Model, solution.Work);
        Unit length = solution.Problem.Network.Units.Length;
        List<string> messages = [];
        double? largest = null;
        bool agrees = true, opens = true, fails = false;
        foreach (LoadSolution ours in solution.Loads)
        {
            TextFile model = InpLoadWriter.Write(design, ours.Load);
            var usual = new EpanetComparison(ours, EpanetRun.Of(library, model, ours.Load.Network, null));

            // EPANET's own rounding can keep it from the tightest accuracy.
            bool AgreesAt(double accuracy) => new EpanetComparison(ours, EpanetRun.Of(library, model, ours.Load.Network, accuracy)).HasSameAnswer;
            bool isLoose = usual.Faults.Count > 0 && usual.HeadDifference <= MostLooseness && usual.Run.IsBalanced
                && (AgreesAt(TightAccuracy) || AgreesAt(ScenarioAccuracy));
            string excuse = isLoose ? Excuse : "";
            IEnumerable<string> faults = usual.Faults.Select(fault => fault + excuse);
            IEnumerable<string> said = usual.Run.Messages.Select(message => $"EPANET says: {message}");
            messages.AddRange(faults.Concat(said).Select(message => solution.Loads.Count > 1 ? $"under load {InputLog.Quote(ours.Name)}, {message}" : message));
            agrees &= isLoose || usual.Faults.Count == 0;
            fails |= !isLoose && usual.FindsFailure;
            opens &= usual.Run.HasAnswer;
            largest = usual.HeadDifference is double difference ? Math.Max(largest ?? 0, length.FromSi(difference)) : largest;
        }

        foreach (Scenario scenario in solution.Problem.Scenarios.Where(scenario => opens && scenario is not SteadyState))
        {
            EpanetScenarios Run(double? accuracy) => scenario is Period period
                ? EpanetScenarios.Of(period, library, solution, design, accuracy)
                : EpanetScenarios.Of((IncidentFamily)scenario, library, solution, design, accuracy);

            // A loose accuracy adds up over a period, and a tight one may be out of EPANET's reach. So either run can confirm,
            // but nothing excuses a halt or a wide miss under the options that the user will run the model with.
            EpanetScenarios usual = Run(null);
            EpanetScenarios tight = usual.Fault is null && usual.Difference <= Tolerance ? usual : Run(ScenarioAccuracy);
            EpanetScenarios deciding = usual.Fault is null || usual.Miss > MostLooseness ? usual : tight;
            string? fault = deciding.Fault;
            messages.InsertRange(fault is null ? messages.Count : 0, new[] { fault ?? (usual.Fault is null ? null : usual.Fault + Excuse) }.OfType<string>());
            agrees &= fault is null;
            fails |= usual.Miss > 0 && fault is not null;
            largest = Math.Max(largest ?? 0, length.FromSi(Math.Min(usual.Difference, tight.Difference)));
        }

        return new(library.Version, agrees, largest, messages) { FindsFailure = fails };
    }

    /// <summary>The verdict on evenly spaced points of a front, with both ends. Null for an empty front.</summary>
    public static EpanetVerdict? Of(EpanetLibrary library, Problem problem, IReadOnlyList<FrontPoint> front)
    {
        const int MostPoints = 25;
        int[] numbers = [.. Sampling.Evenly([.. Enumerable.Range(1, front.Count)], MostPoints)];
        EpanetVerdict[] verdicts = [.. numbers.Select(number => Of(library, problem.Evaluate(front[number - 1].Design.Span), problem.Origin))];
        IEnumerable<string> messages = numbers.Zip(verdicts).OrderBy(each => each.Second.Agrees)
            .SelectMany(each => each.Second.Messages.Select(message => $"at point {each.First}, {message}"));
        return front.Count == 0
            ? null
            : new(library.Version, verdicts.All(verdict => verdict.Agrees), verdicts.Max(verdict => verdict.MaxHeadDifference), [.. messages])
            {
                Points = numbers,
                FindsFailure = verdicts.Any(verdict => verdict.FindsFailure),
            };
    }

    public string Sentence(UnitNames units) =>
        !Agrees ? $"EPANET {Version} {(Rejects ? "does not agree" : "has not confirmed this")}: {(Messages is [var first, ..] ? first : "it gives no reason")}."
        : MaxHeadDifference is null ? $"EPANET {Version} finds no sound solution either."
        : Points is null ? $"EPANET {Version} agrees: its heads are within {Show.Short(MaxHeadDifference)} {units.Length} of these."
        : $"EPANET {Version} agrees on a sample of {Show.Count(Points.Count, "point")}: its heads are within {Show.Short(MaxHeadDifference)} {units.Length} of theirs.";
}
