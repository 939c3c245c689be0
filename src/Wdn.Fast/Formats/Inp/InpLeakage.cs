namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads [LEAKAGE]. As in EPANET, a pipe's leaks stand at the junctions at its ends, and go on while it is closed.</summary>
internal static class InpLeakage
{
    /// <summary>EPANET's 0.6 √(2g) in feet and seconds, for an area in mm².</summary>
    private const double Orifice = 4.8149766e-6;

    /// <summary>Whether EPANET can read a row.</summary>
    public static bool IsSound(InpRow row, Dictionary<string, int> links) =>
        row.Count > 2 && links.ContainsKey(row[0]) && Enumerable.Range(1, 2).All(field => NumberText.TryWithComma(row[field], out double value) && value >= 0);

    public static void Read(InpDocument document, Units units, InpTable<Node> nodes, InpTable<Link> links)
    {
        // A row's figures are for a hundred of the model's lengths, and a later row for a pipe replaces an earlier one.
        Dictionary<string, int> known = document.Count("LEAKAGE") > 0 ? document.Ids("PIPES", "PUMPS", "VALVES") : [];
        Dictionary<int, (double Area, double Expansion)> rates = [];
        foreach (InpRow row in document.Rows("LEAKAGE").Where(row => IsSound(row, known) || GivesLeak(row)))
        {
            if (row.Has(3, "a pipe, a leak area and an expansion") && links.Require(row, 0) is int pipe && links[pipe].Kind == LinkKind.Pipe)
            {
                rates[pipe] = (row.NotNegative(1, "leak area"), row.NotNegative(2, "leak expansion"));
            }
        }

        foreach ((int index, (double area, double expansion)) in rates)
        {
            Link pipe = links[index];
            int[] junctions = [.. new[] { pipe.From, pipe.To }.Where(node => !nodes[node].IsSource)];
            double hundreds = units.Length.FromSi(pipe.Length) / 100 / Math.Max(1, junctions.Length);
            double perArea = Orifice * hundreds * Math.Sqrt(Units.Foot);
            foreach (int junction in junctions)
            {
                Leak others = nodes[junction].Leak;
                nodes[junction] = nodes[junction] with { Leak = new(others.Fixed + perArea * area, others.Growing + perArea * expansion) };
            }
        }
    }

    /// <summary>A faulty row that gives no leak changes nothing, so it only becomes a comment.</summary>
    private static bool GivesLeak(InpRow row) => row.Number(1, "leak area") > 0 || row.Number(2, "leak expansion") > 0;
}
