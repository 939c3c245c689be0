namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>A chain between two branch nodes.</summary>
/// <param name="From">The branch node where it starts; the sources together come after the last one.</param>
/// <param name="To">The branch node where it ends.</param>
/// <param name="FromSlot">Where the matrix has the effect of the first branch node's unknown on the second's balance.</param>
/// <param name="ToSlot">The reverse.</param>
/// <param name="AllSeries">Those whose slopes add up to its own; none if it is in no loop.</param>
internal readonly record struct BranchLink(int From, int To, int FromSlot, int ToSlot, int[] AllSeries);

/// <summary>The network between its branch nodes, numbered in the order of elimination, with the pattern of a sparse LU on them.</summary>
internal sealed class BranchGraph
{
    public BranchGraph(FlowGraph graph, LoopPlan loops, Regulator[] valves)
    {
        // The valves' chains come first, each in the direction of its valve.
        Dictionary<int, int> valveOn = valves.Index().ToDictionary(valve => loops.DeviceEdges[valve.Item.Device], valve => valve.Index);
        int Rank(Chain chain) => valveOn.GetValueOrDefault(chain.Edges[0].Index, valves.Length);
        Chain[] chains =
        [
            .. loops.Chains.Where(chain => chain.From != chain.To || Rank(chain) < valves.Length).OrderBy(Rank)
                .Select(chain => chain.Edges[0].Sign > 0 ? chain : chain with { From = chain.To, To = chain.From }),
        ];

        int root = graph.Vertices;
        Dictionary<int, int> numbers = chains.SelectMany(chain => (int[])[chain.From, chain.To]).Where(vertex => vertex != root).Distinct().Index()
            .ToDictionary(branchNode => branchNode.Item, branchNode => branchNode.Index);
        BranchNodes = numbers.Count;
        ILookup<int, int> neighbours = chains.Where(chain => chain.From != root && chain.To != root)
            .SelectMany(chain => ((int, int)[])[(chain.From, chain.To), (chain.To, chain.From)])
            .ToLookup(ends => numbers[ends.Item1], ends => numbers[ends.Item2]);
        var elimination = new Elimination([.. Enumerable.Range(0, BranchNodes).Select(branchNode => neighbours[branchNode].Distinct().Order().ToArray())]);
        Pattern = new(elimination);

        BranchLink LinkOf(Chain chain)
        {
            int from = chain.From == root ? BranchNodes : elimination.Position[numbers[chain.From]];
            int to = chain.To == root ? BranchNodes : elimination.Position[numbers[chain.To]];
            int[] allSeries = chain.Loops.Count == 0 ? [] : [.. chain.Edges.Select(step => loops.SeriesOf[step.Index].Index).Distinct()];
            return new(from, to, Slot(to, from), Slot(from, to), allSeries);
        }

        Links = [.. chains.Select(LinkOf)];
        Targets = [.. Enumerable.Range(0, BranchNodes).SelectMany(Pattern.TargetsOf)];
    }

    public int BranchNodes { get; }

    /// <summary>One for each valve in their order, and then the others.</summary>
    public BranchLink[] Links { get; }

    public FactorPattern Pattern { get; }

    public int[] FirstEntry => Pattern.FirstEntry;

    public int[] Rows => Pattern.Rows;

    /// <summary>The entries that each column updates, one column after another.</summary>
    public int[] Targets { get; }

    public int FirstSum => 2 * Rows.Length;

    public int Slots => FirstSum + BranchNodes + 1;

    /// <summary>
    /// Each entry below the diagonal is followed by its mirror. The sources have no row, so what would stand there is the
    /// column's sum; and their column, which is known, goes to a spare slot.
    /// </summary>
    public int Slot(int row, int column) =>
        row == BranchNodes || column == BranchNodes ? FirstSum + column
        : row > column ? 2 * Pattern.Entry(row, column)
        : 2 * Pattern.Entry(column, row) + 1;
}
