namespace Wdn.Fast.Hydraulics.Planning;

internal enum EdgeKind
{
    /// <summary>One pipe, or several in parallel folded into one.</summary>
    Pipe,

    /// <summary>In series with a pipe that may be absent: shut in those lanes, without loss in the others.</summary>
    OptionalPipe,

    /// <summary>A pump, a valve, or what lets a pipe close: a check valve, a full or empty tank, a control, a load.</summary>
    Device,

    /// <summary>This and the next two are outlets. They lead from a junction to the open air, whose head is the junction's ground level.</summary>
    Emitter,

    Leak,

    /// <summary>The tree carries a pressure-driven demand in full, and this edge brings back what is not supplied. So its flow is never above zero.</summary>
    Shortfall,
}

/// <summary>An edge of the flow graph.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="From">The vertex that a positive flow leaves.</param>
/// <param name="To">The vertex that it enters.</param>
/// <param name="Links">The links that it stands for. The first gives the direction.</param>
/// <param name="Decision">The position in a design that changes it, or -1.</param>
internal sealed record Edge(EdgeKind Kind, int From, int To, IReadOnlyList<int> Links, int Decision)
{
    /// <summary>
    /// Whether it is two parallel pipes whose shares of the flow depend on that flow, as they do under Darcy-Weisbach or with
    /// minor losses. The first is always there, and the second is its twin.
    /// </summary>
    public bool IsPair { get; init; }

    public bool IsOutlet => Kind >= EdgeKind.Emitter;
}
