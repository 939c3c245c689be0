using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Reference;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Tests;

/// <summary>The check behind <c>validate</c> and <c>bench throughput</c> must see an engine that is wrong in any kind of scenario.</summary>
public class OracleTests
{
    private const int Designs = 16;

    /// <summary>Its thin design misses its limits in the period, in the fires and in the bursts.</summary>
    private static Problem Street()
    {
        using var scratch = new Scratch();
        const string Model = "[JUNCTIONS]\nJ 0 10 Use\n[TANKS]\nT 50 5 1 6 20\n[PIPES]\nP T J 1000 100 100\nQ T J 1000 100 100\n[PATTERNS]\nUse 1 2\n[OPTIONS]\nUnits LPS";
        return ProblemBuilder.FromModel(scratch.Write("m.inp", Model))
            .Decide(["P", "Q"], Models.Catalogue(100))
            .AddLimit(new(LimitKind.MinPressure, 40))
            .SetPeriod(TimeSpan.FromHours(2), TankEnd.Any)
            .SetFires(new(0.01, 30))
            .SetBursts(new(30))
            .Build();
    }

    private static Accuracy Judge(Action<Answers, Solution> spoil)
    {
        Problem problem = Street();
        var oracle = new Oracle(problem, new byte[2 * Designs], Designs);
        var engine = new LaneEngine(problem, SimdTarget.Scalar, Precision.Search, null);
        Answers answers = oracle.Ask(engine);
        spoil(answers, problem.Evaluate([0, 0]));
        return oracle.Judge(engine, answers);
    }

    [Fact]
    public void A_right_engine_passes() => Assert.Null(Judge((_, _) => { }).Fault);

    [Theory]
    [InlineData("period"), InlineData("fire"), InlineData("burst")]
    public void A_violation_that_leaves_a_scenario_out_is_a_fault(string kind)
    {
        static double Part(Solution solution, string kind) =>
            kind == "period" ? solution.Period!.Violation : solution.Incidents.First(solved => solved.Name.StartsWith(kind, StringComparison.Ordinal)).Violation;
        Assert.StartsWith("a violation is", Judge((answers, solution) => answers.Violations[3] -= Part(solution, kind)).Fault);
    }

    [Fact]
    public void A_missing_incident_is_a_fault() => Assert.Equal("an incident was not solved", Judge((answers, _) => answers.Readings![3].Incidents.Remove(1)).Fault);

    [Fact]
    public void A_wrong_pressure_in_an_incident_is_a_fault()
    {
        static void Raise(Dictionary<int, IncidentReading> readings) => readings[2] = readings[2] with { Lowest = readings[2].Lowest + 0.01 };
        Assert.StartsWith("the pressure in an incident is off", Judge((answers, _) => Raise(answers.Readings![3].Incidents)).Fault);
    }

    [Fact]
    public void One_run_that_parts_without_a_switch_is_a_fault() =>
        Assert.Contains("though no switch has moved", Judge((answers, _) => answers.Readings![3].Periods.Values.First().Heads[3600][0] += 0.2).Fault);

    [Theory]
    [InlineData(3590, null), InlineData(3610, 3595L)]
    public void A_switch_excuses_a_run_only_if_it_falls_on_the_other_side_of_a_step(long other, long? expected)
    {
        Network network = Models.Bare(Models.CleanWith("[CONTROLS]\nLINK P3 CLOSED AT TIME 1")).Network with { IsRunning = true };
        PeriodReadings Run(long closesAt)
        {
            var run = new PeriodReadings(network);
            foreach (long seconds in new[] { 0, closesAt, 3600, 7200 }.Order())
            {
                run.Add(seconds, seconds == 7200, _ => 0, _ => new(seconds >= closesAt, null));
            }

            return run;
        }

        Assert.Equal(expected, Run(3595).FirstStepAcrossSwitch(Run(other)));
    }
}
