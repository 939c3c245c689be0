using Wdn.Fast.Hydraulics.Evaluation;

namespace Wdn.Fast.Tests;

/// <summary>Holds the corners of the limits against values that are worked out by hand.</summary>
public class LimitTests
{
    private static ProblemBuilder Street(double lastDemand = 0.001) => new ProblemBuilder("street")
        .AddReservoir("R", 50).AddJunction("A", 0, 0.002).AddJunction("B", 10, lastDemand)
        .AddPipe("P", "R", "A", 1000, 0.1, 100).AddPipe("Q", "A", "B", 500, 0.1, 100);

    [Fact]
    public void A_taper_lets_a_pipe_be_wider_than_its_feed_by_the_limit()
    {
        Problem problem = Street().Decide(["Q"], Models.Catalogue(125, 150)).AddLimit(new(LimitKind.Taper, 0.03)).Build();

        Assert.True(problem.Evaluate([0]).Feasible);
        Assert.Equal(-0.02, Assert.Single(problem.Evaluate([1]).Checks).Margin, 1e-9);
    }

    [Fact]
    public void A_pressure_that_is_too_high_today_may_rise_by_the_allowed_drop()
    {
        PipeOption[] work = [PipeOption.Keep, new(PipeAction.Replace, 0.3, 10)];
        Problem problem = Street().Decide(["P"], work).AddLimit(new(LimitKind.MaxPressure, 45)).ExcuseShortNodes(0.5).Build();

        Assert.Equal(50 - ViolationTests.Loss(3, 1000, 100) + 0.5, problem.Limits[1].Maximum, 1e-3);
        Assert.Equal((true, false), (problem.Evaluate([0]).Feasible, problem.Evaluate([1]).Feasible));
    }

    [Theory]
    [InlineData(0.001, true), InlineData(0, false)]
    public void A_junction_that_a_design_may_cut_off_proves_nothing_unless_it_has_a_demand(double demand, bool isOutOfReach)
    {
        Problem problem = Street(demand).Decide(["Q"], Models.Catalogue(0, 100)).AddLimit(new(LimitKind.MinPressure, 42)).Build();

        Assert.Equal(isOutOfReach ? ["B"] : [], Unattainable.Limits(problem.Compiled.Plan).Select(check => check.Id));
        Assert.Equal(!isOutOfReach, problem.Evaluate([0]).Feasible);
    }

    [Fact]
    public void A_velocity_that_no_size_can_keep_is_out_of_reach()
    {
        Problem problem = Street().Decide(["P"], Models.Catalogue(50, 100)).AddLimit(new(LimitKind.MaxVelocity, 0.3)).Build();

        LimitCheck check = Assert.Single(Unattainable.Limits(problem.Compiled.Plan));
        Assert.Equal(("P", 0.382), (check.Id, Math.Round(check.Value, 3)));
    }
}
