namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>A PRV or PSV, with the way from a source to the node whose pressure it holds.</summary>
/// <param name="Device">Its index among the devices.</param>
/// <param name="RaisesHead">Whether it is a PSV.</param>
/// <param name="BranchStep">For a PRV that is the only way to the nodes behind it, its place among the tree's steps; else -1.</param>
/// <param name="Loops">The loops through the valve.</param>
/// <param name="Path">The series on the tree's way to the regulated node.</param>
/// <param name="Crossed">The loops through those series.</param>
/// <param name="Upstream">The regulators on that way.</param>
internal sealed record Regulator(int Device, bool RaisesHead, int BranchStep, Signed[] Loops, Signed[] Path, int[] Crossed, Signed[] Upstream)
{
    public bool IsOnBranch => BranchStep >= 0;
}
