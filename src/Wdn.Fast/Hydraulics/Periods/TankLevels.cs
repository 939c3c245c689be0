namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>One design's tanks through a period. Each takes in, for a whole step, what it did at the step's start.</summary>
internal sealed class TankLevels(Network network, IOperatedNetwork operated)
{
    /// <summary>EPANET takes less than this, in m³/s, for no flow.</summary>
    public const double LeastFlow = 1e-6 * Units.CubicFoot;

    private readonly State[] states = [.. network.Operation.Tanks.Select(tank => new State(tank))];
    private readonly Dictionary<int, int> tankAt = network.Operation.Tanks.Index().ToDictionary(tank => tank.Item.Node, tank => tank.Index);
    private bool isStrict;

    /// <summary>A node's place among the tanks, or -1.</summary>
    public int IndexOf(int node) => tankAt.GetValueOrDefault(node, -1);

    public double Head(int tank) => states[tank].Head;

    /// <summary>Whether a tank has shut its inlets, and whether it has shut its outlets.</summary>
    public (bool IsFull, bool IsEmpty) Limits(int tank) => states[tank].Limits;

    public double Volume(int tank) => states[tank].Volume;

    public double Inflow(int tank) => states[tank].Inflow;

    /// <summary>The seconds until a tank is full, or empty; NaN if it is not on its way there.</summary>
    public double TimeToLimit(int tank, bool toFull)
    {
        ref State state = ref states[tank];
        return (toFull ? state.Inflow : -state.Inflow) > LeastFlow ? ((toFull ? state.Full : state.Empty) - state.Volume) / state.Inflow : double.NaN;
    }

    /// <param name="strict">
    /// EPANET rounds the time at which a tank empties to a second. Where that leaves a drop in it, the tank supplies the
    /// whole of the next step from nothing. A strict run does not.
    /// </param>
    public void Start(bool strict)
    {
        isStrict = strict;
        foreach (ref State state in states.AsSpan())
        {
            Node node = network.Nodes[state.Tank.Node];
            state.Head = node.FixedHead!.Value;
            state.Limits = (node.IsFull, node.IsEmpty);
            state.Volume = state.Tank.VolumeAt(state.Head);
        }
    }

    [MethodImpl(HotPass)]
    public void ReadInflows()
    {
        foreach (ref State state in states.AsSpan())
        {
            state.Inflow = operated.Inflow(state.Tank.Node);
        }
    }

    /// <summary>Ends a step where a tank fills or empties.</summary>
    [MethodImpl(HotPass)]
    public long Shorten(long step)
    {
        for (int tank = 0; tank < states.Length; tank++)
        {
            step = Timeline.Sooner(step, TimeToLimit(tank, toFull: states[tank].Inflow > 0));
        }

        return step;
    }

    [MethodImpl(HotPass)]
    public void Move(long seconds)
    {
        foreach (ref State state in states.AsSpan())
        {
            if (Math.Abs(state.Inflow) <= LeastFlow)
            {
                continue;
            }

            // Within a second's flow of a limit, it is there.
            Tank tank = state.Tank;
            double volume = state.Volume + state.Inflow * seconds;
            bool fills = volume + state.Inflow >= state.Full;
            bool empties = volume + (isStrict ? state.Inflow : -state.Inflow) <= state.Empty;
            state.Volume = fills ? state.Full : empties ? state.Empty : volume;
            state.Head = tank.HeadAt(state.Volume);

            bool isFull = fills && !tank.Overflows && !tank.NeverSeemsFull;
            bool isEmpty = state.Volume < state.Empty || (state.Volume == state.Empty && (isStrict || !tank.NeverSeemsEmpty));
            state.Limits = (isFull, isEmpty);
            operated.SetSource(tank.Node, state.Head, isFull, isEmpty);
        }
    }

    private struct State(Tank tank)
    {
        public readonly Tank Tank = tank;
        public readonly double Empty = tank.VolumeAt(tank.Lowest), Full = tank.VolumeAt(tank.Highest);
        public double Volume, Head, Inflow;
        public (bool IsFull, bool IsEmpty) Limits;
    }
}
