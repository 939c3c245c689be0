using System.Text.Json;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.ProblemFiles;
using Wdn.Fast.Proofs;
using Wdn.Fast.Results.Jobs;

namespace Wdn.Fast.Interop;

/// <summary>What a caller asks for. Each action reads the fields that it needs.</summary>
internal sealed record Request(string Action)
{
    private static readonly JsonSerializerOptions Spelt = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public long Handle { get; init; }

    /// <summary>Of a problem, a file or a search.</summary>
    public string Name { get; init; } = "";

    /// <summary>Of a problem file, with underscores between their words.</summary>
    public Dictionary<string, string> Keys { get; init; } = [];

    public int? Point { get; init; }

    public byte[]? Design { get; init; }

    public long Seed { get; init; } = 1;

    public int Runs { get; init; } = 1;

    public int? Threads { get; init; }

    public long? MaxEvaluations { get; init; }

    public double? TimeLimit { get; init; }

    public double? StopAt { get; init; }

    public int? MaxPoints { get; init; }

    /// <summary>Whether a bound is to come with its certificate.</summary>
    public bool Certifies { get; init; }

    private Problem Problem => Handles.Get<OpenProblem>(Handle).Problem;

    private ISearch Search => Algorithms.InLanes.Contains(Name)
        ? Algorithms.Create(Name, new())
        : throw new ArgumentException($"unknown algorithm {InputLog.Quote(Name)}; {Spelling.Hint(Name, Algorithms.InLanes)}");

    private SolveOptions Options => new()
    {
        Seed = Seed,
        Runs = Runs,
        Threads = Threads > SolveOptions.MostThreads ? throw new ArgumentException($"threads may be at most {SolveOptions.MostThreads}") : Threads ?? Environment.ProcessorCount,
        MaxEvaluations = MaxEvaluations,
        TimeLimit = TimeLimit is double seconds ? TimeSpan.FromSeconds(seconds) : null,
        StopAtCost = StopAt,
        MaxPoints = MaxPoints,
        StartDesign = Design,
    };

    public static Request Parse(ReadOnlySpan<byte> json) => JsonSerializer.Deserialize<Request>(json, Spelt)!;

    public object? Answer() => Action switch
    {
        "load" => Handles.Add(new OpenProblem(Load())),
        "describe" => ProblemFacts.Of(Problem),
        "read" => Formats.Designs.DesignReader.Open(Name, Problem.Sizing, new(), Point).Read(),
        "warm" => Warm(),
        "solve" or "front" => Handles.Add(OpenSearch.Start(new(Problem, $"wdn_fast: {Action}"), Search, Options with { SeeksFront = Action == "front" })),
        "bound" => Handles.Add(StartBound()),
        "wait" => Handles.Get<OpenSearch>(Handle).Wait(),
        "benchmark" => Handles.Add(new OpenBenchmark(Problem, Name, Options)),
        "run" => Handles.Add(Handles.Get<OpenBenchmark>(Handle).Start(Seed)),
        "status" => Handles.Get<OpenRun>(Handle).Status(),
        "score" => Handles.Get<OpenBenchmark>(Handle).Record().ToJson(),
        "close" => Handles.Close(Handle),
        "count" => Handles.Count,
        _ => throw new InvalidOperationException($"There is no action '{Action}'."),
    };

    private static JsonItem Key(string name, string text)
    {
        string[] known = [.. ProblemFile.Keys.Select(JsonNamingPolicy.SnakeCaseLower.ConvertName)];
        return Array.IndexOf(known, name) is >= 0 and int index
            ? ProblemOverrides.Key(name, ProblemFile.Keys[index], text)
            : throw new ArgumentException($"unknown key {InputLog.Quote(name)}; {Spelling.Hint(name, known)}");
    }

    private OpenSearch StartBound()
    {
        var time = TimeSpan.FromSeconds(TimeLimit ?? Prover.UsualSeconds);
        SolveOptions options = Optimizer.BeforeBound(Problem, Options, time);
        return OpenSearch.Start(new(Problem, "wdn_fast: bound"), new AutoSearch(), options, token => new(time, includesSearch: true, Certifies, token));
    }

    private bool Warm()
    {
        Handles.Get<OpenProblem>(Handle).WarmStartFrom(Design!);
        return true;
    }

    private Problem Load()
    {
        string omega = Keys.GetValueOrDefault("omega", HazenWilliamsLaw.Epanet.Name);
        HazenWilliamsLaw law = HazenWilliamsLaw.Named(omega)
            ?? throw new ArgumentException($"unknown omega {InputLog.Quote(omega)}; {Spelling.Hint(omega, [.. HazenWilliamsLaw.All.Select(each => each.Name)])}");
        int? codePage = Keys.TryGetValue("code_page", out string? text)
            ? (int.TryParse(text, out int number) ? number : throw new ArgumentException($"code_page {InputLog.Quote(text)} is not a number"))
            : null;
        JsonItem[] keys = [.. Keys.Where(key => key.Key is not ("omega" or "code_page")).Select(key => Key(key.Key, key.Value))];
        return Problem.Open(Name, new() { Law = law, CodePage = codePage, Keys = keys });
    }
}
