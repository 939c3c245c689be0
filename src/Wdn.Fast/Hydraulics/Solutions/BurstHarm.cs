using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Hydraulics.Solutions;

/// <summary>Whom a burst affects.</summary>
/// <param name="CutOff">The IDs of the customers that no design could reach.</param>
/// <param name="CustomersShort">How many of the others have too little pressure, or no supply.</param>
/// <param name="Demand">What both would draw, in m³/s.</param>
/// <param name="Unsupplied">One of the others that has no supply; null if there is none.</param>
internal sealed record BurstHarm(IReadOnlyList<string> CutOff, int CustomersShort, double Demand, int? Unsupplied)
{
    public static BurstHarm None { get; } = new([], 0, 0, null);

    /// <param name="family">The bursts.</param>
    /// <param name="burst">One of them.</param>
    /// <param name="network">The network with the demands of its time.</param>
    /// <param name="state">Its solution; null if no customer can be short in it, or if it has none.</param>
    public static BurstHarm Of(IncidentFamily family, Incident burst, Network network, ISolvedState? state)
    {
        int[] cutOff = Array.FindAll(burst.CutOff, node => family.Customers[node]);
        int[] tooLow = state is null ? [] : [.. family.CustomersIn(burst).Where(node => state.HeadAt(node) - network.Nodes[node].Elevation < burst.Pressure)];
        double demand = cutOff.Concat(tooLow).Sum(node => Math.Max(0, network.Nodes[node].Demand));
        int? unsupplied = tooLow.Where(node => double.IsInfinity(state!.HeadAt(node))).Cast<int?>().FirstOrDefault();
        return new([.. cutOff.Select(node => network.Nodes[node].Id)], tooLow.Length, demand, unsupplied);
    }
}
