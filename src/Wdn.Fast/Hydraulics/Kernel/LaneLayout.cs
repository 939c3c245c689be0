using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>
/// Where each edge and vertex lives in a solver's lane memory. A looped pipe has a record of its scaled flow, loss and
/// coefficients; other edges have only a loss. The records come first, then the bridges, the edges with a status, a constant and the pairs.
/// Where a period or an incident moves the demands, the bridges have records too.
/// </summary>
internal sealed class LaneLayout
{
    public const int ScaledFlow = 0, Loss = 1, Scale = 2, Parameters = 3;

    /// <summary>The slots of a pair that come before its twin's record.</summary>
    public const int FirstScale = 0, FirstShare = 1, TwinShare = 2, EstimatedShare = 3, TwinRecord = 4;

    private readonly Dictionary<int, int> pairOf;

    public LaneLayout(HydraulicPlan plan)
    {
        LoopPlan loops = plan.Loops;
        FlowGraph graph = plan.Graph;
        RecordLength = Scale + plan.Law.CoefficientCount;
        FirstBridge = loops.LoopedPipes.Length * RecordLength;
        BridgesHaveRecords = !plan.Problem.IsSteady;
        FirstStatusEdge = FirstBridge + loops.Bridges.Length * (BridgesHaveRecords ? RecordLength : 1);
        One = FirstStatusEdge + loops.StatusEdges.Length;
        pairOf = loops.Pairs.Index().ToDictionary(pair => pair.Item, pair => pair.Index);

        LossOf = new Signed[graph.Edges.Count];
        foreach ((int position, Signed pipe) in loops.LoopedPipes.Index())
        {
            LossOf[pipe.Index] = new(position * RecordLength + Loss, pipe.Sign);
        }

        foreach ((int position, int edge) in loops.Bridges.Index())
        {
            LossOf[edge] = new(FirstBridge + (BridgesHaveRecords ? position * RecordLength + Loss : position), 1);
        }

        foreach ((int position, int edge) in loops.StatusEdges.Index())
        {
            LossOf[edge] = new(FirstStatusEdge + position, 1);
        }

        Sources = [.. Enumerable.Range(0, graph.Vertices).Where(graph.IsFixed)];
        NoHead = Sources.Length + plan.Tree.Steps.Length;
        HeadOf = [.. Enumerable.Repeat(NoHead, graph.Vertices)];
        foreach ((int slot, int vertex) in Sources.Concat(plan.Tree.Steps.Select(graph.Adjacency.Destination)).Index())
        {
            HeadOf[vertex] = slot;
        }
    }

    public int RecordLength { get; }

    public bool BridgesHaveRecords { get; }

    public int FirstBridge { get; }

    public int FirstStatusEdge { get; }

    /// <summary>A slot that holds 1, so that a table of a bridge's own values is read like one of factors.</summary>
    public int One { get; }

    public int EdgeSlots => One + 1 + pairOf.Count * (TwinRecord + RecordLength);

    /// <summary>For each edge, the slot of its loss and the direction in which it is kept.</summary>
    public Signed[] LossOf { get; }

    /// <summary>The vertices with a fixed head, which take the first head slots.</summary>
    public int[] Sources { get; }

    /// <summary>The last head slot, which holds negative infinity for the vertices that are cut off for good.</summary>
    public int NoHead { get; }

    /// <summary>For each vertex, the slot of its head.</summary>
    public int[] HeadOf { get; }

    /// <summary>Where the slots of an edge that is a pair start.</summary>
    public int PairOf(int edge) => One + 1 + pairOf[edge] * (TwinRecord + RecordLength);

    /// <summary>Where an edge's record starts; null if it has none.</summary>
    public int? RecordOf(int edge) => LossOf[edge].Index < (BridgesHaveRecords ? FirstStatusEdge : FirstBridge) ? LossOf[edge].Index - Loss : null;
}
