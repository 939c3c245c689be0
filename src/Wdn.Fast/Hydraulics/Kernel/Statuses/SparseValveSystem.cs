using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Statuses;

/// <summary>
/// Finds the losses of many regulators at once. It solves the linearised network once more, for the changes of head at its
/// branch nodes, so the cost does not grow with the number of valves.
/// </summary>
/// <remarks>
/// Each node's row says that its flows still balance. Where a valve pins a node's head, the unknown there is the valve's
/// flow instead, which has an entry where the valve's conductance would. So every lane has the same pattern. No entry off
/// the diagonal is positive and no column sums to less than zero, so any order of pivots is stable; and with each pivot
/// taken as the sum of its column, as Grassmann, Taksar and Heyman do, nothing is ever subtracted.
/// </remarks>
internal sealed unsafe class SparseValveSystem<TLanes, T>(HydraulicPlan plan, BranchGraph graph, LoopSystem<TLanes, T> system) : IValveSystem<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Every branch node leaks this much. Where a valve cannot move its pressure, its loss then runs to a limit and its mode changes.</summary>
    private const double LeastConductance = 1e-11;

    private readonly Aligned<BranchNode> branchNodes = new(graph.BranchNodes + 1);

    /// <summary>The entries off the diagonal, negated, and then each column's sum. See <see cref="BranchGraph.Slot"/>.</summary>
    private readonly Aligned<TLanes> matrix = new(graph.Slots);

    /// <summary>A pinned head drives a flow in proportion to the conductances round it, which must not drown the rest in rounding.</summary>
    private static double LeastSlope => typeof(T) == typeof(float) ? 1e-2 : 1e-7;

    [MethodImpl(HotPass)]
    public void Solve(ReadOnlySpan<uint> active, TLanes* values)
    {
        Regulator[] regulators = plan.Regulation.Valves;
        TLanes one = LaneMath<TLanes, T>.Of(1);
        matrix.Span.Clear();
        for (BranchNode* branchNode = branchNodes.Start, end = branchNodes.End; branchNode < end; branchNode++)
        {
            branchNode->IsFree = one;
            branchNode->Known = default;
            branchNode->Value = default;
        }

        for (int valve = 0; valve < regulators.Length; valve++)
        {
            BranchLink link = graph.Links[valve];
            ref BranchNode pinned = ref branchNodes[regulators[valve].RaisesHead ? link.From : link.To];
            pinned.IsFree = TLanes.Select(active[valve], default, one);
            pinned.Known = default(TLanes) - values[valve];
            matrix[regulators[valve].RaisesHead ? link.FromSlot : link.ToSlot] += one - pinned.IsFree;
        }

        Assemble(active);
        Eliminate();
        Substitute();
        for (int valve = 0; valve < regulators.Length; valve++)
        {
            values[valve] = Head(graph.Links[valve].From) - Head(graph.Links[valve].To);
        }
    }

    [MethodImpl(Inline)]
    private TLanes Head(int branchNode) => branchNode == graph.BranchNodes ? default : TLanes.IfLess(default, branchNodes[branchNode].IsFree, branchNodes[branchNode].Value, branchNodes[branchNode].Known);

    [MethodImpl(HotPass)]
    private void Assemble(ReadOnlySpan<uint> active)
    {
        TLanes one = LaneMath<TLanes, T>.Of(1);
        BranchLink[] links = graph.Links;
        for (int index = 0; index < links.Length; index++)
        {
            // No step changes the flow of a link that is in no loop, so any slope will do for it.
            ref BranchLink link = ref links[index];
            TLanes slope = link.AllSeries.Length == 0 ? one : default;
            foreach (int series in link.AllSeries)
            {
                slope += system.AllSeries[SystemSlots.SlotsPerSeries * series + 1];
            }

            TLanes conductance = one / TLanes.Max(slope, LaneMath<TLanes, T>.Of(LeastSlope));
            conductance = index < active.Length ? TLanes.Select(active[index], default, conductance) : conductance;
            ref BranchNode from = ref branchNodes[link.From];
            ref BranchNode to = ref branchNodes[link.To];
            TLanes flow = conductance * (from.Known - to.Known);
            from.Value -= flow;
            to.Value += flow;
            matrix[link.FromSlot] = TLanes.MultiplyAdd(conductance, from.IsFree, matrix[link.FromSlot]);
            matrix[link.ToSlot] = TLanes.MultiplyAdd(conductance, to.IsFree, matrix[link.ToSlot]);
        }
    }

    [MethodImpl(HotPass)]
    private void Eliminate()
    {
        TLanes* entries = matrix.Start, sums = entries + graph.FirstSum;
        int[] first = graph.FirstEntry, rows = graph.Rows, targets = graph.Targets;
        for (int pivot = 0, target = 0; pivot < graph.BranchNodes; pivot++)
        {
            TLanes leak = sums[pivot] + LaneMath<TLanes, T>.Of(LeastConductance), diagonal = leak;
            int start = first[pivot], end = first[pivot + 1];
            for (int entry = start; entry < end; entry++)
            {
                diagonal += entries[2 * entry];
            }

            TLanes inverse = LaneMath<TLanes, T>.Of(1) / diagonal;
            TLanes value = branchNodes[pivot].Value *= inverse;
            for (int entry = start; entry < end; entry++)
            {
                TLanes below = entries[2 * entry];
                TLanes beside = entries[2 * entry + 1] *= inverse;
                sums[rows[entry]] = TLanes.MultiplyAdd(leak, beside, sums[rows[entry]]);
                branchNodes[rows[entry]].Value = TLanes.MultiplyAdd(below, value, branchNodes[rows[entry]].Value);
                for (int earlier = start; earlier < entry; earlier++)
                {
                    TLanes* pair = entries + 2 * targets[target++];
                    matrix.AssertHolds(pair, 2);
                    pair[0] = TLanes.MultiplyAdd(below, entries[2 * earlier + 1], pair[0]);
                    pair[1] = TLanes.MultiplyAdd(entries[2 * earlier], beside, pair[1]);
                }
            }
        }
    }

    [MethodImpl(HotPass)]
    private void Substitute()
    {
        int[] first = graph.FirstEntry, rows = graph.Rows;
        for (int pivot = graph.BranchNodes - 1; pivot >= 0; pivot--)
        {
            TLanes value = branchNodes[pivot].Value;
            for (int entry = first[pivot + 1] - 1; entry >= first[pivot]; entry--)
            {
                value = TLanes.MultiplyAdd(matrix[2 * entry + 1], branchNodes[rows[entry]].Value, value);
            }

            branchNodes[pivot].Value = value;
        }
    }

    private struct BranchNode
    {
        /// <summary>One where its head is unknown, and zero where a valve pins it.</summary>
        public TLanes IsFree;

        /// <summary>The change of a pinned head, and else zero.</summary>
        public TLanes Known;

        /// <summary>The right-hand side, which becomes the unknown.</summary>
        public TLanes Value;
    }
}
