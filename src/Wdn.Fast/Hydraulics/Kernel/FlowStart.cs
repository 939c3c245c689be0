namespace Wdn.Fast;

/// <summary>
/// What a solve starts from: flows that meet the demands, and each pipe's loss per unit of scaled flow. The first step
/// holds those ratios and solves the linear network that results. For small changes that is Newton's step, and unlike
/// Newton's it stays near the answer when a pipe's resistance changes a thousandfold.
/// </summary>
internal sealed class FlowStart(HydraulicPlan plan)
{
    /// <summary>For each edge.</summary>
    public double[] Flows { get; } = [.. plan.TreeFlows];

    /// <summary>For each edge. A cold start assumes that every pipe loses about a metre.</summary>
    public double[] Ratios { get; } = [.. plan.TreeFlows.Select(_ => 1.0)];

    public DeviceState[] Devices { get; } = [.. plan.Devices.Zip(plan.Layout.Switches[^plan.Devices.Length..], (device, edge) => device.Cold(plan.TreeFlows[edge]))];
}
