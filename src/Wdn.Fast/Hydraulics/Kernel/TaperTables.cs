using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>A pipe edge as the taper sees it. Its flow is the value in one slot, times a factor, over that in another.</summary>
/// <param name="FlowSlot">Its scaled flow; for a bridge, the constant.</param>
/// <param name="ScaleSlot">Its scale; for a bridge, the constant.</param>
/// <param name="Factor">The direction in which its flow is kept; for a bridge, the flow.</param>
/// <param name="Row">Where its options stand in <see cref="DesignRows"/>.</param>
/// <param name="From">The node that a positive flow leaves.</param>
/// <param name="To">The node that it enters.</param>
internal readonly record struct TaperPipe<T>(int FlowSlot, int ScaleSlot, T Factor, int Row, int From, int To);

/// <summary>The numbers of one load's <see cref="Taper"/>. Diameters are times its weight.</summary>
internal sealed class TaperTables<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Wider than any pipe.</summary>
    public const double Unbounded = 1e4;

    public TaperTables(HydraulicPlan plan, LaneLayout layout, LoadPlan load, int[] pipeEdges)
    {
        SizingProblem problem = plan.Problem;
        TaperPipe<T> Describe(int index)
        {
            Edge edge = plan.Graph.Edges[index];
            Link link = problem.Network.Links[edge.Links[0]];
            int row = DesignRows.Offset(edge.Decision);
            return layout.RecordOf(index) is int record
                ? new(record + LaneLayout.ScaledFlow, record + LaneLayout.Scale, T.CreateTruncating(layout.LossOf[index].Sign), row, link.From, link.To)
                : new(layout.One, layout.One, T.CreateTruncating(load.TreeFlows[index]), row, link.From, link.To);
        }

        Feeds = new([.. pipeEdges.Select(Describe)]);
        FeedWidths = new(pipeEdges.Length, problem.MostOptions);
        List<(int Edge, int Link)> limited = [];
        foreach ((int position, int index) in pipeEdges.Index())
        {
            Edge edge = plan.Graph.Edges[index];
            for (int option = 0; option < plan.Sizing.Options(edge); option++)
            {
                FeedWidths.Set(position, option, Taper.Weight * edge.Links.Max(link => plan.Sizing.BoreOf(link, option).Diameter));
            }

            IEnumerable<int> decided = edge.Links.Where(link => problem.DecisionOf(link) >= 0);
            limited.AddRange(decided.Where(link => double.IsFinite(load.Load.Pipes[link].Taper)).Select(link => (index, link)));
        }

        LimitedLinks = [.. limited.Select(pipe => pipe.Link)];
        Limits = new([.. limited.Select(pipe => Describe(pipe.Edge))]);
        NeededWidths = new(limited.Count, problem.MostOptions);
        Shares = new(limited.Count, problem.MostOptions);
        foreach ((int position, (int edge, int link)) in limited.Index())
        {
            for (int option = 0; option < plan.Sizing.Options(plan.Graph.Edges[edge]); option++)
            {
                PipeWork work = problem.WorkOn(link, option);
                double needed = work.Bore.Diameter - load.Load.Pipes[link].Taper - Taper.Tolerance;
                NeededWidths.Set(position, option, work.Option.LaysPipe ? Taper.Weight * needed : -Unbounded);
                Shares.Set(position, option, plan.Sizing.Share(plan.Graph.Edges[edge], link, option));
            }
        }

        NodeWidths = new([.. Taper.FreeNodes(load.Load.Network).Select(isFree => T.CreateTruncating(isFree ? Unbounded : 0))]);
    }

    /// <summary>For each node, the width that feeds it before any pipe does.</summary>
    public Aligned<T> NodeWidths { get; }

    /// <summary>Every pipe edge.</summary>
    public Aligned<TaperPipe<T>> Feeds { get; }

    /// <summary>For each of <see cref="Feeds"/>, its widest pipe.</summary>
    public OptionTables<T> FeedWidths { get; }

    /// <summary>The pipes that must taper.</summary>
    public int[] LimitedLinks { get; }

    /// <summary>The edge of each pipe that must taper.</summary>
    public Aligned<TaperPipe<T>> Limits { get; }

    /// <summary>For each of <see cref="Limits"/>, the width that must feed it.</summary>
    public OptionTables<T> NeededWidths { get; }

    /// <summary>For each of <see cref="Limits"/>, the pipe's part of its edge's flow.</summary>
    public OptionTables<T> Shares { get; }
}
