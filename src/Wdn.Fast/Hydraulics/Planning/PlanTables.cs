using System.Numerics;

namespace Wdn.Fast;

internal readonly record struct HeadStep<T>(int Parent, int Loss, T Sign);

internal readonly record struct HeadLimit<T>(int Slot, T Head);

/// <summary>A plan's numbers in one precision, in the order in which the passes read them.</summary>
internal sealed class PlanTables<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double LargestEntry = 1e30;

    private readonly HydraulicPlan plan;

    public unsafe PlanTables(HydraulicPlan plan)
    {
        this.plan = plan;
        (Problem problem, LaneLayout layout) = (plan.Problem, plan.Layout);
        Sizes = Math.Max(1, problem.Sizes.Count);
        Stride = (Sizes * sizeof(T) + 63) / 64 * 64 / sizeof(T);
        LawConstants = plan.Law.Constants<T>();
        StrandLengths = new([.. layout.Strands.Select(strand => strand.Edges.Length)]);

        int[] pipes = [.. layout.LoopedPipes.Select(pipe => pipe.Index), .. layout.Bridges];
        Rows = new([.. pipes.Select(edge => DesignRows.Offset(plan.Graph.Edges[edge].Decision))]);
        Coefficients = new((long)layout.LoopedPipes.Length * plan.Law.CoefficientCount * Stride);
        BridgeLosses = new((long)layout.Bridges.Length * Stride);
        Velocities = new(double.IsFinite(problem.MaxVelocity) ? (long)pipes.Length * Stride : 0);
        IsInRange = FillPipeTables(pipes);

        HeadSteps = new([.. plan.Tree.Select(step =>
            new HeadStep<T>(layout.HeadOf[plan.Adjacency.Origin(step)], layout.LossOf[step.Index].Index, Of(-step.Sign * layout.LossOf[step.Index].Sign)))]);
        MinHeads = HeadLimits(limits => limits.Minimum);
        MaxHeads = HeadLimits(limits => limits.Maximum);
    }

    public int Sizes { get; }

    /// <summary>The length of a table over the sizes, padded to whole cache lines.</summary>
    public int Stride { get; }

    /// <summary>Whether every scaled flow stays within what float lanes can take.</summary>
    public bool IsInRange { get; }

    public Aligned<T> LawConstants { get; }

    public Aligned<int> StrandLengths { get; }

    /// <summary>For the looped pipes and then the bridges, where the sizes stand in <see cref="DesignRows"/>.</summary>
    public Aligned<int> Rows { get; }

    /// <summary>For each looped pipe, a table for each coefficient.</summary>
    public Aligned<T> Coefficients { get; }

    public Aligned<T> BridgeLosses { get; }

    /// <summary>Velocity per unit of y for the looped pipes, then the bridges' velocity. Empty without a limit.</summary>
    public Aligned<T> Velocities { get; }

    public Aligned<HeadStep<T>> HeadSteps { get; }

    public Aligned<HeadLimit<T>> MinHeads { get; }

    public Aligned<HeadLimit<T>> MaxHeads { get; }

    private static T Of(double value) => T.CreateTruncating(typeof(T) == typeof(float) ? Math.Clamp(value, -LargestEntry, LargestEntry) : value);

    private unsafe bool FillPipeTables(int[] pipes)
    {
        (int looped, int count) = (plan.Layout.LoopedPipes.Length, plan.Law.CoefficientCount);
        double totalDemand = plan.Problem.Network.Nodes.Sum(node => Math.Abs(node.Demand)), largestScale = 0;
        double[] values = new double[PipeLaw.MaxCoefficients];
        for (long pipe = 0; pipe < pipes.Length; pipe++)
        {
            (Edge edge, double flow) = (plan.Graph.Edges[pipes[pipe]], plan.TreeFlows[pipes[pipe]]);
            for (int size = 0; size < (edge.Decision < 0 ? 1 : Sizes); size++)
            {
                plan.Coefficients(edge, size, values);
                if (pipe < looped)
                {
                    largestScale = Math.Max(largestScale, values[0]);
                    for (int coefficient = 0; coefficient < count; coefficient++)
                    {
                        Coefficients.Start[(pipe * count + coefficient) * Stride + size] = Of(values[coefficient]);
                    }
                }
                else
                {
                    BridgeLosses.Start[(pipe - looped) * Stride + size] = Of(plan.Law.Loss(values, flow));
                }

                if (Velocities.Length > 0)
                {
                    Velocities.Start[pipe * Stride + size] = Of(plan.VelocityPerFlow(edge, size) * (pipe < looped ? 1 / values[0] : Math.Abs(flow)));
                }
            }
        }

        // No pipe carries more than the demand that its source supplies, and in a large network each source supplies a part.
        return largestScale * Math.Min(totalDemand, plan.TreeFlows.DefaultIfEmpty().Max(Math.Abs)) < PowerTable.SingleLimit;
    }

    private Aligned<HeadLimit<T>> HeadLimits(Func<PressureLimits, double> pressure) => new(
    [
        .. plan.Problem.Limits
            .Select((limits, node) => (Slot: plan.Layout.HeadOf[node], Head: plan.Problem.Network.Nodes[node].Elevation + pressure(limits) - plan.Datum))
            .Where(limit => limit.Slot >= 0 && double.IsFinite(limit.Head))
            .OrderBy(limit => limit.Slot)
            .Select(limit => new HeadLimit<T>(limit.Slot, Of(limit.Head))),
    ]);
}
