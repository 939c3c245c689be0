namespace Wdn.Fast.Problems;

/// <summary>An extended period from time zero. The limits of its load must hold at every step.</summary>
/// <param name="Load">The index of its load.</param>
/// <param name="Seconds">Its length. As in EPANET, the last step may end after it.</param>
/// <param name="TankEnd">What <see cref="LeastEnds"/> come from.</param>
internal sealed record Period(int Load, long Seconds, TankEnd TankEnd) : Scenario(Load)
{
    public const string Name = "period";
    public const int MostHours = 8760, MostSteps = 110_000;

    /// <summary>A solution keeps every head of every hour.</summary>
    public const long MostHoursTimesNodes = 5_000_000;

    /// <summary>In m. Steps are whole seconds, and a tank can move this far in one.</summary>
    public const double LevelTolerance = 1e-3;

    /// <summary>In m. No tank is this tall, so a larger tolerance was most likely meant in another unit.</summary>
    public const double MostTolerance = 100;

    /// <summary>A design holds on a knife edge if it fails when all demands move by this part of themselves, either way.</summary>
    public const double KnifeEdge = 1e-3;

    /// <summary>By how much a design may miss a limit under those demands, in m or m/s.</summary>
    public const double KnifeEdgeSlack = 0.1;

    /// <summary>For each tank, the least head at which it should end. Null while that awaits the model's own run.</summary>
    public double[]? LeastEnds { get; init; }

    /// <summary>Lower ones, if any, for the runs in which EPANET rounds the tanks' tops otherwise. The model's own run may end lower then too.</summary>
    public double[]? LeastEndsIfFlipped { get; init; }

    /// <summary>Times at which it must have a step, beside those that it would have anyway; in rising order.</summary>
    public long[] Stops { get; init; } = [];

    /// <summary>In m. A tank may end this much lower than those.</summary>
    public double Tolerance { get; init; }

    public double LeastEnd(int tank, bool isFlipped) => ((isFlipped ? LeastEndsIfFlipped : null) ?? LeastEnds!)[tank] - Tolerance;

    /// <summary>The water that a tank lacks at the end because it uses the tolerance, in m³.</summary>
    public double Shortfall(int index, Tank tank, double head) =>
        Tolerance > 0 && head < LeastEnds![index] ? tank.VolumeAt(LeastEnds[index]) - tank.VolumeAt(head) : 0;

    /// <summary>What results call it.</summary>
    public string NameIn(SizingProblem problem) => Load == 0 ? Name : $"{Name} of {problem.Loads[Load].Name}";

    /// <summary>The longest period that a network may be run for.</summary>
    public static long Longest(Network network) => Math.Min(
        Math.Min(MostHours, MostHoursTimesNodes / network.Nodes.Count) * Operation.Hour,
        MostSteps * network.Operation.HydraulicStep);

    public override long UsualSolves(Network network) =>
        1 + Seconds / network.Operation.HydraulicStep + Seconds * (network.Operation.Tanks.Count + network.Operation.Rules.Count) / (6 * Operation.Hour);

    /// <summary>What a supply that fails at some time adds to a violation, in lost demands. The sooner, the more, which shows a search the way out.</summary>
    public double LostAt(long seconds) => 2 - Math.Min(1, (double)seconds / Seconds);

    /// <summary>Tanks or controls that take more solves than this are switching from second to second, and it is given up.</summary>
    public long MostSolves(Network network) => 5000 + Stops.Length + network.Operation.Controls.Count + 30 * UsualSolves(network);

    /// <exception cref="ProblemException">The length is beyond the limits.</exception>
    public static Period Of(int load, Network network, TimeSpan length, TankEnd tankEnd)
    {
        long seconds = (long)Math.Round(length.TotalSeconds);
        ProblemException.Unless(Enum.IsDefined(tankEnd), $"{tankEnd} is no way for a tank to end");
        ProblemException.Unless(seconds > 0, "a period must last at least a second");
        ProblemException.Unless(
            seconds <= Longest(network),
            $"this model can be run for {Longest(network) / Operation.Hour} h: the limits are {MostHours} h, {MostSteps} hydraulic steps, "
            + $"and {MostHoursTimesNodes} hours times nodes");

        double LeastEnd(Tank tank) => tankEnd == TankEnd.Start ? network.Nodes[tank.Node].FixedHead!.Value - LevelTolerance : double.NegativeInfinity;
        return new(load, seconds, tankEnd) { LeastEnds = tankEnd == TankEnd.Model ? null : [.. network.Operation.Tanks.Select(LeastEnd)] };
    }
}
