using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

internal readonly record struct HeadLimit<T>(int Slot, T Head);

/// <summary>A limit on a pipe, whose excess is |the value in a slot| × a factor for its option + the negated limit.</summary>
/// <param name="Slot">Among the edges' slots.</param>
/// <param name="Row">Where its options stand in <see cref="DesignRows"/>.</param>
/// <param name="NegatedLimit">Minus what is allowed.</param>
internal readonly record struct PipeLimit<T>(int Slot, int Row, T NegatedLimit);

/// <summary>One limit at one place.</summary>
/// <param name="Kind">Which limit.</param>
/// <param name="Place">The index of its node or link; -1 if it holds at no one place.</param>
internal readonly record struct Constraint(LimitKind Kind, int Place = -1);

internal static class LoadTables
{
    /// <summary>The room that a row of excesses reports when it has nothing to say, so that it never looks like binding.</summary>
    public const double Room = 1e3;
}

/// <summary>The numbers of one load, in one precision.</summary>
internal sealed class LoadTables<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double MetresPerKilometre = 1000;

    private readonly Lazy<ResilienceTables<T>> resilience;

    public LoadTables(HydraulicPlan plan, LaneLayout layout, LoadPlan load)
    {
        BridgeLosses = layout.BridgesHaveRecords ? default : LossesOfBridges(plan, load);
        BridgeFlows = new([.. plan.Loops.Bridges.Where(_ => layout.BridgesHaveRecords).Select(bridge => T.CreateTruncating(load.TreeFlows[bridge]))]);
        MinHeads = HeadLimits(plan, layout, load.Load, LimitKind.MinPressure);
        MaxHeads = HeadLimits(plan, layout, load.Load, LimitKind.MaxPressure);

        int[] pipeEdges = [.. plan.Loops.LoopedPipes.Select(pipe => pipe.Index), .. plan.Loops.Bridges];
        List<LimitSource> sources = [.. pipeEdges.SelectMany(edge => LimitsOn(edge, plan, layout, load))];
        PipeLimits = new(sources.Count);
        PipeFactors = new(sources.Count, plan.Problem.MostOptions);
        foreach ((int index, LimitSource source) in sources.Index())
        {
            PipeLimits[index] = new(source.Slot, DesignRows.Offset(source.Edge.Decision), OptionTables<T>.Narrow(-source.Limit));
            for (int option = 0; option < plan.Sizing.Options(source.Edge); option++)
            {
                PipeFactors.Set(index, option, source.Factor(option));
            }
        }

        bool tapers = load.Load.Pipes.Any(limits => double.IsFinite(limits.Taper));
        Taper = tapers ? new(plan, layout, load, pipeEdges) : null;
        Classes = plan.Problem.RatedLinks.Any() ? new(plan, layout, load.Load.Network) : null;
        resilience = new(() => new(plan, layout, load));
        MinResilience = load.Load.MinResilience;
        Constraints.AddRange(sources.Select(source => source.Constraint));
        Constraints.AddRange(Classes?.Links.Select(link => new Constraint(LimitKind.PressureClass, link)) ?? []);
        Constraints.AddRange(Taper?.LimitedLinks.Select(link => new Constraint(LimitKind.Taper, link)) ?? []);
        Constraints.AddRange(MinResilience is null ? [] : [new(LimitKind.MinResilience)]);
    }

    /// <summary>A bridge's flow is fixed, so its loss is a table over the options.</summary>
    public OptionTables<T> BridgeLosses { get; }

    /// <summary>In place of those tables, where the bridges have records.</summary>
    public Aligned<T> BridgeFlows { get; }

    public Aligned<HeadLimit<T>> MinHeads { get; }

    public Aligned<HeadLimit<T>> MaxHeads { get; }

    /// <summary>The limits on velocity and on head loss per length.</summary>
    public Aligned<PipeLimit<T>> PipeLimits { get; }

    /// <summary>A table for each of <see cref="PipeLimits"/>.</summary>
    public OptionTables<T> PipeFactors { get; }

    public ClassTables<T>? Classes { get; }

    public TaperTables<T>? Taper { get; }

    /// <summary>Made on first use, since most searches have none for it.</summary>
    public ResilienceTables<T> Resilience => resilience.Value;

    public double? MinResilience { get; }

    /// <summary>What each row of the load's excesses stands for. The first is the supply of all its customers.</summary>
    public List<Constraint> Constraints { get; } = [new(LimitKind.Supply)];

    public int Rows => Constraints.Count;

    private static OptionTables<T> LossesOfBridges(HydraulicPlan plan, LoadPlan load)
    {
        var losses = new OptionTables<T>(plan.Loops.Bridges.Length, plan.Problem.MostOptions);
        double[] coefficients = new double[PipeLaw.MaxCoefficients];
        foreach ((int position, int bridge) in plan.Loops.Bridges.Index())
        {
            Edge edge = plan.Graph.Edges[bridge];
            for (int option = 0; option < plan.Sizing.Options(edge); option++)
            {
                plan.Sizing.Coefficients(edge, option, coefficients);
                losses.Set(position, option, plan.Law.Loss(coefficients, load.TreeFlows[bridge]));
            }
        }

        return losses;
    }

    private Aligned<HeadLimit<T>> HeadLimits(HydraulicPlan plan, LaneLayout layout, Load load, LimitKind kind)
    {
        double Pressure(int node) => kind == LimitKind.MinPressure ? load.Pressures[node].Minimum : load.Pressures[node].Maximum;
        double Head(int node) => load.Network.Nodes[node].Elevation + Pressure(node) - plan.Datum;
        bool IsLimited(int node) => layout.HeadOf[node] != layout.NoHead && double.IsFinite(Head(node));
        int[] nodes = [.. Enumerable.Range(0, load.Pressures.Count).Where(IsLimited).OrderBy(node => layout.HeadOf[node])];
        Constraints.AddRange(nodes.Select(node => new Constraint(kind, node)));
        return new([.. nodes.Select(node => new HeadLimit<T>(layout.HeadOf[node], OptionTables<T>.Narrow(Head(node))))]);
    }

    /// <summary>Each of the links that are folded into an edge has limits of its own.</summary>
    private static IEnumerable<LimitSource> LimitsOn(int index, HydraulicPlan plan, LaneLayout layout, LoadPlan load)
    {
        Edge edge = plan.Graph.Edges[index];
        int? record = layout.RecordOf(index);
        foreach (int link in edge.Links)
        {
            PipeLimits limits = load.Load.Pipes[link];
            if (double.IsFinite(limits.MaxVelocity))
            {
                double[] coefficients = new double[PipeLaw.MaxCoefficients];
                double Velocity(int option)
                {
                    plan.Sizing.Coefficients(edge, option, coefficients);
                    double flowPerValue = record is null ? Math.Abs(load.TreeFlows[index]) : 1 / coefficients[0];
                    return plan.Sizing.VelocityPerFlow(edge, link, option) * flowPerValue;
                }

                // Each pipe of a pair has a scaled flow of its own.
                double VelocityInPair(int option)
                {
                    Bore bore = plan.Sizing.BoreOf(link, option);
                    return bore.IsAbsent ? 0 : 1 / (plan.Law.Scale(load.Load.Network.Links[link], bore) * bore.Area);
                }

                int? own = edge.IsPair && link == edge.Links[1] ? layout.PairOf(index) + LaneLayout.TwinRecord : record;
                yield return new(new(LimitKind.MaxVelocity, link), edge, own + LaneLayout.ScaledFlow ?? layout.One, limits.MaxVelocity, edge.IsPair ? VelocityInPair : Velocity);
            }

            if (double.IsFinite(limits.MaxHeadLoss))
            {
                double perLength = MetresPerKilometre / load.Load.Network.Links[link].Length;
                double Gradient(int option) => plan.Sizing.BoreOf(link, option).IsAbsent ? 0 : perLength;
                yield return new(new(LimitKind.MaxHeadLoss, link), edge, layout.LossOf[index].Index, limits.MaxHeadLoss, Gradient);
            }
        }
    }

    private sealed record LimitSource(Constraint Constraint, Edge Edge, int Slot, double Limit, Func<int, double> Factor);
}
