namespace Wdn.Fast;

/// <summary>A kind of limit.</summary>
public enum LimitKind
{
    /// <summary>A node's lowest pressure, in m.</summary>
    MinPressure,

    /// <summary>A node's highest pressure, in m.</summary>
    MaxPressure,

    /// <summary>A pipe's highest velocity, in m/s.</summary>
    MaxVelocity,

    /// <summary>A node's demand in m³/s, of which none arrives because the node is cut off.</summary>
    Supply,
}

/// <summary>One limit at one node or pipe, in SI units.</summary>
/// <param name="Kind">Which limit.</param>
/// <param name="Id">The node or pipe.</param>
/// <param name="Limit">What is allowed or needed.</param>
/// <param name="Value">What the design gives.</param>
public readonly record struct LimitCheck(LimitKind Kind, string Id, double Limit, double Value)
{
    /// <summary>The room that is left; negative if the limit is missed.</summary>
    public double Margin => Kind is LimitKind.MinPressure or LimitKind.Supply ? Value - Limit : Limit - Value;
}

/// <summary>One design, solved in double precision, in SI units.</summary>
public sealed class Solution
{
    /// <summary>The sum of misses that is put down to rounding.</summary>
    internal const double Tolerance = 1e-9;

    private Solution(Problem problem, byte[] design, double[] heads, double[] flows, double violation)
    {
        (Problem, Design, Cost, Flows, Violation) = (problem, design, problem.Cost(design), flows, violation);
        Heads = [.. heads.Select(head => double.IsFinite(head) ? head : (double?)null)];
        Diameters = problem.Diameters(design);
        Checks = [.. Check().OrderBy(check => check.Kind != LimitKind.Supply).ThenBy(check => check.Margin)];
    }

    /// <summary>The size of each sized pipe.</summary>
    public IReadOnlyList<byte> Design { get; }

    /// <summary>The price of the sized pipes.</summary>
    public double Cost { get; }

    /// <summary>Whether the hydraulics converged. If not, there are no heads.</summary>
    public bool Converged => double.IsFinite(Violation);

    /// <summary>Whether the hydraulics converged and every limit is met.</summary>
    public bool Feasible => Violation <= Tolerance;

    /// <summary>Each node's head; null where it is cut off.</summary>
    public IReadOnlyList<double?> Heads { get; }

    /// <summary>Each link's flow.</summary>
    public IReadOnlyList<double> Flows { get; }

    /// <summary>Every limit, the tightest first.</summary>
    public IReadOnlyList<LimitCheck> Checks { get; }

    internal Problem Problem { get; }

    internal double Violation { get; }

    /// <summary>Each link's diameter.</summary>
    internal IReadOnlyList<double> Diameters { get; }

    internal IEnumerable<LimitCheck> Missed => Checks.Where(check => check.Margin < 0);

    internal static unsafe Solution Of(Problem problem, ReadOnlySpan<byte> design, SimdTarget target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(design.Length, problem.SizedPipes.Count);
        HydraulicPlan plan = problem.Plan;
        var rows = new DesignRows(design.Length);
        fixed (byte* sizes = design)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(rows.Load(sizes, 1), Math.Max(1, problem.Sizes.Count), nameof(design));
        }

        LaneSolver solver = LaneSolver.Create(plan, new(target, Precision.Full));
        double* violations = stackalloc double[DesignRows.Width];
        double[] heads = [.. problem.Network.Nodes.Select(_ => double.NaN)], flows = new double[problem.Network.Links.Count];
        bool converged = solver.Solve(rows.Start, violations) == 0;
        if (converged)
        {
            var state = new FlowStart(plan);
            solver.ReadHeads(0, heads);
            solver.Capture(0, state);
            LinkFlows(plan, design, state.Flows, flows);
        }

        GC.KeepAlive(rows);
        return new(problem, design.ToArray(), heads, flows, converged ? violations[0] : double.PositiveInfinity);
    }

    internal double? Pressure(int node) => Heads[node] - Problem.Network.Nodes[node].Elevation;

    /// <summary>The distance to the nearer pressure limit; null where a node has no head or no limit.</summary>
    internal double? PressureMargin(int node) =>
        Pressure(node) is double pressure && Math.Min(pressure - Problem.Limits[node].Minimum, Problem.Limits[node].Maximum - pressure) is double margin && double.IsFinite(margin) ? margin : null;

    internal double Velocity(int link) => Diameters[link] > 0 ? Math.Abs(Flows[link]) / PipeLaw.Area(Diameters[link]) : 0;

    private static void LinkFlows(HydraulicPlan plan, ReadOnlySpan<byte> design, double[] edgeFlows, double[] flows)
    {
        IReadOnlyList<Link> links = plan.Problem.Network.Links;
        foreach ((int index, Edge edge) in plan.Graph.Edges.Index())
        {
            int size = edge.Decision < 0 ? 0 : design[edge.Decision];
            foreach ((int member, int link) in edge.Links.Index())
            {
                bool absent = Math.Abs(edgeFlows[index]) < 1e-14 || (links[link].Kind == LinkKind.Pipe && plan.Graph.Diameter(edge, member, size) == 0);
                flows[link] = absent ? 0 : edgeFlows[index] * plan.Share(edge, member, size) * (links[link].From == links[edge.Links[0]].From ? 1 : -1);
            }
        }
    }

    private IEnumerable<LimitCheck> Check()
    {
        foreach ((int index, Node node) in Problem.Network.Nodes.Index().Where(_ => Converged))
        {
            PressureLimits limits = Problem.Limits[index];
            if (Pressure(index) is not double pressure)
            {
                if (node.Demand != 0)
                {
                    yield return new(LimitKind.Supply, node.Id, Math.Abs(node.Demand), 0);
                }

                continue;
            }

            if (double.IsFinite(limits.Minimum))
            {
                yield return new(LimitKind.MinPressure, node.Id, limits.Minimum, pressure);
            }

            if (double.IsFinite(limits.Maximum))
            {
                yield return new(LimitKind.MaxPressure, node.Id, limits.Maximum, pressure);
            }
        }

        foreach ((int index, Link link) in Problem.Network.Links.Index().Where(link => Converged && link.Item.Kind == LinkKind.Pipe && double.IsFinite(Problem.MaxVelocity)))
        {
            yield return new(LimitKind.MaxVelocity, link.Id, Problem.MaxVelocity, Velocity(index));
        }
    }
}
