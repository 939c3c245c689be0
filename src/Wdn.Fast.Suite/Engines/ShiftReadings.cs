using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Networks;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Suite.Engines;

/// <summary>What an engine makes of some designs' periods and fires, as far as that is held against the reference solver.</summary>
internal sealed class ShiftReadings(SizingProblem problem, int designs) : IScenarioObserver
{
    /// <summary>The reference solver takes milliseconds for a fire, so each design is checked on this many, and the next on others.</summary>
    private const int FiresEach = 24;

    private readonly int stride = ((problem.Fires?.Hydrants.Length ?? 0) + FiresEach - 1) / FiresEach;
    private readonly int nodes = problem.Network.Nodes.Count;

    /// <summary>For each design, its heads by the whole hours at which it was solved, and at the period's end.</summary>
    public Dictionary<long, double[]>[] Steps { get; } = [.. Enumerable.Range(0, designs).Select(_ => new Dictionary<long, double[]>())];

    /// <summary>For each design, the lowest pressure and the residual by hydrant.</summary>
    public Dictionary<int, double[]>[] Fires { get; } = [.. Enumerable.Range(0, designs).Select(_ => new Dictionary<int, double[]>())];

    public bool Wants(int design, int hydrant) => hydrant % stride == design % stride;

    public void AddStep(int design, long seconds, Func<int, double> head)
    {
        if (seconds % Operation.Hour == 0 || seconds >= problem.Period!.Seconds)
        {
            Steps[design][seconds] = [.. Enumerable.Range(0, nodes).Select(head)];
        }
    }

    public void AddFire(int design, int hydrant, Func<int, double> head)
    {
        Fires fires = problem.Fires!;
        double Pressure(int node) => head(node) - problem.Network.Nodes[node].Elevation;
        double residual = Pressure(fires.Hydrants[hydrant].Node);
        Fires[design][hydrant] = [Enumerable.Range(0, nodes).Where(node => fires.Served[node]).Select(Pressure).Append(residual).Min(), residual];
    }

    void IScenarioObserver.OnStep(int design, Timeline timeline, ISolvedState state) => AddStep(design, timeline.Seconds, state.HeadAt);

    void IScenarioObserver.OnFire(int design, int hydrant, FireReading reading, ISolvedState state)
    {
        if (Wants(design, hydrant))
        {
            Fires[design][hydrant] = [reading.Unsupplied >= HeldFlow.MaxHead ? double.NegativeInfinity : reading.Lowest, reading.Residual];
        }
    }
}
