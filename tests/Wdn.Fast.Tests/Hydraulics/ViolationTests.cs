using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Tests;

/// <summary>Holds what batches and searches make of periods and fires against values that are worked out by hand.</summary>
[Trait("Category", "Unsafe")]
public class ViolationTests
{
    private const double Demand = 0.01;

    public static TheoryData<Precision> Precisions => [Precision.Search, Precision.Full];

    /// <summary>The Hazen-Williams loss in m, for a flow in L/s in a pipe of some mm with a C of 100.</summary>
    internal static double Loss(double litres, double length, double millimetres) =>
        10.66683 * length * Math.Pow(litres / 1000 / 100, 1.852) / Math.Pow(millimetres / 1000, 4.871);

    [Theory]
    [MemberData(nameof(Precisions))]
    public void A_batch_adds_the_deficit_of_every_fire(Precision precision)
    {
        Problem problem = new ProblemBuilder("street")
            .AddReservoir("R", 50).AddJunction("A", 0, 0.002).AddJunction("B", 0, 0.003)
            .AddPipe("P", "R", "A", 1000, 0.1, 100).AddPipe("Q", "A", "B", 500, 0.1, 100)
            .Decide(["P"], Models.Catalogue(100, 300))
            .SetFires(new(0.008, 14))
            .Build();
        double atA = 50 - Loss(13, 1000, 100) - Loss(3, 500, 100);
        double atB = 50 - Loss(13, 1000, 100) - Loss(11, 500, 100);
        double[] violations = Batch.Of(new(problem, precision), problem, [[0], [1]]).Violations;

        Assert.Equal(14 - atA + (14 - atB), violations[0], 0.005);
        Assert.Equal(0, violations[1]);
    }

    [Theory]
    [MemberData(nameof(Precisions))]
    public void A_batch_adds_the_worst_deficit_of_the_period_and_that_of_the_tanks_end(Precision precision)
    {
        // The tank falls by 0.36 m an hour, so it ends five hours 1.8 m below its start.
        Problem problem = Draining(secondsToEmpty: 40_000, "")
            .Decide(["P"], Models.Catalogue(300))
            .AddLimit(new(LimitKind.MinPressure, 54))
            .SetPeriod(TimeSpan.FromHours(5))
            .Build();
        double lowest = 55 - 1.8 - Loss(10, 100, 300);

        Assert.Equal(54 - lowest + (1.8 - 0.001), Batch.Of(new(problem, precision), problem, [[0]]).Violations[0], 0.002);
    }

    [Fact]
    public void A_search_refuses_a_design_that_holds_on_a_knife_edge()
    {
        // The tank outlasts the period by 20 seconds, which a thousandth more demand takes from it.
        Problem problem = WithOptionalFeed(Draining(secondsToEmpty: 39_620, Feed("Feed", "Open")), hours: 11);
        Solution unfed = problem.Evaluate([0]);

        Assert.Equal((true, false), (unfed.Feasible, unfed.Period!.Robust));
        Assert.Equal([1], Optimizer.Solve(problem, new() { Threads = 1, MaxEvaluations = 50 }).Best.Design);
    }

    [Fact]
    public void A_search_does_not_live_on_the_water_that_rounding_leaves_in_an_empty_tank()
    {
        // Rounded to a second, this time leaves a drop in the tank, also with a thousandth more or less demand.
        // EPANET supplies the junction from that drop until the relief opens.
        string sections = Feed("Feed", "Open") + Feed("Relief", "Closed") + "[CONTROLS]\nLINK Relief OPEN AT TIME 11\n";
        Problem problem = WithOptionalFeed(Draining(secondsToEmpty: 37_900.2, sections), hours: 12);
        Solution unfed = problem.Evaluate([0]);
        double[] violations = new double[1];
        var search = new OwnSearch(run => run.Evaluate([0], new double[1], violations));
        Optimizer.Solve(problem, new() { Threads = 1 }, search);

        Assert.Equal((true, false), (unfed.Feasible, unfed.Period!.Robust));
        Assert.InRange(violations[0], 1e4, 2e4);
        Assert.Equal([1], Optimizer.Solve(problem, new() { Threads = 1, MaxEvaluations = 50 }).Best.Design);
    }

    [Fact]
    public unsafe void The_table_of_constraints_has_each_limits_excess_in_the_row_that_names_it()
    {
        Problem problem = Draining(secondsToEmpty: 40_000, "")
            .Decide(["P"], Models.Catalogue(100))
            .AddLimit(new(LimitKind.MinPressure, 54)).AddLimit(new(LimitKind.MaxVelocity, 1))
            .SetPeriod(TimeSpan.FromHours(5))
            .SetFires(new(0.01, 50))
            .Build();
        ConstraintTable table = problem.Compiled.Constraints;
        var memory = new Aligned<float>(table.Count * IEvaluator.FullBatch);
        var rows = new FloatRows(memory, 1);
        problem.Compiled.CreateEvaluator(new(SimdTarget.Scalar, Precision.Search)).Evaluate([0], new double[1], new double[1], default, rows);
        double Excess(int scenario, LimitKind kind) => *rows.Row(table.Rows.Index().Single(row => row.Item.Scenario == scenario && row.Item.Constraint.Kind == kind).Index);

        Assert.Equal(Loss(10, 100, 100) - 1, Excess(0, LimitKind.MinPressure), 2e-3);
        Assert.Equal(Loss(10, 100, 100) + 0.8, Excess(1, LimitKind.MinPressure), 2e-3);
        Assert.Equal(4 / Math.PI - 1, Excess(1, LimitKind.MaxVelocity), 1e-3);
        Assert.Equal(1.799, Excess(1, LimitKind.TankLevel), 1e-3);
        Assert.Equal(Loss(20, 100, 100) - 5, *rows.Row(table.FirstRowOfWatched(0) + ConstraintTable.LowestRow), 2e-3);
        GC.KeepAlive(memory);
    }

