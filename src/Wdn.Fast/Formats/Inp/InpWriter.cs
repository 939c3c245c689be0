using System.Globalization;
using System.Text;

namespace Wdn.Fast;

/// <summary>Writes a design as an EPANET model.</summary>
internal static class InpWriter
{
    /// <summary>The model's own file with only the sized pipes changed, in its own encoding; for a built-in problem, a whole model.</summary>
    public static byte[] Bytes(Problem problem, ReadOnlySpan<byte> design) =>
        problem.Network.Source?.Encode(Text(problem, design)) ?? Encoding.UTF8.GetBytes(Text(problem, design));

    public static string Text(Problem problem, ReadOnlySpan<byte> design)
    {
        Network network = problem.Network;
        double[] diameters = problem.Diameters(design);
        TextFile file = network.Source ?? new("", Compose(network), Encoding.UTF8, [], "");
        var document = new InpDocument(file, new());
        Dictionary<string, int> sized = problem.SizedPipes.ToDictionary(link => network.Links[link].Id);
        HashSet<string> absent = [.. sized.Keys.Where(id => diameters[sized[id]] == 0)];
        List<(Range Where, string Text)> edits = [];
        foreach (InpRow row in document.Rows("PIPES").Where(row => sized.ContainsKey(row[0])))
        {
            Link pipe = network.Links[sized[row[0]]];
            if (absent.Contains(pipe.Id))
            {
                edits.Add(Close(row, pipe, network));
            }
            else if (Math.Abs(diameters[sized[pipe.Id]] - pipe.Diameter) > 1e-12)
            {
                string diameter = NumberText.Write(network.Units.Diameter.FromSi(diameters[sized[pipe.Id]]));
                edits.Add(row.Count > 4 ? (row.ExtentOf(4), diameter) : Append(row, [.. Fields(pipe, network)[row.Count..4], diameter]));
            }
        }

        // A later line must not reopen a pipe that is not built.
        edits.AddRange(document.Rows("STATUS").Where(row => row.Count == 2 && absent.Contains(row[0])).Select(row => (row.ExtentOf(1), "Closed")));
        edits.AddRange(document.Rows("CONTROLS").Where(row => absent.Contains(row[1]) && !row.Is(2, "CLOSED")).Select(row => (row.ExtentOf(2), "Closed")));

        var text = new StringBuilder(file.Text.Length);
        int done = 0;
        foreach ((Range where, string replacement) in edits.OrderBy(edit => edit.Where.Start.Value))
        {
            text.Append(file.Text.AsSpan(done..where.Start)).Append(replacement);
            done = where.End.Value;
        }

        return text.Append(file.Text.AsSpan(done)).ToString();
    }

    /// <summary>EPANET refuses a diameter of zero, so "no pipe" keeps its diameter and is closed.</summary>
    private static (Range, string) Close(InpRow row, Link pipe, Network network) =>
        row.Count > 7 ? (row.ExtentOf(7), "Closed")
        : row.Count == 7 && char.IsLetter(row[6][0]) ? (row.ExtentOf(6), "Closed")
        : Append(row, [.. Fields(pipe, network)[row.Count..], "Closed"]);

    private static (Range, string) Append(InpRow row, string[] fields) => (row.EndOfFields..row.EndOfFields, " " + string.Join(' ', fields));

    private static string[] Fields(Link pipe, Network network)
    {
        Units units = network.Units;
        double roughness = network.Formula == LossFormula.DarcyWeisbach ? units.Length.FromSi(pipe.Roughness * 1000) : pipe.Roughness;
        double[] numbers = [units.Length.FromSi(pipe.Length), units.Diameter.FromSi(pipe.Diameter), roughness, pipe.MinorLoss];
        return [pipe.Id, network.Nodes[pipe.From].Id, network.Nodes[pipe.To].Id, .. numbers.Select(NumberText.Write)];
    }

    /// <summary>Built-in networks have only junctions, reservoirs and Hazen-Williams pipes.</summary>
    private static string Compose(Network network)
    {
        Units units = network.Units;
        var text = new StringBuilder($"[TITLE]\n{network.Title}\n");
        void Section(string name, string columns, IEnumerable<FormattableString> rows) =>
            text.Append(CultureInfo.InvariantCulture, $"\n[{name}]\n;{columns}\n").AppendJoin("", rows.Select(row => row.ToString(CultureInfo.InvariantCulture) + "\n"));

        Section("JUNCTIONS", "ID\tElev\tDemand", network.Nodes.Where(node => !node.IsSource)
            .Select(FormattableString (node) => $"{node.Id}\t{units.Length.FromSi(node.Elevation)}\t{units.Flow.FromSi(node.Demand)}"));
        Section("RESERVOIRS", "ID\tHead", network.Nodes.Where(node => node.IsSource).Select(FormattableString (node) => $"{node.Id}\t{units.Length.FromSi(node.Elevation)}"));
        Section("PIPES", "ID\tNode1\tNode2\tLength\tDiam\tC\tMinor\tStatus", network.Links.Select(FormattableString (pipe) => $"{string.Join('\t', Fields(pipe, network))}\tOpen"));
        Section("OPTIONS", "Option\tValue", [$"Units\t{units.FlowKeyword}", $"Headloss\tH-W"]);
        Section("COORDINATES", "Node\tX\tY", network.Nodes.Where(node => node.Position is not null)
            .Select(FormattableString (node) => $"{node.Id}\t{node.Position!.Value.X}\t{node.Position.Value.Y}"));
        return text.Append("\n[END]\n").ToString();
    }
}
