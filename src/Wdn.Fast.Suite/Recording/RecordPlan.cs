using Wdn.Fast.Formats.Catalogue;

namespace Wdn.Fast.Suite.Recording;

/// <summary>One command of a recording, which is saved as a file of its name.</summary>
internal sealed record RecordStep(string Part, string Name, string Title, string[] Arguments)
{
    /// <summary>Whether it measures or checks against EPANET.</summary>
    public bool NeedsEpanet => Arguments is ["validate", ..] or ["bench", "table" or "throughput" or "process" or "front", ..];

    /// <summary>Whether a search's runs are saved for <c>compare</c> and <c>report</c>, and not only its scores.</summary>
    public bool KeepsRuns { get; init; }

    /// <summary>Whether the best design of each problem is saved beside it.</summary>
    public bool KeepsDesigns { get; init; }
}

/// <summary>What a CPU's folder holds, in the order of its page.</summary>
internal static class RecordPlan
{
    /// <summary>The step that measures the user's own problems.</summary>
    public const string Own = "own";

    /// <summary>The part that needs the published fronts, which have no licence that lets them be fetched or shipped.</summary>
    public const string Fronts = "fronts";

    private const string SmallFronts = "two-reservoir:TRN two-loop:TLN bakryan:BAK new-york-wang:NYT blacksburg:BLA hanoi-wang:HAN goyang:GOY";
    private const string LargeFronts = "fossolo:FOS pescara:PES modena:MOD balerma:BIN";
    private const string Benchmarks = "hanoi pescara modena balerma kang-lansey";
    private const string OneCore = "--threads 1 --target auto --skip-reference --rounds 15";
    private const string FiveSeeds = "--runs 5 --keep-going";
    private const string Auto = $"--algorithm auto {FiveSeeds} --threads 2 --threads-per-run 2";

    public static string[] Parts => [.. Steps([]).Select(step => step.Part).Distinct()];

    private static string Models => string.Join(' ', PublicNetwork.All.Where(network => !network.IsDesignProblem).Select(network => network.Name.ToLowerInvariant()));

    /// <param name="ownProblems">Further problems of the user's, whose throughput is recorded too.</param>
    /// <param name="fronts">The folder with the published fronts.</param>
    public static RecordStep[] Steps(string[] ownProblems, string fronts = "") =>
    [
        Step("table", "table", "The README's table", "bench table"),
        Step("throughput", "throughput", "Every target", $"bench throughput {Benchmarks} --rounds 9"),
        Step("throughput", "scale", "Generated grids", $"bench throughput grid-1000 grid-10000 grid-100000 --stream neighbours {OneCore}"),
        Step("throughput", "scale-steps", "Generated grids, on steps", $"bench throughput grid-1000 grid-10000 --stream steps {OneCore}"),
        Step("throughput", "process", "Whole processes", "bench process"),
        Step("models", "models", "Public models", $"bench throughput {Models} --stream neighbours {OneCore}"),
        Step("models", "models-steps", "Public models, on steps", $"bench throughput {Models} --stream steps {OneCore}"),
        new("models", Own, "Further problems", ["bench", "throughput", .. ownProblems, "--stream", "neighbours", .. OneCore.Split(' ')]),
        // This group is for periods, fires and bursts. It keeps the name by which --only has always known it.
        Step("shifts", "days", "Days of 24 hours", $"bench throughput net3 ctown ltown --period 24 --tank-end any --stream neighbours {OneCore}"),
        Step("shifts", "fires", "A fire at every demand", $"bench throughput modena --fire-flow 16 --fire-pressure 14 --stream neighbours {OneCore}"),
        Step("shifts", "bursts", "A burst of every pipe", $"bench throughput modena --bursts all --burst-pressure 14 --stream neighbours {OneCore}"),
        Step("shifts", "fires-large", "The same on larger models", $"bench throughput ky4 net6 --fire-flow 1000 --fire-pressure 20 --stream neighbours {OneCore}"),
        Step("searches", "search", "auto", "bench search two-loop hanoi new-york --algorithm auto --runs 100") with { KeepsRuns = true },
        Step("searches", "search-existing", "auto, with existing pipes", "bench search two-reservoir bakryan blacksburg goyang --algorithm auto --runs 100"),
        Step("searches", "search-triple", "auto on triple Hanoi", "bench search triple-hanoi --algorithm auto --time-limit 2"),
        Step("searches", "restarts", "The STA, by run length", "bench restarts"),
        Step("searches", "search-reference", "The STA and its plain twin, with the paper's settings", "bench search two-loop --algorithm sta,reference-sta --runs 100"),
        Step("searches", "perturbed", "Problems that nothing was tuned on",
            "bench search two-loop~1..10 hanoi~1..10 new-york~1..10 --algorithm auto,sta --runs 20 --max-evaluations 100000"),
        Step("searches", "perturbed-large", "Larger problems that nothing was tuned on",
            "bench search pescara~1..3 modena~1..3 balerma~1..3 --algorithm auto,sta --runs 5 --max-evaluations 1000000"),
        Step("costs", "auto-10s", "auto for 10 s", $"bench search fossolo pescara balerma {Auto} --time-limit 10") with { KeepsDesigns = true },
        Step("costs", "auto-60s", "auto for 60 s", $"bench search modena kang-lansey exeter {Auto} --time-limit 60") with { KeepsDesigns = true },
        Step("large", "auto-large", "auto on large networks, for 30 s", $"bench search grid-10000 bwsn2 {Auto} --time-limit 30"),

        // The STA's penalty rises over its budget, so a shorter time would need runs of its own.
        Step("sta-costs", "sta-10s", "The STA for 10 s", $"bench search fossolo pescara modena balerma kang-lansey --algorithm sta {FiveSeeds} --time-limit 10"),
        FrontStep("fronts-small", "Fronts in 3 s", fronts, SmallFronts, "--time-limit 3"),
        FrontStep("fronts-large", "Fronts in 15 s", fronts, LargeFronts, "--algorithm auto --time-limit 15"),
        FrontStep("fronts-sta", "The STA's fronts in 15 s", fronts, $"{LargeFronts} exeter:EXN", "--algorithm sta --time-limit 15 --runs 2"),
        FrontStep("fronts-exeter", "Exeter's front in 300 s", fronts, "exeter:EXN", "--algorithm auto --time-limit 300 --runs 3"),
        Step("checks", "validate", "Validation", $"validate two-loop new-york triple-hanoi fossolo {Benchmarks} {Models}"),
        Step("checks", "reproduce", "The paper's experiments", "reproduce"),
    ];

    /// <summary>The problems are given each with a colon and the name of its published front.</summary>
    private static RecordStep FrontStep(string name, string title, string folder, string problems, string options)
    {
        IEnumerable<string> pairs = problems.Split(' ').Select(pair => pair.Split(':')).SelectMany(pair => (string[])[pair[0], "--against", Path.Combine(folder, $"{pair[1]}.csv")]);
        return new(Fronts, name, title, ["bench", "front", .. pairs, "--threads", "2", .. options.Split(' ')]);
    }

    private static RecordStep Step(string part, string name, string title, string command) => new(part, name, title, command.Split(' '));
}
