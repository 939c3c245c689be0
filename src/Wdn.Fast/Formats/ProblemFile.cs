using System.Text.Json;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Formats;

/// <summary>Builds a problem from the keys of a problem file. Command-line options arrive as the same keys.</summary>
internal sealed class ProblemFile(string path, Dictionary<string, JsonItem> keys, InputLog log)
{
    public const int Format = 1;

    public static readonly string[] Keys =
        ["format", "name", "bestKnown", "network", "sizes", "pipes", "minPressure", "maxPressure", "maxVelocity", "nodes", "minPressureAt", "codePage"];

    public (SizingProblem Problem, ProblemOrigin Origin) Build(HazenWilliamsLaw law)
    {
        if (Value("format") is { } format && format.Number("format", log) is double version and not Format)
        {
            throw log.Fatal(format.Place, $"format {NumberText.Write(version)} is not known; this release reads format {Format}");
        }

        log.ThrowIfErrors();
        foreach (string key in ((string[])["network", "sizes", "minPressure"]).Where(key => !keys.ContainsKey(key)))
        {
            log.Error(new(path, 1), $"the key '{key}' is missing");
        }

        log.ThrowIfErrors();
        TextFile model = Open(keys["network"]);
        Network network = InpReader.Read(model, log);
        Dictionary<string, Cell> general = keys.Where(key => key.Key is "minPressure" or "maxPressure").ToDictionary(key => key.Key, key => key.Value.ToCell());
        PressureLimits[] limits = LimitsReader.Read(network, general, DemandOnly(), Table("nodes", LimitsReader.Columns, out _), log);
        int[] pipes = SizedPipes(network, model);
        double maxVelocity = MaxVelocity(network.Units);
        double? bestKnown = Value("bestKnown")?.Number("bestKnown", log);
        PipeSize[] sizes = CatalogueReader.Read(Table("sizes", CatalogueReader.Columns, out Place catalogue), catalogue, network, log);
        bool[] closed = network.AlwaysClosed();
        if (pipes.Where(link => closed[link]).Select(link => network.Links[link].Id).ToArray() is { Length: > 0 } idle)
        {
            log.Warn(new(model.Path), $"pipes to size that the model closes stay closed and are priced; open them or leave them out of 'pipes': {InputLog.Quote(string.Join(", ", idle.Take(20)))}");
        }

        IEnumerable<Limit> pressures = network.Nodes.Zip(limits).Where(node => !node.First.IsSource).SelectMany(node => (Limit[])
        [
            new(LimitKind.MinPressure, node.Second.Minimum) { At = [node.First.Id] },
            new(LimitKind.MaxPressure, node.Second.Maximum) { At = [node.First.Id] },
        ]);
        PipeOption[] options = [.. sizes.Select(size => new PipeOption(PipeAction.Lay, size.Diameter, size.CostPerMetre))];
        ProblemOrigin origin = ProblemOrigin.Of(model, log);
        return (
            SizingProblem.Plain(network, pipes, options, [.. pressures, new(LimitKind.MaxVelocity, maxVelocity)], law),
            origin with { Name = Value("name")?.Text ?? origin.Name, BestKnownCost = bestKnown });
    }

    private Cell? Value(string key) => keys.GetValueOrDefault(key)?.ToCell();

    /// <summary>Paths in a file are relative to it, and may come from Windows: backslashes, and any letter case.</summary>
    private TextFile Open(JsonItem item)
    {
        if (item.Place.Line == 0)
        {
            return TextFile.Read(item.Text, log);
        }

        string file = Path.Combine(Path.GetDirectoryName(path) ?? "", item.Text.Replace('\\', '/').Replace('\0', ' '));
        string folder = Path.GetDirectoryName(file) is { Length: > 0 } parent ? parent : ".";
        if (!File.Exists(file) && Directory.Exists(folder))
        {
            file = Directory.EnumerateFiles(folder).Where(other => Path.GetFileName(other).Equals(Path.GetFileName(file), StringComparison.OrdinalIgnoreCase))
                .ToArray() is [string only] ? only : file;
        }

        return item.Kind == JsonTokenType.String && File.Exists(file)
            ? TextFile.Read(file, log)
            : throw log.Fatal(item.Place, $"'{item.Key}' names {InputLog.Quote(item.Text)}, but there is no such file beside the problem file");
    }

    private List<Dictionary<string, Cell>> Table(string key, CsvColumn[] columns, out Place place)
    {
        place = new(path);
        if (!keys.TryGetValue(key, out JsonItem? item))
        {
            return [];
        }

        if (!item.IsArray)
        {
            TextFile file = Open(item);
            place = new(file.Path);
            return CsvTable.Read(file, columns, log);
        }

        place = item.Place;
        string[] names = [.. columns.Select(column => column.Key)];
        foreach (JsonItem entry in item.Children.Where(entry => !entry.IsObject))
        {
            log.Error(entry.Place, $"each entry of '{key}' is an object with {string.Join(", ", names)}, not {InputLog.Quote(entry.Text)}");
        }

        return
        [
            .. item.Children.Where(entry => entry.IsObject)
                .Select(entry => entry.Members(names, log).ToDictionary(member => member.Key, member => member.Value.ToCell()))
                .Where(row => row.Count > 0),
        ];
    }

    private bool DemandOnly()
    {
        Cell? scope = Value("minPressureAt");
        string word = scope?.Text.ToLowerInvariant() ?? "all";
        if (word is not ("all" or "demand"))
        {
            log.Error(scope!.Place, $"minPressureAt is 'all' or 'demand', not {InputLog.Quote(scope.Text)}");
        }

        return word == "demand";
    }

    private double MaxVelocity(Units units)
    {
        Cell? cell = Value("maxVelocity");
        double? limit = cell?.Quantity("maxVelocity", units.Velocity.Size, name => name.Split('/') is [string length, "s"] ? Units.LengthNamed(length)?.Size : null, log);
        if (limit <= 0)
        {
            log.Error(cell!.Place, $"maxVelocity {InputLog.Quote(cell.Text)} must be above zero");
        }

        return limit ?? double.PositiveInfinity;
    }

    private int[] SizedPipes(Network network, TextFile model)
    {
        Dictionary<string, int> pipes = network.Links.Index().Where(link => link.Item.Kind == LinkKind.Pipe).ToDictionary(link => link.Item.Id, link => link.Index);
        if (!keys.TryGetValue("pipes", out JsonItem? list))
        {
            return pipes.Count > 0 ? [.. pipes.Values.Order()] : throw log.Fatal(new(model.Path), "the network has no pipe to size");
        }

        if (!list.IsArray || list.Children.Count == 0)
        {
            log.Error(list.Place, "'pipes' is a list of at least one pipe ID; leave it out to size every pipe");
        }

        HashSet<string> seen = [];
        foreach (JsonItem id in list.Children.Where(id => !pipes.ContainsKey(id.Text) || !seen.Add(id.Text)))
        {
            log.Error(id.Place, $"{InputLog.Quote(id.Text)} {(pipes.ContainsKey(id.Text) ? "is listed twice" : "is not a pipe of the network")}");
        }

        return [.. list.Children.Select(id => pipes.GetValueOrDefault(id.Text))];
    }
}
