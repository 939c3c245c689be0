using System.Text.Json;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.Designs;

/// <summary>Reads what a design file says of each pipe. The file is JSON, a table such as pipes.csv, or a model such as design.inp.</summary>
internal sealed class DesignFiles(Network network, InputLog log)
{
    private static readonly TableColumn[] Columns =
    [
        KeyedTable.Pipe, new("diameter", "^diameter(mm|in)?$", "^(new)?(bore|dia)"), new("roughness", "^roughness"), new("action", "^(action|work)$"),
        new("size", "^size$"), new("beside", "^beside$"), new("cost", "^cost$"), new("flow", "^flow$"), new("velocity", "^velocity$"), new("designed as", "^designedas$"),
    ];

    private static readonly string[] TableEndings = [".csv", ".tsv", ".xlsx", ".xls"];

    /// <summary>A model's own pipes, as a design.</summary>
    public static DesignClaims Of(Network model, int links, Place place, IReadOnlyList<int>? lines = null)
    {
        bool[] closed = model.AlwaysClosed();
        PipeClaim Claim(int link) => new(place with { Line = lines?[link] ?? 0 }, model.Links[link].Id, model.Links[link].Diameter)
        {
            Roughness = model.Links[link].Roughness,
            IsClosed = closed[link],
        };

        return new(place, [.. Enumerable.Range(0, links).Where(link => model.Links[link].Kind == LinkKind.Pipe).Select(Claim)]);
    }

    /// <summary>The file's design, or one for each point of a saved front. Each is read when it is called for.</summary>
    /// <param name="path">The file.</param>
    /// <param name="modelLinks">How many of the network's links its model has.</param>
    /// <param name="isFront">Which of the two it is.</param>
    public Func<DesignClaims>[] Open(string path, int modelLinks, out bool isFront)
    {
        string ending = Path.GetExtension(path).ToLowerInvariant();
        JsonItem? root = ending == ".inp" || TableEndings.Contains(ending) ? null : JsonItem.ReadObject(TextFile.Read(path, log), log);
        JsonItem? points = root is null || MemberOf(root, "diameters") is not null ? null : MemberOf(root, "points");
        isFront = points is { IsArray: true };
        return root is not null ? [.. (isFront ? points!.Children : [root]).Select(design => Checked(() => FromJson(design)))]
            : ending == ".inp" ? [Checked(() => FromModel(path, modelLinks))]
            : [Checked(() => new(new(path), [.. KeyedTable.Read(path, Columns, log, new IdIndex(network).Pipes.ContainsKey).Select(FromRow).OfType<PipeClaim>()]))];
    }

    private static JsonItem? MemberOf(JsonItem item, string key) => item.Children.FirstOrDefault(member => member.Key.Equals(key, StringComparison.OrdinalIgnoreCase));

    private Func<DesignClaims> Checked(Func<DesignClaims> read) => () =>
    {
        DesignClaims claims = read();
        log.ThrowIfErrors();
        return claims;
    };

    private DesignClaims FromJson(JsonItem root)
    {
        JsonItem? Member(string key) => MemberOf(root, key);
        JsonItem diameters = Member("diameters") is { IsObject: true } given
            ? given
            : throw log.Fatal(root.Place, "a design needs 'diameters': an object from pipe ID to diameter");

        // A result's work says more of some pipes, but the diameters have the last word, since they are what users edit.
        Dictionary<(string Id, bool IsTwin), PipeClaim> claims = [];
        foreach (JsonItem entry in Member("work")?.Children ?? [])
        {
            IEnumerable<JsonItem> cells = entry.Children.Where(cell => cell.Kind != JsonTokenType.Null && cell.Text.Length > 0).DistinctBy(cell => cell.Key);
            if (cells.ToDictionary(cell => cell.Key, cell => cell.ToCell()) is { Count: > 0 } row && FromRow(row) is { } claim)
            {
                string? designed = claim is { Action: { } action, Diameter: double bore } ? PipeWork.Describe(action, bore, claim.Label, network.Units) : null;
                claims[(claim.Id, claim.IsTwin)] = claim with { DesignedAs = designed };
            }
        }

        void Amend(JsonItem? map, bool isTwin, Func<PipeClaim, Cell, PipeClaim> change)
        {
            HashSet<string> seen = [];
            foreach (JsonItem item in map?.Children ?? [])
            {
                if (!seen.Add(item.Key))
                {
                    log.Error(item.Place, $"pipe {InputLog.Quote(item.Key)} is listed twice");
                }

                PipeClaim claim = claims.GetValueOrDefault((item.Key, isTwin)) ?? new(item.Place, item.Key, null) { IsTwin = isTwin };
                claims[(item.Key, isTwin)] = change(claim, item.ToCell());
            }
        }

        PipeClaim WithDiameter(PipeClaim claim, Cell cell)
        {
            double? diameter = ReadDiameter(cell, claim.Id);
            if (claim.Diameter is double listed && !OptionMatcher.IsSameDiameter(listed, diameter ?? listed))
            {
                log.WarnSparingly(cell.Place, $"the diameter {InputLog.Quote(cell.Text)} of pipe {InputLog.Quote(claim.Id)} overrules the other one in 'work'");
            }

            return claim with { Place = cell.Place, Diameter = diameter };
        }

        Amend(diameters, isTwin: false, WithDiameter);
        Amend(Member("parallel"), isTwin: true, WithDiameter);
        Amend(Member("roughness"), isTwin: false, (claim, cell) => claim with { Roughness = ReadRoughness(cell) });
        return new(diameters.Place, [.. claims.Values]);
    }

