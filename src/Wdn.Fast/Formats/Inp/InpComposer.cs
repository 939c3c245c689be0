using System.Text;

namespace Wdn.Fast.Formats.Inp;

/// <summary>Writes a whole model for a network that has no file. Such networks have only junctions, reservoirs and pipes.</summary>
internal static class InpComposer
{
    public static TextFile Compose(Network network, int links)
    {
        Units units = network.Units;
        var text = new StringBuilder($"[TITLE]\n{network.Title}\n");
        void Section(string name, string columns, IEnumerable<string[]> rows) =>
            text.Append("\n[").Append(name).Append("]\n;").Append(columns).Append('\n').AppendJoin("", rows.Select(row => string.Join('\t', row) + "\n"));

        string Level(Node node) => NumberText.Write(units.Length.FromSi(node.Elevation));
        string formula = network.Formula switch
        {
            LossFormula.DarcyWeisbach => "D-W",
            LossFormula.ChezyManning => "C-M",
            _ => "H-W",
        };
        Section("JUNCTIONS", "ID\tElev\tDemand", network.Nodes.Where(node => !node.IsSource)
            .Select(node => new[] { InpEdits.Field(node.Id), Level(node), NumberText.Write(units.Flow.FromSi(node.Demand)) }));
        Section("RESERVOIRS", "ID\tHead", network.Nodes.Where(node => node.IsSource).Select(node => new[] { InpEdits.Field(node.Id), Level(node) }));
        Section("PIPES", "ID\tNode1\tNode2\tLength\tDiam\tC\tMinor\tStatus", network.Links.Take(links).Select(pipe => PipeFields(pipe, pipe.Bore, network)));
        Section("OPTIONS", "Option\tValue", [["Units", units.FlowKeyword], ["Headloss", formula]]);
        Section("COORDINATES", "Node\tX\tY", network.Nodes.Where(node => node.Position is not null)
            .Select(node => new[] { InpEdits.Field(node.Id), NumberText.Write(node.Position!.Value.X), NumberText.Write(node.Position.Value.Y) }));
        return new("", text.Append("\n[END]\n").ToString(), Encoding.UTF8, [], "");
    }

    /// <summary>The eight fields of an open pipe's row.</summary>
    public static string[] PipeFields(Link pipe, Bore bore, Network network)
    {
        Units units = network.Units;
        string[] ids = [pipe.Id, network.Nodes[pipe.From].Id, network.Nodes[pipe.To].Id];
        double[] numbers =
            [units.Length.FromSi(pipe.Length), units.Diameter.FromSi(bore.Diameter), network.RoughnessUnit.FromSi(bore.Roughness), pipe.MinorLoss];
        return [.. ids.Select(InpEdits.Field), .. numbers.Select(NumberText.Write), pipe.HasCheckValve ? "CV" : "Open"];
    }
}
