namespace Wdn.Fast.Tests;

public class BuilderGroupTests
{
    /// <summary>An old main to a hill that has about 20 m today, and a street of two new pipes from there downhill.</summary>
    private static ProblemBuilder Street() => new ProblemBuilder("street")
        .AddReservoir("R", 60).AddJunction("Hill", 40, 0.001).AddJunction("A", 0, 0.001).AddJunction("B", 0, 0.001)
        .AddPipe("Main", "R", "Hill", 100, 0.3, 120).AddPipe("1", "Hill", "A", 100, 0.1, 120).AddPipe("2", "A", "B", 200, 0.1, 120)
        .DecideTogether("new", ["1", "2"], [new(PipeAction.Lay, 0.1, 10), new(PipeAction.Lay, 0.2, 30)])
        .AddLimit(new(LimitKind.MinPressure, 30));

    [Fact]
    public void Pipes_that_are_decided_together_share_one_choice_and_its_price()
    {
        Problem problem = Street().Build();
        Assert.Equal("new", Assert.Single(problem.Decisions).Name);
        Assert.Equal(300 * 30, problem.Evaluate([1]).Cost, 1e-6);
    }

    [Fact]
    public void A_node_that_is_short_today_is_excused_only_by_the_drop_that_is_allowed()
    {
        Assert.Equal("Hill", Assert.Single(Street().Build().Evaluate([0]).Missed).Id);
        Assert.True(Street().ExcuseShortNodes(0.1).Build().Evaluate([0]).Feasible);
        Assert.False(Street().ExcuseShortNodes(0).Build().Evaluate([0]).Feasible);
    }
}
