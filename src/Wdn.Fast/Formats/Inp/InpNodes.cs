namespace Wdn.Fast;

/// <summary>Reads the junctions, reservoirs and tanks, with their demands and emitters.</summary>
internal static class InpNodes
{
    public static InpTable<Node> Read(InpDocument document, InpOptions options, InpSeries series)
    {
        Units units = options.Units;
        var nodes = new InpTable<Node>("node");
        foreach (InpRow row in document.Rows("JUNCTIONS"))
        {
            double demand = units.Flow.ToSi(row.Number(2, "demand")) * series.DemandMultiplier(row, 3);
            nodes.Add(row, new(row[0], NodeKind.Junction, units.Length.ToSi(row.Number(1, "elevation"))) { Demand = demand });
        }

        foreach (InpRow row in document.Rows("RESERVOIRS").Concat(document.Rows("TANKS")))
        {
            nodes.Add(row, ReadSource(row, units, series));
        }

        // The first row for a junction replaces its own demand, and further rows add to it.
        HashSet<int> replaced = [];
        foreach (InpRow row in document.Rows("DEMANDS").Where(row => row.Has(2, "a junction and a demand")))
        {
            if (nodes.Require(row, 0) is int node && !nodes[node].IsSource)
            {
                double demand = units.Flow.ToSi(row.Number(1, "demand")) * series.DemandMultiplier(row, 2);
                nodes[node] = nodes[node] with { Demand = demand + (replaced.Add(node) ? 0 : nodes[node].Demand) };
            }
        }

        foreach (InpRow row in document.Rows("EMITTERS").Where(row => row.Has(2, "a junction and a coefficient")))
        {
            if (nodes.Require(row, 0) is int node && !nodes[node].IsSource)
            {
                double flow = units.Flow.ToSi(row.NotNegative(1, "emitter coefficient"));
                nodes[node] = nodes[node] with { Emitter = flow / Math.Pow(units.UsualPressure.Size, options.EmitterExponent) };
            }
        }

        return nodes;
    }

    /// <summary>As in EPANET, the number of fields tells a reservoir from a tank, whatever the section.</summary>
    private static Node ReadSource(InpRow row, Units units, InpSeries series)
    {
        double elevation = units.Length.ToSi(row.Number(1, "elevation"));
        if (row.Count <= 3)
        {
            row.Has(2, "an ID and a head");
            return new(row[0], NodeKind.Reservoir, elevation) { FixedHead = elevation * (series.Multiplier(row, 2) ?? 1) };
        }

        row.Has(6, "an ID, elevation, initial, minimum and maximum level, and diameter");
        (double level, double lowest, double highest) =
            (row.NotNegative(2, "initial level"), row.NotNegative(3, "minimum level"), row.NotNegative(4, "maximum level"));
        bool stores = row.NotNegative(5, "diameter") > 0 || row[7] is not ("" or "*");
        if (stores && (level < lowest || level > highest))
        {
            row.Error("the initial level must lie between the minimum and the maximum level");
        }

        return new(row[0], stores ? NodeKind.Tank : NodeKind.Reservoir, elevation)
        {
            FixedHead = elevation + units.Length.ToSi(level),
            IsFull = stores && level >= highest && !row.Is(8, "YES"),
            IsEmpty = stores && level <= lowest,
        };
    }
}