    private PipeClaim? FromRow(Dictionary<string, Cell> row)
    {
        Cell? beside = row.GetValueOrDefault("beside");
        if ((beside ?? row.GetValueOrDefault("pipe")) is not { } id)
        {
            log.Error(row.Values.First().Place, $"the row with {InputLog.Quote(row.Values.First().Text)} names no pipe");
            return null;
        }

        string? label = row.GetValueOrDefault("size")?.Text;
        var claim = new PipeClaim(id.Place, id.Text, row.TryGetValue("diameter", out Cell? diameter) ? ReadDiameter(diameter, id.Text) : null)
        {
            IsTwin = beside is not null,
            Roughness = row.TryGetValue("roughness", out Cell? roughness) ? ReadRoughness(roughness) : null,
            Action = row.TryGetValue("action", out Cell? action) ? ReadAction(action) : null,
            Label = label is ['\'', .. string text] ? text : label,

            // The cost only chooses among products that are otherwise alike, so one that has been spoilt does no harm.
            Cost = row.GetValueOrDefault("cost")?.Quantity("cost", 1, _ => 1, new()),
            DesignedAs = row.GetValueOrDefault("designed as")?.Text,
            SolvedDiameter = SolvedDiameter(row),
        };

        // "parallel" in an old pipe's row asks for a twin, of which the row's other cells say nothing.
        return claim is { Action: PipeAction.Parallel, IsTwin: false } ? claim with { IsTwin = true, Roughness = null, Cost = null, DesignedAs = null, SolvedDiameter = null } : claim;
    }

    private double? SolvedDiameter(Dictionary<string, Cell> row)
    {
        double? area = row.GetValueOrDefault("flow")?.Flow("flow", network.Units, new()) / row.GetValueOrDefault("velocity")?.Velocity("velocity", network.Units, new());
        return area is double known && double.IsNormal(known) ? Math.Sqrt(Math.Abs(known) * 4 / Math.PI) : null;
    }

    private double? ReadDiameter(Cell cell, string id)
    {
        double? diameter = cell.Diameter(network.Units, log);
        if (diameter < 0)
        {
            log.Error(cell.Place, $"pipe {InputLog.Quote(id)} has a negative diameter");
        }

        return diameter;
    }

    /// <summary>A design repeats the model's own values, so any above zero will do.</summary>
    private double? ReadRoughness(Cell cell)
    {
        Unit unit = network.RoughnessUnit;
        double? roughness = cell.Quantity("roughness", unit.Size, name => name == unit.Name ? unit.Size : null, log);
        if (roughness <= 0)
        {
            log.Error(cell.Place, $"roughness {InputLog.Quote(cell.Text)} must be above zero");
        }

        return roughness;
    }

    private PipeAction? ReadAction(Cell cell)
    {
        string[] words = [.. Enum.GetNames<PipeAction>().Select(name => name.ToLowerInvariant())];
        int action = Array.IndexOf(words, cell.Text.ToLowerInvariant());
        if (action < 0)
        {
            log.Error(cell.Place, $"unknown action {InputLog.Quote(cell.Text)}; {Spelling.Hint(cell.Text, words)}");
        }

        return action < 0 ? null : (PipeAction)action;
    }

    private DesignClaims FromModel(string path, int modelLinks)
    {
        // What the copy warns of, the model has warned of already.
        var quiet = new InputLog { CodePage = log.CodePage };
        InpModel copy = InpReader.Read(TextFile.Read(path, quiet), quiet);
        Network edited = copy.Network;
        if (edited.Formula != network.Formula)
        {
            throw log.Fatal(new(path), "its head-loss formula is not that of the problem's model");
        }

        var differences = new ModelDifferences(network, modelLinks, edited);
        if (differences.BesidePipes().ToArray() is { Length: > 0 } others)
        {
            log.Warn(new(path), $"only its pipes' diameters, roughnesses and statuses are read, but it also differs from the model at {InputLog.List(others)}; to check those too, evaluate it as the model");
        }

        DesignClaims claims = Of(edited, edited.Links.Count, new(path), copy.LinkLines);
        Dictionary<string, string> comments = copy.Document.Rows("PIPES").ToDictionary(row => row[0], row => row.Comment);
        IEnumerable<PipeClaim> pipes = claims.Pipes.Select(claim => claim with { Comment = comments.GetValueOrDefault(claim.Id, "") });
        return claims with { Pipes = [.. pipes.Select(claim => differences.Doubled(claim.Id) is { } old ? claim with { Id = old, IsTwin = true } : claim)] };
    }
}
