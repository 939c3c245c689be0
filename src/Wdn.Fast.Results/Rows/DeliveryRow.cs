namespace Wdn.Fast.Results.Rows;

/// <summary>A <see cref="Delivery"/> in the network's unit of flow.</summary>
/// <param name="Demand">What all customers ask for.</param>
/// <param name="Supplied">What they get.</param>
/// <param name="Leakage">What leaks from all pipes.</param>
/// <param name="Shares">By customer, the share of its demand that is supplied.</param>
/// <param name="Leaks">By junction, for those that have leaks.</param>
internal sealed record DeliveryRow(double Demand, double Supplied, double Leakage, IReadOnlyDictionary<string, double> Shares, IReadOnlyDictionary<string, double> Leaks)
{
    /// <summary>A share that is nearer to the whole than this is rounding.</summary>
    private const double Whole = 1 - 1e-6;

    /// <summary>The customers that get less than their demand, the worst first.</summary>
    internal KeyValuePair<string, double>[] Short => [.. Shares.Where(share => share.Value < Whole).OrderBy(share => share.Value)];

    public static DeliveryRow? Of(Delivery? delivery, Network network)
    {
        if (delivery is null)
        {
            return null;
        }

        Unit unit = network.Units.Flow;
        return new(
            unit.FromSi(delivery.Demand),
            unit.FromSi(delivery.Supplied),
            unit.FromSi(delivery.Leakage),
            network.Nodes.Zip(delivery.Shares).Where(node => node.Second is not null).ToDictionary(node => node.First.Id, node => node.Second!.Value),
            network.Nodes.Zip(delivery.Leaks).Where(node => node.First.Leak.Exists).ToDictionary(node => node.First.Id, node => unit.FromSi(node.Second)));
    }

    /// <summary>Null if no load has such a row.</summary>
    public static TextTable? Table(IEnumerable<(string Name, DeliveryRow? Row)> loads, UnitNames units)
    {
        string[][] rows = [.. loads.Where(load => load.Row is not null).Select(load => load.Row!.Cells(load.Name))];
        string[] columns = ["<Load", $"Demand ({units.Flow})", $"Supplied ({units.Flow})", "Customers short", "Least share", "<At", $"Leakage ({units.Flow})", "Lost"];
        return rows.Length == 0 ? null : new TextTable("Water supplied and lost", columns, rows).WithoutEmptyColumns();
    }

    private string[] Cells(string load)
    {
        KeyValuePair<string, double>[] customers = Short;
        string[] worst = customers is [var (id, share), ..] ? [Show.Whole(customers.Length), Show.Share(share), id] : ["", "", ""];
        string[] lost = Leakage > 0 ? [Show.Fixed(Leakage, 2), Show.Share(Leakage / (Leakage + Supplied))] : ["", ""];
        return [load, Show.Fixed(Demand, 2), Show.Fixed(Supplied, 2), .. worst, .. lost];
    }
}
