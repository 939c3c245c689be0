using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Networks;

namespace Wdn.Fast.Tests;

public class RuleGaugeTests
{
    [Fact]
    public void Every_premise_that_changes_is_named_and_few_others_are()
    {
        var random = new Random(1);
        Premise[] premises = [.. Enumerable.Range(0, 600).Select(rule => new Premise(false, Reading.Setting, 0, (Relation)random.Next(6), rule / 10.0, 1e-3))];
        var gauge = new RuleGauge(premises.Select((premise, rule) => (premise, rule)));
        double before = double.NaN;
        for (int step = 0; step < 3000; step++)
        {
            // The readings fall on the thresholds, and on both sides of their tolerance.
            double walked = Math.Round(double.IsNaN(before) ? 30 : before, 1) + 0.1 * random.Next(-1, 2) + 5e-4 * random.Next(-3, 4);
            double value = random.Next(50) == 0 ? double.NaN : walked;
            int[] named = [.. gauge.MoveTo(value, value)];

            Assert.Empty(Enumerable.Range(0, premises.Length).Where(rule => premises[rule].HoldsAt(before) != premises[rule].HoldsAt(value)).Except(named));
            Assert.InRange(named.Length, 0, double.IsNaN(before + value) ? premises.Length : 2);
            before = value;
        }
    }

    [Fact]
    public void A_time_is_named_both_when_its_stretch_comes_and_when_that_has_passed()
    {
        var gauge = new RuleGauge([(new Premise(false, Reading.Clock, 0, Relation.Equal, 3), 0)]);
        gauge.MoveTo(86_000, 86_300);

        int[] named = [gauge.MoveTo(86_301, 86_390).Length, gauge.MoveTo(86_391, 10).Length, gauge.MoveTo(11, 20).Length, gauge.MoveTo(21, 30).Length];
        Assert.Equal([0, 1, 1, 0], named);
    }
}
