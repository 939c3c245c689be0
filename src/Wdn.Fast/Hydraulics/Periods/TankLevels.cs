namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>One design's tanks through a period. Each takes in, for a whole step, what it did at the step's start.</summary>
internal sealed class TankLevels(Network network, IOperatedNetwork operated)
{
    /// <summary>EPANET takes less than this, in m³/s, for no flow.</summary>
    public const double LeastFlow = 1e-6 * Units.CubicFoot;

    private readonly State[] states = [.. network.Operation.Tanks.Select(tank => new State(tank))];
    private readonly int[] tankAt = PlacesOf(network);
    private bool isStrict;

    /// <summary>
    /// The tanks whose top is rounded the other way than plain arithmetic does it. EPANET compares a full tank's level with
    /// its limit exactly, so the last bit decides whether the inlets shut or the tank spills, and builds differ in that bit.
    /// A volume curve can do the same at the bottom. Each tank has the bit of its place, and past 64 they share bits.
    /// </summary>
    public ulong Flipped { get; private set; }

    /// <summary>The tanks for which that has mattered so far, because they have reached such a limit.</summary>
    public ulong Rounded { get; private set; }

    /// <summary>A node's place among the tanks, or -1.</summary>
    public int IndexOf(int node) => tankAt[node];

    public double Head(int tank) => states[tank].Head;

    /// <summary>Whether a tank has shut its inlets, and whether it has shut its outlets.</summary>
    public (bool IsFull, bool IsEmpty) Limits(int tank) => states[tank].Limits;

    /// <summary>The same for any node, as it was at the last solve.</summary>
    [MethodImpl(Inline)]
    public (bool IsFull, bool IsEmpty) SolvedLimitsAt(int node) => tankAt[node] < 0 ? default : states[tankAt[node]].SolvedLimits;

    public double Volume(int tank) => states[tank].Volume;

    public double Inflow(int tank) => states[tank].Inflow;

    /// <summary>The seconds until a tank is full, or empty; NaN if it is not on its way there.</summary>
    [MethodImpl(Inline)]
    public double TimeToLimit(int tank, bool toFull)
    {
        ref State state = ref states[tank];
        return (toFull ? state.Inflow : -state.Inflow) > LeastFlow ? ((toFull ? state.Full : state.Empty) - state.Volume) / state.Inflow : double.NaN;
    }

    /// <param name="strict">
    /// EPANET rounds the time at which a tank empties to a second. Where that leaves a drop in it, the tank supplies the
    /// whole of the next step from nothing. A strict run does not.
    /// </param>
    /// <param name="flipped">See <see cref="Flipped"/>.</param>
    public void Start(bool strict, ulong flipped)
    {
        Flipped = flipped;
        Rounded = 0;
        isStrict = strict;
        foreach (ref State state in states.AsSpan())
        {
            Node node = network.Nodes[state.Tank.Node];
            state.Head = node.FixedHead!.Value;
            state.Limits = (node.IsFull, node.IsEmpty);
            state.Volume = state.Tank.VolumeAt(state.Head);
        }
    }

    /// <summary>Takes in a solve that has just been made.</summary>
    [MethodImpl(HotPass)]
    public void Review()
    {
        foreach (ref State state in states.AsSpan())
        {
            state.Inflow = operated.Inflow(state.Tank.Node);
            state.SolvedLimits = state.Limits;
        }
    }

    /// <summary>Ends a step where a tank fills or empties.</summary>
    [MethodImpl(HotPass)]
    public long Shorten(long step)
    {
        for (int tank = 0; tank < states.Length; tank++)
        {
            ref State state = ref states[tank];
            double reached = state.Volume + state.Inflow * step;
            step = reached > state.Empty && reached < state.Full ? step : Timeline.Sooner(step, TimeToLimit(tank, toFull: state.Inflow > 0));
        }

        return step;
    }

    [MethodImpl(HotPass)]
    public void Move(long seconds)
    {
        for (int index = 0; index < states.Length; index++)
        {
            ref State state = ref states[index];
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

            bool isFlipped = (Flipped >> index & 1) != 0;
            bool tops = fills && !tank.Overflows;
            bool isFull = tops && tank.NeverSeemsFull == isFlipped;
            Rounded |= tops || (empties && tank.NeverSeemsEmpty) ? 1ul << index : 0;
            bool isEmpty = state.Volume < state.Empty || (state.Volume == state.Empty && (isStrict || isFlipped || !tank.NeverSeemsEmpty));
            state.Limits = (isFull, isEmpty);
            operated.SetSource(tank.Node, state.Head, isFull, isEmpty);
        }
    }

    private static int[] PlacesOf(Network network)
    {
        int[] places = [.. network.Nodes.Select(_ => -1)];
        foreach ((int index, Tank tank) in network.Operation.Tanks.Index())
        {
            places[tank.Node] = index;
        }

        return places;
    }

    private struct State(Tank tank)
    {
        public readonly Tank Tank = tank;
        public readonly double Empty = tank.VolumeAt(tank.Lowest), Full = tank.VolumeAt(tank.Highest);
        public double Volume, Head, Inflow;
        public (bool IsFull, bool IsEmpty) Limits, SolvedLimits;
    }
}
