namespace Wdn.Fast.Tests;

public class FailureTests
{
    private static readonly Problem TwoLoop = Problem.Load("two-loop");

    [Theory]
    [InlineData(1), InlineData(2), InlineData(5)]
    public void After_a_search_throws_no_run_is_begun_and_none_outlives_the_call(long seed)
    {
        var search = new Throwing(seed);
        Assert.Throws<InvalidOperationException>(() => Optimizer.Solve(TwoLoop, new() { Runs = 200, Threads = 5 }, search));
        Assert.InRange(search.Begun, 1, 5);
        Assert.Equal(search.Begun, search.Ended);
    }

    [Fact]
    public void Settings_that_are_not_numbers_and_members_of_no_enum_are_refused()
    {
        foreach (double nan in (double[])[double.NaN, -double.NaN])
        {
            StaSettings[] settings =
                [new() { RiskProbability = nan }, new() { RestorationProbability = nan }, new() { Penalty = nan }, new() { PenaltyEnd = nan }, new() { PenaltyExponent = nan }];
            Assert.All(settings, each => Assert.Throws<ArgumentOutOfRangeException>(() => Optimizer.Solve(TwoLoop, new(), new StaSearch(each))));
            Assert.Throws<ArgumentOutOfRangeException>(() => Optimizer.Solve(TwoLoop, new() { StopAtCost = nan }));
        }

        Assert.Throws<ArgumentOutOfRangeException>(() => Optimizer.Solve(TwoLoop, new() { Target = (SimdTarget)9 }));
        Assert.Throws<ArgumentOutOfRangeException>(() => new BatchEvaluator(TwoLoop, (Precision)7));
        Assert.Throws<ArgumentOutOfRangeException>(() => new BatchEvaluator(TwoLoop, Precision.Full, (SimdTarget)(-1)));
    }

    /// <summary>One run throws, and the others go on until they are told to stop.</summary>
    private sealed class Throwing(long seed) : ISearch
    {
        private int begun;
        private int ended;

        public string Name => "throwing";

        public int Begun => begun;

        public int Ended => ended;

        public void Run(SearchRun run)
        {
            Interlocked.Increment(ref begun);
            bool isStopped = run.Seed != seed && SpinWait.SpinUntil(() => run.ShouldStop, TimeSpan.FromMinutes(1));
            Interlocked.Increment(ref ended);
            if (!isStopped)
            {
                throw new InvalidOperationException();
            }
        }
    }
}
