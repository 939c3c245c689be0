using System.Text.Json.Serialization;
using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Suite.Throughput;

internal sealed record ThroughputRow
{
    public required string Problem { get; init; }

    public required string Engine { get; init; }

    public required string Precision { get; init; }

    public required string Stream { get; init; }

    /// <summary>batch, heads or single.</summary>
    public string Calls { get; init; } = "batch";

    /// <summary>What an evaluation goes through beside its steady loads; null if nothing.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Each { get; init; }

    /// <summary>For our engines, the steady states that such an evaluation takes on average.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? SolvesEach { get; init; }

    /// <summary>How many designs' runs parted from the reference's after a switch, and are left out of the errors.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Parted { get; init; }

    /// <summary>The largest error of head among those.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double PartedError { get; init; }

    public required int Threads { get; init; }

    /// <summary>The median of the samples.</summary>
    public required double EvaluationsPerSecond { get; init; }

    /// <summary>The samples' interquartile range, as a part of their median.</summary>
    public double Spread { get; init; }

    public double? RatioToEpanet { get; init; }

    /// <summary>In the network's unit of length, over the designs with no negative pressure.</summary>
    public double MaxHeadError { get; init; }

    public double MaxRelativeError { get; init; }

    public int Designs { get; init; }

    public int DesignsWithoutNegativePressure { get; init; }

    public int Unconverged { get; init; }

    public bool Correct { get; init; }

    /// <summary>For our engines, the Newton passes that the slowest lane of a register takes on average.</summary>
    public double? Passes { get; init; }

    /// <summary>cold or warm; for EPANET also continued.</summary>
    public string Start { get; init; } = "";

    public IReadOnlyList<double> Samples { get; init; } = [];

    /// <summary>The rate by the state of the core, so that two processes can be compared under like conditions.</summary>
    public IReadOnlyList<Condition> Conditions { get; init; } = [];

    /// <summary>The stream, with the way of calling and what an evaluation takes, where those are not the usual ones.</summary>
    public string Workload() => string.Join(", ", new[] { Stream, Calls == "batch" ? null : Calls, Each }.OfType<string>());
}

/// <summary>A problem's size, and what it takes to set up one evaluator on the widest target measured.</summary>
internal sealed record ProblemShape(string Problem, int Pipes, int Loops, int FactorEntries, long FactorUpdates, double SetupSeconds, long MemoryBytes);

internal sealed record ThroughputRecord(IReadOnlyList<ThroughputRow> Rows, IReadOnlyList<ProblemShape> Problems, string? Epanet, long Seed, string Omega) : SavedResult
{
    public bool Correct => Rows.All(row => row.Correct);

    protected override string KindName => "throughput";

    public override IEnumerable<TextTable> Tables() =>
    [
        .. Rows.GroupBy(row => row.Problem).Select(rows => new TextTable(
            $"Throughput on {rows.Key}",
            ["<Stream", "Threads", "<Engine", "<Precision", "Evaluations/s", "Spread", "x EPANET", "Head error", "Relative error", "Unconverged", "<Check"],
            [
                .. rows.Select(row => (string[])
                [
                    row.Workload(), $"{row.Threads}",
                    row.Engine + (row.Engine == "epanet" ? $" ({row.Start})" : ""), row.Precision, Show.Short(row.EvaluationsPerSecond),
                    $"{100 * row.Spread:0.0}%", Show.Short(row.RatioToEpanet), row.DesignsWithoutNegativePressure > 0 ? Show.Short(row.MaxHeadError) : "-",
                    row.DesignsWithoutNegativePressure < row.Designs ? Show.Short(row.MaxRelativeError) : "-", $"{row.Unconverged}", !row.Correct ? "WRONG" : row.Parted > 0 ? $"ok, {row.Parted} of {row.Designs} parted after a switch, by up to {Show.Short(row.PartedError)}" : "ok",
                ]),
            ])),
        new(
            "Set-up",
            ["<Problem", "Links", "Loops", "Factor entries", "Factor updates", "Set-up (s)", "Memory (MB)"],
            [
                .. Problems.Select(shape => (string[])
                [
                    shape.Problem, Show.Whole(shape.Pipes), Show.Whole(shape.Loops), Show.Whole(shape.FactorEntries), Show.Whole(shape.FactorUpdates),
                    Show.Short(shape.SetupSeconds), Show.Short(shape.MemoryBytes / 1e6),
                ]),
            ],
            "Rates are medians, and the spread is the interquartile range. Errors are against the reference solver: in m or ft for designs with no negative pressure, relative for the others.",
            Epanet is null ? EpanetLibrary.HowToGet : $"The peer is EPANET {Epanet}, which exports its heads while it is timed."),
        .. Leads(widestOnly: false),
    ];

