using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>A junction with a demand, with what the pipes there that no decision changes add up to.</summary>
/// <param name="Slot">Of its head.</param>
/// <param name="Decided">How many of <see cref="ResilienceTables{T}.Pipes"/> are its own, after those of the customers before it.</param>
/// <param name="NeededHead">Less the datum.</param>
/// <param name="Weight">Its demand; times its uniformity if no decision changes that.</param>
/// <param name="Sum">Of the other pipes' diameters.</param>
/// <param name="Widest">Of those.</param>
/// <param name="Count">Their number.</param>
internal readonly record struct Customer<T>(int Slot, int Decided, T NeededHead, T Weight, T Sum, T Widest, T Count);

/// <summary>A customer with a pressure-driven demand.</summary>
/// <param name="StatusEdge">That of its shortfall.</param>
/// <param name="PerDemand">One over its demand.</param>
internal readonly record struct DrivenCustomer<T>(int StatusEdge, T PerDemand);

/// <summary>A decided pipe at a customer: where its options stand in <see cref="DesignRows"/>, and its table of diameters.</summary>
internal readonly record struct CustomerPipe(int Row, int Table);

/// <summary>A flow times a head times a factor. The flow is that of an edge with a status, or else the value in one slot over that in another.</summary>
internal readonly record struct PowerTerm<T>(int StatusEdge, int FlowSlot, int ScaleSlot, int HeadSlot, T Factor);

/// <summary>The numbers of one load's <see cref="Resilience"/>. The flows balance, so heads can be taken from the datum.</summary>
internal sealed class ResilienceTables<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ResilienceTables(HydraulicPlan plan, LaneLayout layout, LoadPlan load)
    {
        SizingProblem problem = plan.Problem;
        double[] needed = Resilience.NeededHeads(load.Load);
        ILookup<int, int> pipesAt = Resilience.PipesAt(load.Load.Network);
        double DiameterOf(int pipe, int option) => Resilience.DiameterOf(problem.WorkOn(pipe, option).Bore);

        // Pipes that are alike share a table, which then stays in the cache.
        Dictionary<(IReadOnlyList<PipeOption> Options, bool IsTwin, double Diameter), (int Table, int Pipe)> tables = [];
        CustomerPipe Describe(int pipe)
        {
            int decision = problem.DecisionOf(pipe);
            var kind = (problem.Decisions[decision].Options, problem.BesideOf(pipe) is not null, problem.Network.Links[pipe].Diameter);
            tables.TryAdd(kind, (tables.Count, pipe));
            return new(DesignRows.Offset(decision), tables[kind].Table);
        }

        List<Customer<T>> customers = [];
        List<CustomerPipe> pipes = [];
        List<DrivenCustomer<T>> driven = [];
        Dictionary<int, int> shortfalls = plan.Loops.StatusEdges.Index()
            .Where(edge => plan.Graph.Edges[edge.Item].Kind == EdgeKind.Shortfall)
            .ToDictionary(edge => plan.Graph.Edges[edge.Item].From, edge => edge.Index);
        double need = 0;
        foreach ((int index, Node node) in load.Load.Network.Nodes.Index().Where(node => node.Item.Demand > 0 && plan.Graph.Supplied[node.Index]))
        {
            int[] decided = [.. pipesAt[index].Where(pipe => problem.DecisionOf(pipe) >= 0)];
            double[] others = [.. pipesAt[index].Except(decided).Select(pipe => DiameterOf(pipe, 0)).Where(diameter => diameter > 0)];
            double weight = node.Demand * (decided.Length == 0 ? Resilience.Uniformity(others) : 1);
            double head = needed[index] - plan.Datum;
            customers.Add(new(layout.HeadOf[index], decided.Length, Of(head), Of(weight), Of(others.Sum()), Of(others.DefaultIfEmpty().Max()), Of(others.Length)));
            pipes.AddRange(decided.Select(Describe));
            driven.AddRange(shortfalls.TryGetValue(index, out int shortfall) ? [new(shortfall, Of(1 / node.Demand))] : []);
            need += node.Demand * head;
        }

        Customers = new([.. customers]);
        Driven = new([.. driven]);
        Pipes = new([.. pipes]);
        NeededPower = Of(need);
        Powers = new([.. PowersOf(plan, layout, load)]);
        Diameters = new(tables.Count, problem.MostOptions);
        foreach (((IReadOnlyList<PipeOption> options, _, _), (int table, int pipe)) in tables)
        {
            for (int option = 0; option < options.Count; option++)
            {
                Diameters.Set(table, option, DiameterOf(pipe, option));
            }
        }
    }

    public Aligned<Customer<T>> Customers { get; }

    /// <summary>One for each customer, or none if demands are met in full.</summary>
    public Aligned<DrivenCustomer<T>> Driven { get; }

    public Aligned<CustomerPipe> Pipes { get; }

    public OptionTables<T> Diameters { get; }

    /// <summary>What the sources, the inflows and the pumps put in.</summary>
    public Aligned<PowerTerm<T>> Powers { get; }

    public T NeededPower { get; }

    private static T Of(double value) => OptionTables<T>.Narrow(value);

    private static IEnumerable<PowerTerm<T>> PowersOf(HydraulicPlan plan, LaneLayout layout, LoadPlan load)
    {
        Network network = load.Load.Network;
        PowerTerm<T> Steady(double flow, int vertex) => new(-1, layout.One, layout.One, layout.HeadOf[vertex], Of(flow));
        PowerTerm<T> Along(int edge, int vertex, double factor) => layout.RecordOf(edge) is int record
            ? new(-1, record + LaneLayout.ScaledFlow, record + LaneLayout.Scale, layout.HeadOf[vertex], Of(factor * layout.LossOf[edge].Sign))
            : layout.LossOf[edge].Index >= layout.FirstStatusEdge ? new(layout.LossOf[edge].Index - layout.FirstStatusEdge, 0, 0, layout.HeadOf[vertex], Of(factor))
            : Steady(factor * load.TreeFlows[edge], vertex);

        foreach ((int index, Edge edge) in plan.Graph.Edges.Index().Where(edge => edge.Item.Kind != EdgeKind.Shortfall))
        {
            // What a source gives leaves it, and what a pump gives is its flow times the head after it, less that before.
            double lift = edge.Kind == EdgeKind.Device && network.Links[edge.Links[0]].Kind == LinkKind.Pump ? 1 / load.Load.PumpEfficiency : 0;
            foreach ((int vertex, int outwards) in ((int, int)[])[(edge.From, 1), (edge.To, -1)])
            {
                bool isFixed = plan.Graph.IsFixed(vertex);
                double factor = outwards * ((isFixed ? 1 : 0) - lift);
                if (factor != 0 && !(isFixed && load.FixedHeads[vertex] == 0))
                {
                    yield return Along(index, vertex, factor);
                }
            }
        }

        foreach ((int index, Node inflow) in network.Nodes.Index().Where(node => node.Item.Demand < 0 && plan.Graph.Supplied[node.Index]))
        {
            yield return Steady(-inflow.Demand, index);
        }
    }
}