    [Theory]
    [InlineData(0.5, -43.2), InlineData(3, 1e4)]
    public unsafe void A_watched_fire_has_its_room_to_spare_or_its_lost_supply_in_its_row(double hours, double excess)
    {
        Problem problem = Draining(secondsToEmpty: 4000, "")
            .Decide(["P"], Models.Catalogue(300))
            .SetFires(new(0.01, 10) { Times = [TimeSpan.FromHours(hours)] })
            .Build();
        ConstraintTable table = problem.Compiled.Constraints;
        var memory = new Aligned<float>(table.Count * IEvaluator.FullBatch);
        var rows = new FloatRows(memory, 1);

        problem.Compiled.CreateEvaluator(new(SimdTarget.Scalar, Precision.Search)).Evaluate([0], new double[1], new double[1], default, rows);

        Assert.Equal(excess, *rows.Row(table.FirstRowOfWatched(0) + ConstraintTable.LowestRow), 0.1);
        GC.KeepAlive(memory);
    }

    [Fact]
    public void Each_step_and_each_fire_counts_as_a_solve()
    {
        Problem problem = Draining(secondsToEmpty: 40_000, "")
            .Decide(["P"], Models.Catalogue(300))
            .SetPeriod(TimeSpan.FromHours(5), TankEnd.Any)
            .SetFires(new(0.01, 60))
            .Build();
        IEvaluator evaluator = problem.Compiled.CreateEvaluator(new(SimdTarget.Scalar, Precision.Search));

        evaluator.Evaluate([0, 0], new double[2], new double[2]);
        Assert.Equal(2 * (6 + 1), evaluator.TakeFurtherSolves());

        evaluator.WarmStartAt([0]);
        Assert.InRange(evaluator.TakeFurtherSolves(), 6 + 1, 3 * 6 + 1);
    }

    [Fact]
    public void A_burst_affects_the_demand_of_its_own_time()
    {
        Problem problem = Draining(secondsToEmpty: 400_000, "[PATTERNS]\n1 1 2 3\n")
            .SetBursts(new(10) { Times = [TimeSpan.FromHours(1), TimeSpan.FromHours(2)] })
            .Build();

        BurstSolution worst = Assert.Single(problem.Evaluate([]).Bursts);

        Assert.Equal((TimeSpan.FromHours(2), 3 * Demand), (worst.Time, Math.Round(worst.DemandAffected, 6)));
    }

    [Theory]
    [InlineData("5.02", true), InlineData("5.03", false)]
    public void A_fire_is_tried_again_for_a_knife_edge_unless_the_tanks_are_as_they_were(string level, bool isLike)
    {
        static OperatingState At(string level) => new(Models.Bare($"[JUNCTIONS]\nJ 0 1\n[TANKS]\nT 50 {level} 1 6 9\n[PIPES]\nP T J 9 99 99\n[OPTIONS]\nUnits LPS").Network, 0);

        Assert.Equal(isLike, At("5").IsLike(At(level)));
    }

    private static string Feed(string id, string status) => $"[RESERVOIRS]\n{id}Head 70\n[PIPES]\n{id} {id}Head J 1000 150 100 0 {status}\n";

    private static Problem WithOptionalFeed(ProblemBuilder builder, double hours) => builder
        .Decide(["Feed"], [new(PipeAction.Lay, 0, 0), new(PipeAction.Lay, 0.15, 50)])
        .AddLimit(new(LimitKind.MinPressure, 10))
        .SetPeriod(TimeSpan.FromHours(hours), TankEnd.Any)
        .Build();

    /// <summary>A tank with 4 m of water to give, from which a junction draws 10 L/s.</summary>
    private static ProblemBuilder Draining(double secondsToEmpty, string sections)
    {
        double area = Demand * secondsToEmpty / 4;
        double diameter = Math.Sqrt(4 * area / Math.PI);

        // This is EPANET's rounded factor. The exact one would move the time by a third of a second.
        double cubicMetresAnHour = Demand / Math.Pow(0.3048, 3) * 101.94;
        string model = $"[JUNCTIONS]\nJ 0 {cubicMetresAnHour}\n[TANKS]\nT 50 5 1 6 {diameter}\n[PIPES]\nP T J 100 300 100\n";
        using var scratch = new Scratch();
        return ProblemBuilder.FromModel(scratch.Write("m.inp", model + sections + "[OPTIONS]\nUnits CMH"));
    }
}
