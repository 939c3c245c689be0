using Wdn.Fast.Search;

namespace Wdn.Fast.Tests;

/// <summary>Each mechanism of <c>auto</c> has a problem on which the same seeds and budget do worse without it.</summary>
public class MechanismTests
{
    private const string Fires = """ "fireFlow": 20, "firePressure": 25, "unservedHydrants": "ignore" """;
    private const string Bursts = """ "bursts": "all", "burstPressure": 32, "unservedBursts": "ignore" """;
    private const string Resilient = """ "minResilience": 0.4 """;

    public static TheoryData<string, string, string, int, int, int> Cases => new()
    {
        { nameof(Mechanism.Construction), "two-loop~3", "", 1000, 20, 1 },
        { nameof(Mechanism.Rerouting), "hanoi~4", "", 3000, 20, 1 },
        { nameof(Mechanism.Transplants), "triple-hanoi~2", "", 60_000, 8, 2 },
        { nameof(Mechanism.EarlyEnds), "hanoi~4", "", 8000, 20, 1 },
        { nameof(Mechanism.DescentMemory), "new-york~3", "", 1500, 100, 1 },
        { nameof(Mechanism.FavouringMains), "grid-1000", "", 40_000, 2, 1 },
        { nameof(Mechanism.Subnetworks), "grid-3200", "", 60_000, 1, 1 },
        { nameof(Mechanism.Witnesses), "grid-200", Fires, 4000, 2, 1 },
        { nameof(Mechanism.CriticalAims), "grid-200", Bursts, 3000, 2, 1 },
        { nameof(Mechanism.BurstKicks), "grid-200", Bursts, 10_000, 2, 1 },
        { nameof(Mechanism.Scout), "grid-200", Resilient, 80_000, 2, 1 },
        { nameof(Mechanism.TankCycles), nameof(PumpedZones), "", 20_000, 4, 1 },
    };

    [Fact]
    public void Every_mechanism_has_a_case() => Assert.Equal(Enum.GetNames<Mechanism>()[1..], Cases.Select(row => (string)row[0]));

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_search_does_worse_without(string mechanism, string network, string keys, int evaluations, int seeds, int threads)
    {
        Problem problem = network == nameof(PumpedZones) ? PumpedZones.Day() : keys.Length == 0 ? Problem.Load(network) : WithKeys(network, keys);
        double MeanCost(Mechanism without) => Enumerable.Range(1, seeds)
            .Select(seed => Optimizer.Solve(problem, new() { Seed = seed, Threads = threads, MaxEvaluations = evaluations, Without = without }).Best)
            .Average(best => best.Feasible ? best.Cost : double.PositiveInfinity);

        double with = MeanCost(Mechanism.None), without = MeanCost(Enum.Parse<Mechanism>(mechanism));
        Assert.True(with < without, $"{with} with it, and {without} without");
    }

    /// <summary>A built-in problem has limits of its own, so its network is written out and posed anew.</summary>
    private static Problem WithKeys(string network, string keys)
    {
        using var scratch = new Scratch();
        Tool.Run("solve", network, "--max-evaluations", "1", "--out", scratch.Folder);
        File.Copy(Repo.Example("prices.csv"), scratch["prices.csv"]);
        return Problem.Load(scratch.Write("problem.json", $$"""{ "format": 1, "network": "design.inp", "sizes": "prices.csv", "minPressure": 32, {{keys}} }"""));
    }
}
