using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>How a pair shares its flow.</summary>
/// <param name="Estimated">The estimate of the twin's share, by which another design is seen to have the same pipes there.</param>
/// <param name="OfFirst">The first pipe's true share.</param>
/// <param name="OfTwin">The twin's.</param>
internal readonly record struct Split(double Estimated, double OfFirst, double OfTwin);

/// <summary>
/// What a solve of one load starts from: flows that meet its demands, and each pipe's loss per unit of scaled flow. The
/// first step holds those ratios and solves the linear network that results. For small changes that is Newton's step,
/// and unlike Newton's it stays near the answer when a pipe's resistance changes a thousandfold.
/// </summary>
internal sealed class FlowStart
{
    /// <summary>The cold start.</summary>
    public FlowStart(HydraulicPlan plan, int load)
    {
        Load = load;
        double[] treeFlows = plan.Loads[load].TreeFlows;
        Flows = [.. treeFlows];
        Ratios = [.. treeFlows.Select(_ => 1.0)];
        Devices = [.. plan.Loads[load].Devices.Zip(plan.Loops.DeviceEdges, (device, edge) => device.Cold(treeFlows[edge]))];
        OptionalPipeHeads = new double[plan.Loops.OptionalPipes.Length];
        Splits = new Split[plan.Loops.Pairs.Length];
        Ends = [.. Devices];
        OutletMode ModeOf(int edge) => plan.Graph.Edges[edge].Kind == EdgeKind.Shortfall ? OutletMode.Full : OutletMode.Following;
        Outlets = [.. plan.Loops.Outlets.Select(edge => new OutletState(ModeOf(edge), 0, OutletState.TypicalPressure))];
    }

    public int Load { get; }

    /// <summary>For each edge.</summary>
    public double[] Flows { get; }

    /// <summary>For each edge. A cold start assumes that every pipe loses about a metre.</summary>
    public double[] Ratios { get; }

    /// <summary>For each optional pipe, the head that it holds.</summary>
    public double[] OptionalPipeHeads { get; }

    /// <summary>For each pair. A cold start has no twin in any.</summary>
    public Split[] Splits { get; }

    /// <summary>How far a miss of the regulators' pressures moves other heads, squared.</summary>
    public double SquaredValveGain { get; set; } = 1;

    public DeviceState[] Devices { get; }

    public OutletState[] Outlets { get; }

    /// <summary>The devices as the solve that was captured left them, with what their controls did.</summary>
    public DeviceState[] Ends { get; }
}
