namespace Wdn.Fast.Hydraulics.Devices;

/// <summary>The heads of one solution, as controls see them.</summary>
internal interface INodeHeads
{
    /// <summary>NaN for a node that no link can reach.</summary>
    double At(int node);
}
