using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Proofs.Relaxing;

/// <summary>
/// What both methods of proof work on: one load, with each pendant tree folded into its root. It leaves out the other loads and
/// some limits, so every feasible design is feasible here too. A bound on its cost is therefore a bound on the problem's.
/// </summary>
internal sealed class Relaxation
{
    private readonly int[] nodeOf, vertexOf;

    /// <summary>The decisions that have no pipe here, and of which only the price counts.</summary>
    private readonly int[] looseDecisions;

    /// <param name="plan">The problem at time zero.</param>
    /// <param name="scenario">See <see cref="Scenario"/>.</param>
    public Relaxation(HydraulicPlan plan, int scenario)
    {
        Problem = plan.Problem;
        Load? load = scenario < 0 ? null : Problem.SteadyLoad(scenario);
        GravityNetwork whole = load is null ? GravityNetwork.None : GravityNetwork.Of(plan, load);
        Scenario = whole == GravityNetwork.None ? -1 : scenario;
        Options = new(Problem);
        Trees = new(whole, Options);

        nodeOf = [.. Enumerable.Range(0, whole.Vertices.Length).Where(node => !Trees.IsFolded[node])];
        vertexOf = [.. whole.Vertices.Select((_, node) => Array.BinarySearch(nodeOf, node))];
        Vertices = [.. nodeOf.Select(node => whole.Vertices[node] with { Demand = whole.Vertices[node].IsSource ? 0 : Trees.Demands[node] })];
        Pipes = [.. whole.Pipes.Select(pipe => pipe with { From = vertexOf[pipe.From], To = vertexOf[pipe.To] }).Where(pipe => pipe is { From: >= 0, To: >= 0 })];
        HasInflows = whole.Vertices.Any(vertex => vertex.Demand < 0);
        TreeCosts = [.. nodeOf.Select(node => Trees.CostOf(node, Options))];
        looseDecisions = [.. Enumerable.Range(0, Problem.Decisions.Count).Except(whole.Pipes.Select(pipe => pipe.Decision))];

        ILookup<int, Signed> ends = Pipes.SelectMany((pipe, index) => ((int Vertex, Signed Pipe)[])[(pipe.From, new(index, -1)), (pipe.To, new(index, 1))]).ToLookup(end => end.Vertex, end => end.Pipe);
        PipesAt = [.. Vertices.Select((_, vertex) => ends[vertex].ToArray())];
    }

    public SizingProblem Problem { get; }

    /// <summary>The number of its load or incident, as <see cref="SizingProblem.SteadyLoad"/> takes it. It is -1 if it has no hydraulics at all.</summary>
    public int Scenario { get; }

    /// <summary>All that a search may choose.</summary>
    public OptionSet Options { get; }

    /// <summary>The nodes that are left, in their order. Each has the demands of its tree too.</summary>
    public Vertex[] Vertices { get; }

    /// <summary>The pipes that are left, between those vertices.</summary>
    public Pipe[] Pipes { get; }

    /// <summary>For each vertex, its pipes. The sign is positive where a pipe's flow enters.</summary>
    public Signed[][] PipesAt { get; }

    /// <summary>For each vertex, the cost of its tree under all options.</summary>
    public StepFunction[] TreeCosts { get; }

    public PendantTrees Trees { get; }

    public bool HasInflows { get; }

    public int NodeOf(int vertex) => nodeOf[vertex];

    /// <summary>The vertices in whose trees a decision has a pipe.</summary>
    public IEnumerable<int> RootsOf(int decision) => Trees.RootsOf(decision).Select(node => vertexOf[node]);

    /// <summary>The least price of the decisions that have no pipe here.</summary>
    public double LoosePrice(OptionSet options)
    {
        double sum = 0;
        foreach (int decision in looseDecisions)
        {
            sum += options.LeastPrice(decision);
        }

        return sum;
    }

    /// <summary>The price of a pipe's cheapest option that is left.</summary>
    public static double LeastPrice(Pipe pipe, OptionSet options) =>
        pipe.Decision < 0 ? 0 : options.Cheapest(pipe.Decision) is >= 0 and int option ? pipe.Choices[option].Price : double.PositiveInfinity;
}
