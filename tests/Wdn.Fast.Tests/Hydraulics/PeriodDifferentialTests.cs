using System.Collections.Concurrent;
using Wdn.Fast.Formats;
using Wdn.Fast.Networks;
using Wdn.Fast.Problems;
using Wdn.Fast.Reference.Epanet;
using Xunit.Abstractions;

namespace Wdn.Fast.Tests;

/// <summary>Seeded hostile towns, each sized by the command line, and then run through the day by EPANET from design.inp.</summary>
public class PeriodDifferentialTests(ITestOutputHelper output)
{
    private const double Tolerance = 0.05;

    /// <summary>WDN_CASES sets the number of cases, for a long run. WDN_OTHER_EPANET may name a second build, which rounds otherwise.</summary>
    [EpanetFact]
    public void No_design_that_is_called_feasible_fails_in_native_epanets_day()
    {
        int cases = int.Parse(Environment.GetEnvironmentVariable("WDN_CASES") ?? "60");
        EpanetLibrary[] builds = [.. new[] { Repo.Epanet, Environment.GetEnvironmentVariable("WDN_OTHER_EPANET") }.OfType<string>().Select(path => new EpanetLibrary(path))];
        ConcurrentBag<string> failures = [];
        int feasible = 0;
        Parallel.For(0, cases, new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, seed =>
        {
            using var scratch = new Scratch();
            if (Solve(seed, scratch) is not { } problem)
            {
                return;
            }

            Interlocked.Increment(ref feasible);
            foreach ((int build, EpanetLibrary library) in builds.Index())
            {
                if (FailureIn(library, scratch["out/design.inp"], problem) is { } failure)
                {
                    failures.Add($"seed {seed}, build {build}: {failure}");
                }
            }
        });

        output.WriteLine($"{feasible} of {cases} cases are feasible here");
        Assert.True(failures.IsEmpty, string.Join('\n', failures.Order()));
        Assert.InRange(feasible, cases / 4, cases);
    }

    /// <summary>The judge's EPANET takes a process for each model, so it gets few.</summary>
    [JudgeFact]
    public void Nor_does_one_fail_in_the_day_of_epanet_in_webassembly()
    {
        int feasible = 0;
        for (int seed = 0; feasible < 8; seed++)
        {
            using var scratch = new Scratch();
            if (Solve(seed, scratch) is { } limits)
            {
                // The judge asks for a tighter accuracy than the model does, which EPANET's rounding may keep it from.
                string model = File.ReadAllText(scratch["out/design.inp"]).Replace("[END]", "") + "\n[OPTIONS]\nUNBALANCED CONTINUE\n";
                Assert.InRange(JudgedDay.LowestPressure(scratch.Write("judged.inp", model)), limits.Pressure - Tolerance, double.MaxValue);
                feasible++;
            }
        }
    }

    /// <summary>Returns the limits that the design was sized for; null unless the exit status is zero.</summary>
    private static Limits? Solve(int seed, Scratch scratch)
    {
        var limits = new Limits(15 + 5 * (seed % 4), KeepsTanks: seed % 3 == 0);
        Tool call = Tool.Run(
            "solve", scratch.Write("m.inp", new RunningModel(seed, isHostile: true).Text), "--sizes", Repo.Input("period/sizes-with-no-pipe.csv"),
            "--min-pressure", $"{limits.Pressure}", "--min-pressure-at", "demand", "--period", "24", "--tank-end", limits.KeepsTanks ? "start" : "any",
            "--max-evaluations", "200", "--threads", "1", "--out", scratch["out"], "--json");
        Assert.True(call.Status < 2, $"seed {seed}: {call.Error}");
        return call.Status == 0 ? limits : null;
    }

    /// <summary>EPANET runs with the model's own options, and every step counts.</summary>
    private static string? FailureIn(EpanetLibrary library, string path, Limits limits)
    {
        Network network = Models.Bare(File.ReadAllText(path)).Network with { IsRunning = true };
        int[] customers = [.. network.Served().Index().Where(node => node.Item).Select(node => node.Index)];
        using var session = new EpanetSession(library, TextFile.Read(path, new InputLog()), network, accuracy: null) { Start = EpanetStart.Warm };
        session.Solve();
        long last = 0;
        foreach (long seconds in session.Steps(Period.Of(0, network, TimeSpan.FromHours(24), TankEnd.Any)))
        {
            double lowest = customers.Min(node => session.Head(node) - network.Nodes[node].Elevation);
            if (session.HasHalted || lowest < limits.Pressure - Tolerance)
            {
                return $"at {seconds} s, {(session.HasHalted ? "it halts" : $"a pressure is {limits.Pressure - lowest:0.00} m short")}";
            }

            last = seconds;
        }

        double fall = network.Operation.Tanks.Max(tank => network.Nodes[tank.Node].FixedHead!.Value - session.Head(tank.Node));
        return last < Operation.Day ? $"it stops at {last} s" : limits.KeepsTanks && fall > Tolerance ? $"a tank ends {fall:0.00} m low" : null;
    }

    private sealed record Limits(double Pressure, bool KeepsTanks);
}
