using Wdn.Fast.Networks;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Formats;

/// <summary>Reads the <c>diameters</c> of a design file or a saved result.</summary>
internal static class DesignReader
{
    private const double SameDiameter = 1e-7;

    public static byte[] Read(string path, SizingProblem problem)
    {
        var log = new InputLog();
        Network network = problem.Network;
        (Place whole, Dictionary<int, (double Diameter, JsonItem Item)> given) = ReadDiameters(path, network, log);
        byte[] design = new byte[problem.Decisions.Count];
        List<string> missing = [];
        foreach ((int pipe, int link) in problem.Decisions.Select(decision => decision.Pipes[0]).Index())
        {
            if (!given.Remove(link, out (double Diameter, JsonItem Item) entry))
            {
                missing.Add(network.Links[link].Id);
                continue;
            }

            int size = OptionOf(problem.Decisions[pipe], entry.Diameter);
            design[pipe] = (byte)size;
            if (size < 0)
            {
                string hint = NumberText.Write(network.Units.Diameter.FromSi(problem.Decisions[pipe].Options.MinBy(other => Math.Abs(other.Diameter - entry.Diameter))!.Diameter));
                log.Error(entry.Item.Place, $"pipe {InputLog.Quote(entry.Item.Key)}: diameter {InputLog.Quote(entry.Item.Text)} is not in the catalogue; the nearest is {hint}");
            }
        }

        foreach ((_, (_, JsonItem item)) in given.Where(other => Math.Abs(network.Links[other.Key].Diameter - other.Value.Diameter) > SameDiameter))
        {
            log.Error(item.Place, $"pipe {InputLog.Quote(item.Key)} is not one that this problem sizes");
        }

        if (missing.Count > 0)
        {
            log.Error(whole, $"no diameter is given for {missing.Count} of the pipes to size: {InputLog.Quote(string.Join(", ", missing.Take(20)))}");
        }

        log.ThrowIfErrors();
        return design;
    }

    /// <summary>The model's own diameters as a design; null unless the catalogue has them all.</summary>
    public static byte[]? Own(SizingProblem problem)
    {
        // "No pipe" is written as a closed pipe, and must read back as none.
        bool[] closed = problem.Network.AlwaysClosed();
        int[] options = [.. problem.Decisions.Select(decision =>
            closed[decision.Pipes[0]] && decision.Options[0].Diameter == 0 ? 0 : OptionOf(decision, problem.Network.Links[decision.Pipes[0]].Diameter))];
        return options.Contains(-1) ? null : [.. options.Select(option => (byte)option)];
    }

    /// <summary>The option with a diameter, or -1. Models write 0.0001 for "no pipe", since EPANET refuses zero.</summary>
    public static int OptionOf(Decision decision, double diameter)
    {
        (int index, PipeOption nearest) = decision.Options.Index().MinBy(option => Math.Abs(option.Item.Diameter - diameter));
        return Math.Abs(nearest.Diameter - diameter) <= (nearest.Diameter == 0 ? 3e-6 : SameDiameter) ? index : -1;
    }

    /// <summary>A network with the file's diameters in place of its own, for a model that has no catalogue.</summary>
    public static Network Apply(string path, Network network)
    {
        var log = new InputLog();
        Link[] links = [.. network.Links];
        foreach ((int link, (double diameter, _)) in ReadDiameters(path, network, log).Given)
        {
            links[link] = diameter > 0 ? links[link] with { Diameter = diameter } : links[link] with { Command = LinkCommand.Closed };
        }

        log.ThrowIfErrors();
        return network with { Links = links };
    }

    private static (Place Whole, Dictionary<int, (double Diameter, JsonItem Item)> Given) ReadDiameters(string path, Network network, InputLog log)
    {
        JsonItem root = JsonItem.ReadObject(TextFile.Read(path, log), log);
        JsonItem diameters = root.Children.FirstOrDefault(member => member.IsObject && member.Key.Equals("diameters", StringComparison.OrdinalIgnoreCase))
            ?? throw log.Fatal(root.Place, "a design needs 'diameters': an object from pipe ID to diameter");
        Dictionary<string, int> pipes = network.Links.Index().Where(link => link.Item.Kind == LinkKind.Pipe).ToDictionary(link => link.Item.Id, link => link.Index);
        Dictionary<int, (double, JsonItem)> given = [];
        foreach (JsonItem item in diameters.Children)
        {
            if (!pipes.TryGetValue(item.Key, out int link))
            {
                log.Error(item.Place, $"{InputLog.Quote(item.Key)} is not a pipe of the network");
            }
            else if (item.ToCell().Diameter(network.Units, log) is double diameter && (diameter < 0 || !given.TryAdd(link, (diameter, item))))
            {
                log.Error(item.Place, $"pipe {InputLog.Quote(item.Key)} {(diameter < 0 ? "has a negative diameter" : "is listed twice")}");
            }
        }

        return (diameters.Place, given);
    }
}
