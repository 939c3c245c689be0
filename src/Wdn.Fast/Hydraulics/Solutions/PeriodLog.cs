using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Hydraulics.Solutions;

/// <summary>One step of a period, as a report draws it.</summary>
/// <param name="Seconds">When.</param>
/// <param name="Levels">Of each tank, in m above its floor.</param>
/// <param name="Lowest">The lowest pressure at a junction with a demand; null where one is cut off, or there is none.</param>
internal sealed record PeriodStep(long Seconds, double[] Levels, double? Lowest);

/// <summary>What is kept of a period's solves, whether they are ours or EPANET's.</summary>
/// <param name="problem">The problem.</param>
/// <param name="period">One of its periods.</param>
/// <param name="isFlipped">Whether the run rounds some tank's top otherwise than plain arithmetic.</param>
internal sealed class PeriodLog(SizingProblem problem, Period period, bool isFlipped = false)
{
    private readonly Network network = problem.Loads[period.Load].Network;
    private readonly int[] served = [.. problem.Loads[period.Load].Network.Served().Index().Where(node => node.Item).Select(node => node.Index)];
    private readonly Dictionary<(LimitKind, string), LimitCheck> worst = [];
    private readonly List<IReadOnlyList<double?>> hours = [];
    private readonly PumpLog? pumps = problem.Network.Pumping is null ? null : new(problem.Network);
    private IReadOnlyList<double?> lastHeads = [];

    public Period Period => period;

    public string Name { get; } = period.NameIn(problem);

    public Network Network => network;

    public IReadOnlyList<IReadOnlyList<double?>> Hours => hours;

    public Delivery? Delivery { get; } = Delivery.For(problem.Network);

    /// <summary>Null if the network has no pump.</summary>
    /// <remarks>It may be asked for only after the last step.</remarks>
    public PumpingEnergy? Energy => field ??= FinishPumping();

    public List<PeriodStep> Steps { get; } = [];

    /// <summary>The worst miss of the first step that has one.</summary>
    public LimitCheck? FirstMiss { get; private set; }

    /// <summary>Where EPANET's run stops being predictable, if it does. It is a miss only if the problem has limits.</summary>
    public LimitCheck? Doubt { get; private set; }

    /// <summary>Whether a supply has failed. The steps after that are not judged.</summary>
    public bool HasRunDry { get; private set; }

    /// <summary>For each node; null if it never has a head.</summary>
    public double?[] LowestPressures { get; } = new double?[problem.Network.Nodes.Count];

    public double?[] HighestPressures { get; } = new double?[problem.Network.Nodes.Count];

    /// <summary>For each link.</summary>
    public double[] HighestVelocities { get; } = new double[problem.Network.Links.Count];

    public void Add(long seconds, LoadSolution solved, Doubt? doubt = null)
    {
        long lastHour = period.Seconds / Operation.Hour;
        while (hours.Count <= Math.Min(lastHour, seconds / Operation.Hour))
        {
            hours.Add(hours.Count * Operation.Hour == seconds ? solved.Heads : lastHeads);
        }

        if (Steps is [.., var last])
        {
            Delivery?.Add(network.At(last.Seconds), lastHeads, Math.Min(seconds, period.Seconds) - last.Seconds);
        }

        pumps?.RunUntil(Math.Min(seconds, period.Seconds));
        pumps?.Read(solved);
        lastHeads = solved.Heads;
        double? lowest = served.Any(node => solved.Heads[node] is null) ? null : served.Min(solved.Pressure);
        Steps.Add(new(seconds, [.. network.Operation.Tanks.Select(tank => solved.Pressure(tank.Node)!.Value)], lowest));
        if (!HasRunDry)
        {
            KeepExtremes(solved);
            Judge(seconds, solved);
        }

        if (!HasRunDry && Doubt is null && doubt is { } first)
        {
            Doubt = LimitCheck.Of(first, network, Name) with { IsOfOtherRounding = isFlipped };
            FirstMiss ??= problem.HasLimits ? Doubt : null;
        }
    }

    public bool HasLostSupplyAt(string node) => worst.ContainsKey((LimitKind.Supply, node));

    /// <param name="isWhole">Whether the last step is the period's end.</param>
    public IEnumerable<LimitCheck> Checks(bool isWhole) =>
        worst.Values.Concat(isWhole && !HasRunDry ? TankEnds() : []).Concat(Doubt is { } doubt && problem.HasLimits ? [doubt] : []);

    private PumpingEnergy? FinishPumping()
    {
        bool isPaidFor = problem.Life is not null && period.Load == 0 && Steps.Count > 0;
        foreach ((int index, Tank tank) in network.Operation.Tanks.Index().Where(_ => isPaidFor))
        {
            pumps?.AddRefill(period.Shortfall(index, tank, lastHeads[tank.Node]!.Value), period.LeastEnds![index]);
        }

        return pumps?.Energy();
    }

    private void KeepExtremes(LoadSolution solved)
    {
        for (int node = 0; node < LowestPressures.Length; node++)
        {
            if (solved.Pressure(node) is double pressure)
            {
                LowestPressures[node] = Math.Min(LowestPressures[node] ?? pressure, pressure);
                HighestPressures[node] = Math.Max(HighestPressures[node] ?? pressure, pressure);
            }
        }

        for (int link = 0; link < HighestVelocities.Length; link++)
        {
            HighestVelocities[link] = Math.Max(HighestVelocities[link], solved.Velocity(link));
        }
    }

    private void Judge(long seconds, LoadSolution solved)
    {
        List<LimitCheck> missed = [];
        foreach (LimitCheck check in LimitChecks.Of(solved))
        {
            LimitCheck timed = check with { Load = Name, Time = TimeSpan.FromSeconds(seconds), IsOfOtherRounding = isFlipped };
            if (!worst.TryGetValue((check.Kind, check.Id), out LimitCheck known) || check.Margin < known.Margin)
            {
                worst[(check.Kind, check.Id)] = timed;
            }

            HasRunDry |= check.Kind == LimitKind.Supply;
            if (FirstMiss is null && check.Margin < -Solution.Tolerance)
            {
                missed.Add(timed);
            }
        }

        FirstMiss ??= missed.Count > 0 ? LimitChecks.Ranked(missed)[0] : null;
    }

    private IEnumerable<LimitCheck> TankEnds() =>
        from tank in network.Operation.Tanks.Index()
        let node = network.Nodes[tank.Item.Node]
        let least = period.LeastEnd(tank.Index, isFlipped) - node.Elevation
        where double.IsFinite(least)
        select new LimitCheck(LimitKind.TankLevel, node.Id, least, Steps[^1].Levels[tank.Index])
        {
            Load = Name,
            Time = TimeSpan.FromSeconds(Steps[^1].Seconds),
            IsOfOtherRounding = isFlipped,
        };
}
