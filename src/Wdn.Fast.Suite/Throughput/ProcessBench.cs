using System.Diagnostics;
using System.Text.Json;
using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Suite.Throughput;

internal sealed record ProcessRow(string Arguments, double Seconds, IReadOnlyList<double> Samples, long Evaluations, double EvaluationsPerSecond, double? RatioToEpanet);

internal sealed record ProcessRecord(IReadOnlyList<ProcessRow> Rows, double? EpanetEvaluationsPerSecond) : SavedResult
{
    protected override string KindName => "process";

    public override IEnumerable<TextTable> Tables() =>
    [
        new(
            "Whole processes, by the wall clock",
            ["<Command", "Seconds", "Evaluations", "Evaluations/s", "x EPANET"],
            [.. Rows.Select(row => (string[])[$"wdn {row.Arguments}", Show.Short(row.Seconds), Show.Whole(row.Evaluations), Show.Whole(row.EvaluationsPerSecond), Show.Short(row.RatioToEpanet)])],
            "Medians, with start-up, compilation and output included.",
            EpanetEvaluationsPerSecond is double rate ? $"Bare EPANET on one thread solved {Show.Whole(rate)} of Hanoi's neighbours a second, between these runs." : EpanetLibrary.HowToGet),
    ];
}

/// <summary>Times the tool as a user starts it.</summary>
internal static class ProcessBench
{
    /// <param name="tool">Starts wdn.</param>
    /// <param name="epanet">The peer, if there is one.</param>
    /// <param name="rounds">How often each command is timed.</param>
    /// <param name="runs">The STA's runs.</param>
    /// <param name="cancellation">Ends it early.</param>
    public static ProcessRecord Run(ToolProcess tool, EpanetLibrary? epanet, int rounds, int runs, CancellationToken cancellation)
    {
        string[] commands = [.. new[] { 1, Environment.ProcessorCount }.Distinct().Select(threads => $"solve hanoi --algorithm sta --runs {runs} --threads {threads}"), "solve hanoi"];
        var peer = new ThroughputBench { Epanet = epanet, Targets = [], TimesReference = false };
        List<double> peerRates = [];
        List<(string Command, double Seconds, long Evaluations)> timings = [];
        for (int round = 0; round < rounds; round++)
        {
            peerRates.AddRange(peer.Measure(Workload.For("hanoi", Problem.Load("hanoi")), DesignStream.Neighbours, cancellation).Select(row => row.EvaluationsPerSecond));
            foreach (string command in commands)
            {
                var clock = Stopwatch.StartNew();
                string output = tool.Run([.. command.Split(' '), "--no-epanet"], cancellation).Json;
                timings.Add((command, clock.Elapsed.TotalSeconds, JsonElement.Parse(output).GetProperty("evaluations").GetInt64()));
            }
        }

        double? peerRate = SavedResult.Finite(Statistics.Median(peerRates));
        return new(
        [
            .. timings.GroupBy(timing => timing.Command).Select(own =>
            {
                double seconds = Statistics.Median(own.Select(timing => timing.Seconds));
                long evaluations = own.First().Evaluations;
                double? ratio = own.Key == commands[^1] ? null : evaluations / seconds / peerRate;
                return new ProcessRow(own.Key, seconds, [.. own.Select(timing => timing.Seconds)], evaluations, evaluations / seconds, ratio);
            }),
        ], peerRate);
    }
}
