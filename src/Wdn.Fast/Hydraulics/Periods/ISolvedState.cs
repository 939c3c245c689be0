namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>The heads and flows of one solve, by the vertices and edges of the flow graph.</summary>
internal interface ISolvedState
{
    /// <summary>Negative infinity where a vertex is cut off.</summary>
    double HeadAt(int vertex);

    double FlowIn(int edge);
}

/// <summary>One lane of a solver, to read and to operate.</summary>
internal interface ILaneNetwork : IOperatedNetwork, ISolvedState
{
    /// <summary>For an edge that is a pair, the part of its flow that the twin carries.</summary>
    double ShareOfTwin(int edge);
}