    public override IEnumerable<TextTable> Brief() => [.. Rows.GroupBy(row => (Stream: row.Workload(), row.Threads)).Select(rows => Ratios([.. rows])), .. Leads(widestOnly: true)];

    /// <summary>A line for each problem, from the rows of one stream and one number of threads.</summary>
    private TextTable Ratios(ThroughputRow[] rows)
    {
        string[] targets = [.. rows.Select(row => row.Engine).Except(["reference", "epanet"])];
        string[] Line(IGrouping<string, ThroughputRow> own)
        {
            ThroughputRow? Find(string engine, bool isFull) => own.FirstOrDefault(row => row.Engine == engine && (row.Precision == "double") == isFull);
            static string Ratio(ThroughputRow? row) => row is { Correct: false } ? "WRONG" : Show.Short(row?.RatioToEpanet);
            ThroughputRow? widest = Find(targets[^1], isFull: false);
            return
            [
                own.Key, Show.Whole(Problems.FirstOrDefault(shape => shape.Problem == own.Key)?.Pipes), Show.Rate(Find("epanet", isFull: true)?.EvaluationsPerSecond),
                Show.Rate(widest?.EvaluationsPerSecond), .. targets.Select(target => Ratio(Find(target, isFull: false))), Ratio(Find(targets[^1], isFull: true)),
            ];
        }

        return new(
            $"Times EPANET: {rows[0].Workload()}, {Show.Count(rows[0].Threads, "thread")}",
            ["<Problem", "Links", "EPANET, a second", $"{targets[^1]}, a second", .. targets, $"{targets[^1]}, full precision"],
            [.. rows.GroupBy(row => row.Problem).Select(Line)]);
    }

    /// <summary>Over several problems, the worst case counts as much as the best.</summary>
    private IEnumerable<TextTable> Leads(bool widestOnly)
    {
        string[][] rows =
        [
            .. from row in Rows
            where row is { RatioToEpanet: not null, Engine: not ("epanet" or "reference") } && (!widestOnly || row.Engine == Rows[^1].Engine)
            group row by (Stream: row.Workload(), row.Threads, row.Engine, IsFull: row.Precision == "double") into alike
            where alike.Count() > 1
            let least = alike.MinBy(row => row.RatioToEpanet)!
            let most = alike.MaxBy(row => row.RatioToEpanet)!
            select (string[])
            [
                alike.Key.Stream, $"{alike.Key.Threads}", alike.Key.Engine, alike.Key.IsFull ? "double" : "search", Show.Short(least.RatioToEpanet), least.Problem,
                Show.Short(Statistics.GeometricMean(alike.Select(row => row.RatioToEpanet!.Value))), Show.Short(most.RatioToEpanet), most.Problem,
            ],
        ];
        string[] headers = ["<Stream", "Threads", "<Engine", "<Precision", "Least", "<On", "Geometric mean", "Most", "<On"];
        return rows.Length > 0 ? [new("Times EPANET, over all problems", headers, rows)] : [];
    }
}
