using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Search.Auto;

/// <summary>A place that may lack head: a junction at its worst step of a period, a tank while it fills, or a junction in one incident.</summary>
/// <param name="node">The place.</param>
/// <param name="scenario">The index of the period or the family.</param>
/// <param name="incident">The number of the incident, or -1.</param>
internal sealed class CriticalNode(int node, int scenario, int incident = -1)
{
    public int Node { get; set; } = node;

    public int Scenario => scenario;

    public int Incident => incident;

    /// <summary>In m. It is below zero where there is head to spare, and negative infinity if none is wanted.</summary>
    public double Deficit { get; set; } = double.NegativeInfinity;

    /// <summary>The step of a period in which its <see cref="Way"/> has yet to be traced.</summary>
    public ISolvedState? Moment { get; set; }

    /// <summary>The edges by which its water comes.</summary>
    public List<Passage> Way { get; } = [];

    /// <summary>In an incident, its node and its deficit when its way was last traced.</summary>
    public (int Node, double Deficit) Traced { get; set; } = (-1, 0);
}
