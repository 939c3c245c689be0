using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Reference;

/// <summary>
/// The reference solver on a network whose nodes change, for periods and incidents. It shares the library's
/// <see cref="Timeline"/>, so only EPANET is an independent check of the steps, controls and rules.
/// </summary>
internal sealed class ReferenceNetwork : IOperatedNetwork
{
    private readonly Network model;
    private readonly Node[] nodes;
    private readonly NodalSolver solver;
    private PipeWork[] built = [];

    public ReferenceNetwork(Network model, HazenWilliamsLaw law)
    {
        this.model = model;
        nodes = [.. model.Nodes];
        solver = new(new(model with { Nodes = nodes }, law));
    }

    public NodalSolver Solver => solver;

    /// <summary>Gives the timeline at each step, while this holds its solution. It ends early at one that does not converge.</summary>
    public IEnumerable<Timeline> Run(PipeWork[] work, Period period)
    {
        var timeline = new Timeline(model, period, this);
        built = work;
        Reset();
        timeline.Start(1, strict: false, flipped: 0);
        for (bool converged = solver.Solve(work); converged; converged = timeline.Advance() && solver.Resume())
        {
            timeline.Review();
            yield return timeline;
        }
    }

    /// <summary>Solves an incident from a state of the day, or from time zero. Returns whether that converged.</summary>
    public bool Solve(PipeWork[] work, Incident incident, OperatingState? state)
    {
        Reset();
        solver.Burst = incident.Kind == IncidentKind.Burst ? incident : null;
        return solver.Solve(work, () =>
        {
            state?.Restore(this);
            nodes[incident.Node] = nodes[incident.Node] with { Demand = nodes[incident.Node].Demand + incident.Flow };
            Array.ForEach(incident.CutOff, node => nodes[node] = nodes[node] with { Demand = 0 });
            if (solver.Burst is not null)
            {
                Obey(incident.Place, LinkCommand.Closed);
            }
        });
    }

    public double Head(int node) => solver.Head(node);

    public double Inflow(int node) => solver.LinksAt[node].Sum(link => model.Links[link].To == node ? Flow(link) : -Flow(link));

    public double Flow(int link) => Status(link) == LinkStatus.Closed ? 0 : solver.Flow(link);

    public bool IsBuilt(int link) => model.Links[link].Kind != LinkKind.Pipe || !built[link].Bore.IsAbsent;

    public LinkStatus Status(int link) => solver.BranchOf(link) switch
    {
        null or { Status: BranchStatus.Closed } => LinkStatus.Closed,
        { Status: BranchStatus.Active } => LinkStatus.Active,
        _ => LinkStatus.Open,
    };

    public LinkCommand Command(int link) => solver.BranchOf(link)?.Command ?? LinkCommand.Closed;

    public void Obey(int link, LinkCommand command) => solver.BranchOf(link)?.Obey(command);

    public void SetSource(int node, double head, bool isFull, bool isEmpty) => nodes[node] = nodes[node] with { FixedHead = head, IsFull = isFull, IsEmpty = isEmpty };

    public void SetDemands(long period, double scale)
    {
        Network then = model.At(period * model.Schedule.Step - model.Schedule.Start);
        foreach ((int index, Node junction) in then.Nodes.Index().Where(node => !node.Item.IsSource))
        {
            nodes[index] = junction with { Demand = junction.Demand * scale };
        }
    }

    private void Reset()
    {
        solver.Burst = null;
        foreach ((int index, Node node) in model.Nodes.Index())
        {
            nodes[index] = node;
        }
    }
}
