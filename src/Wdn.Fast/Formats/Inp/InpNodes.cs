namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads the junctions, reservoirs and tanks, with their demands and emitters.</summary>
internal sealed class InpNodes(InpOptions options, InpSeries series)
{
    private readonly Units units = options.Units;
    private readonly InpTable<Node> nodes = new("node");

    public InpTable<Node> Nodes => nodes;

    public InpTanks Storage { get; } = new(options.Units, series);

    public List<Patterned> Demands { get; } = [];

    public List<Patterned> ReservoirHeads { get; } = [];

    public void Read(InpDocument document)
    {
        foreach (InpRow row in document.Rows("JUNCTIONS"))
        {
            Demands.Add(new(nodes.Items.Count, units.Flow.ToSi(row.Number(2, "demand")), series.DemandPattern(row, 3)));
            nodes.Add(row, new(row[0], NodeKind.Junction, units.Length.ToSi(row.Number(1, "elevation"))));
        }

        foreach (InpRow row in document.Rows("RESERVOIRS").Concat(document.Rows("TANKS")))
        {
            nodes.Add(row, ReadSource(row));
        }

        // The rows for a junction replace its own demand.
        List<Patterned> listed = [];
        foreach (InpRow row in document.Rows("DEMANDS").Where(row => row.Has(2, "a junction and a demand")))
        {
            if (nodes.Require(row, 0) is int node && !nodes[node].IsSource)
            {
                listed.Add(new(node, units.Flow.ToSi(row.Number(1, "demand")), series.DemandPattern(row, 2)));
            }
        }

        HashSet<int> replaced = [.. listed.Select(demand => demand.Index)];
        Demands.RemoveAll(demand => demand.Value == 0 || replaced.Contains(demand.Index));
        Demands.AddRange(listed);

        foreach (InpRow row in document.Rows("EMITTERS").Where(row => row.Has(2, "a junction and a coefficient")))
        {
            if (nodes.Require(row, 0) is int node && !nodes[node].IsSource)
            {
                double flow = units.Flow.ToSi(row.NotNegative(1, "emitter coefficient"));
                nodes[node] = nodes[node] with { Emitter = flow / Math.Pow(units.UsualPressure.Size, options.EmitterExponent) };
            }
        }
    }

    /// <summary>As in EPANET, the number of fields tells a reservoir from a tank, whatever the section.</summary>
    private Node ReadSource(InpRow row)
    {
        double ground = row.Number(1, "elevation");
        double elevation = units.Length.ToSi(ground);
        if (row.Count <= 3)
        {
            row.Has(2, "an ID and a head");
            if (series.Pattern(row, 2) is { } pattern)
            {
                ReservoirHeads.Add(new(nodes.Items.Count, elevation, pattern));
            }

            return new(row[0], NodeKind.Reservoir, elevation) { FixedHead = elevation };
        }

        row.Has(6, "an ID, elevation, initial, minimum and maximum level, and diameter");
        double level = row.NotNegative(2, "initial level");
        double lowest = row.NotNegative(3, "minimum level");
        double highest = row.NotNegative(4, "maximum level");
        double diameter = row.NotNegative(5, "diameter");
        bool stores = diameter > 0;
        if (stores && (level < lowest || level > highest))
        {
            row.Error("the initial level must lie between the minimum and the maximum level");
        }

        Storage.Read(row, nodes.Items.Count, new(ground, lowest, highest, diameter));
        return new(row[0], stores ? NodeKind.Tank : NodeKind.Reservoir, elevation)
        {
            FixedHead = elevation + units.Length.ToSi(level),
            IsFull = stores && level >= highest && !row.Is(8, "YES"),
            IsEmpty = stores && level <= lowest,
        };
    }
}
