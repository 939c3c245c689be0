using Wdn.Fast.Hydraulics.Laws;

namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>
/// All that is worked out once for a problem, whatever solves it: one topology, and beside it a little for each load.
/// Shared by all threads.
/// </summary>
internal sealed class HydraulicPlan
{
    public HydraulicPlan(SizingProblem problem)
    {
        Problem = problem;
        Datum = problem.Loads.Max(load => load.Network.Nodes.Max(node => node.FixedHead)) ?? 0;
        Law = new(problem.Network, problem.Law);
        Sizing = new(problem, Law);
        Graph = new(problem, Sizing);
        Tree = new(Graph, problem.Network);
        Loops = new(Graph, Tree);
        Factor = new(Loops.Elimination, Loops.AllSeries);
        Loads = [.. problem.Loads.Select(load => new LoadPlan(load, Graph, Tree, Loops, Datum))];
        LoadPlan PlanOf(Scenario scenario) =>
            scenario is IncidentFamily family ? new(family.WithLimits(problem.Loads[scenario.Load]), Graph, Tree, Loops, Datum) : Loads[scenario.Load];
        Scenarios = [.. problem.Scenarios.Select(PlanOf)];
        Regulation = new(Graph, Tree, Loops, Factor, Loads[0].Devices);
        HasControls = problem.Network.Controls.Count > 0;
    }

    public SizingProblem Problem { get; }

    /// <summary>The highest source. Heads are kept relative to it, so that altitude costs no digits.</summary>
    public double Datum { get; }

    public PipeLaw Law { get; }

    public PipeSizing Sizing { get; }

    public FlowGraph Graph { get; }

    public SupplyTree Tree { get; }

    public LoopPlan Loops { get; }

    public FactorPlan Factor { get; }

    public LoadPlan[] Loads { get; }

    /// <summary>For each scenario, its load with its limits.</summary>
    public LoadPlan[] Scenarios { get; }

    public RegulationPlan Regulation { get; }

    /// <summary>Whether any control looks at a junction's pressure.</summary>
    public bool HasControls { get; }

    public Zones Zones => field ??= new(Graph);
}
