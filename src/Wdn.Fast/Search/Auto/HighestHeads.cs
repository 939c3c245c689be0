using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Search.Auto;

/// <summary>Watches one design, and keeps the highest head that each node has in any scenario.</summary>
internal sealed class HighestHeads(int nodes) : IScenarioObserver
{
    private readonly double[] highest = new double[nodes];
    private IScenarioObserver? next;

    /// <summary>Starts afresh, and passes all that it sees on to another observer.</summary>
    public HighestHeads Before(IScenarioObserver? observer)
    {
        next = observer;
        Array.Fill(highest, double.NegativeInfinity);
        return this;
    }

    /// <summary>The highest heads so far, together with those of the steady loads.</summary>
    /// <param name="steady">Every node under each load in turn.</param>
    public double[] With(double[] steady)
    {
        for (int index = 0; index < steady.Length; index++)
        {
            Raise(index % nodes, steady[index]);
        }

        return highest;
    }

    public void OnStep(int design, int scenario, Timeline timeline, ILaneNetwork state)
    {
        Read(state);
        next?.OnStep(design, scenario, timeline, state);
    }

    public void OnIncident(int design, int incident, IncidentReading reading, ILaneNetwork state)
    {
        Read(state);
        next?.OnIncident(design, incident, reading, state);
    }

    private void Read(ISolvedState state)
    {
        for (int node = 0; node < nodes; node++)
        {
            Raise(node, state.HeadAt(node));
        }
    }

    private void Raise(int node, double head) => highest[node] = double.IsFinite(head) ? Math.Max(highest[node], head) : highest[node];
}
