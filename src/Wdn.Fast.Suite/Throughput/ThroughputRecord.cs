using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Suite.Results;

namespace Wdn.Fast.Suite.Throughput;

internal sealed record ThroughputRow
{
    public required string Problem { get; init; }

    public required string Engine { get; init; }

    public required string Precision { get; init; }

    public required string Stream { get; init; }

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
                    row.Stream, $"{row.Threads}", row.Engine + (row.Engine == "epanet" ? $" ({row.Start})" : ""), row.Precision, Show.Short(row.EvaluationsPerSecond),
                    $"{100 * row.Spread:0.0}%", Show.Short(row.RatioToEpanet), row.DesignsWithoutNegativePressure > 0 ? Show.Short(row.MaxHeadError) : "-",
                    row.DesignsWithoutNegativePressure < row.Designs ? Show.Short(row.MaxRelativeError) : "-", $"{row.Unconverged}", row.Correct ? "ok" : "WRONG",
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
            Epanet is null ? EpanetLibrary.HowToGet : $"The peer is EPANET {Epanet}."),
    ];
}
