using Wdn.Fast.Formats.Prices;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Turns a group of pipes, and what may be done to them, into decisions.</summary>
internal sealed class GroupReader(ProblemDraft draft, Chooser pipes, ProductChooser products, InputLog log)
{
    /// <summary>The keys that a group takes from the file, unless it gives them itself.</summary>
    public static readonly string[] InheritedKeys = [.. ProductChooser.Keys, "existing", "work", "clean", "optional", "open", "jobCost", "uniformRuns"];

    public static readonly string[] Keys = ["name", "pipes", "together", "beside", .. ProductChooser.ListKeys, .. InheritedKeys];

    private static readonly string[] CleaningKeys = ["cost", "roughness", "label"];

    private readonly Network network = draft.Model;

    /// <summary>Whether a group's pipes are in the ground already.</summary>
    public static bool IsExisting(KeySet keys) => keys.Flag("existing") ?? (keys.Has("work") || keys.Has("clean"));

    /// <summary>A group's keys with what it takes from the file.</summary>
    public static KeySet Complete(KeySet group, KeySet file)
    {
        // What is said of one list, or of old pipes, does not carry over to another list or to new pipes.
        bool isNew = group.Flag("existing") == false;
        IEnumerable<string> inherited = InheritedKeys.Where(key => !(isNew && key is "work" or "clean") && !(key == "existing" && IsExisting(group)));
        return group.Over(file, group.Has("sizes") ? inherited : inherited.Concat(ProductChooser.ListKeys));
    }

    /// <summary>Adds a group's decisions. Without <c>pipes</c>, it has all that no earlier group took.</summary>
    public void Add(KeySet keys)
    {
        ReadTwins(keys);
        List<int> chosen = keys["pipes"] is { } list
            ? pipes.Choose(list, "pipes", draft.IsDecided)
            : [.. draft.Ids.Pipes.Values.Where(pipe => !draft.IsDecided(pipe)).Order()];
        Place place = keys["pipes"]?.Place ?? keys.Place;
        PipeOption[] options = IsExisting(keys) ? ExistingOptions(keys, place) : NewOptions(keys);
        double jobCost = JobCost(keys);
        options = [.. options.Select(option => option.IsWork ? option with { JobCost = jobCost } : option)];
        log.ThrowIfErrors();
        if (keys.Flag("open") == true)
        {
            chosen.ForEach(pipe => log.Try(place, () => draft.Open(pipe)));
        }
        else if (!IsExisting(keys))
        {
            WarnOfClosed(chosen, place);
        }

        if (keys.Flag("together") == true)
        {
            string name = keys.Cell("name")?.Text ?? NameOf(chosen);
            log.Try(place, () => draft.AddDecision(name, chosen, options));
        }
        else
        {
            AddEach([.. keys.Flag("uniformRuns") == true ? PipeRuns.Of(network, chosen) : chosen.Chunk(1)], options, place);
        }
    }

    private static PipeOption Option(PipeAction action, Product product) =>
        new(action, product.Bore, product.CostPerMetre) { Roughness = product.Roughness, Label = product.Label, RatedPressure = product.RatedPressure };

    private string NameOf(IEnumerable<int> sharing) => PipeRuns.NameOf(network, sharing);

    private double JobCost(KeySet keys)
    {
        Cell? cell = keys.Cell("jobCost");
        double cost = cell?.Number("jobCost", log) ?? 0;
        if (cost < 0)
        {
            log.Error(cell!.Place, $"jobCost {InputLog.Quote(cell.Text)} cannot be negative");
        }

        return cost;
    }

    /// <summary>Adds a decision for each run, which as a rule is one pipe.</summary>
    private void AddEach(int[][] runs, PipeOption[] options, Place place)
    {
        PipeOption[] single = [.. options.Where(option => option.Action != PipeAction.Parallel)];
        bool LosesOptions(int[] run) => single.Length > 0 && single.Length < options.Length && !run.All(pipe => ProblemDraft.CanTakeTwin(network.Links[pipe]));
        foreach (int[] run in runs)
        {
            if (!log.Try(place, () => draft.AddDecision(NameOf(run), run, LosesOptions(run) ? single : options)))
            {
                log.ThrowIfErrors();
            }
        }

        if (runs.Where(LosesOptions).Select(NameOf).ToArray() is { Length: > 0 } switched)
        {
            log.Note(place, $"no pipe is laid beside those that are closed or that controls switch: {InputLog.List(switched)}");
        }
    }

    private void ReadTwins(KeySet keys)
    {
        if (keys["beside"] is not { } beside)
        {
            return;
        }

        if (!beside.IsObject)
        {
            log.Error(beside.Place, "'beside' is an object from a pipe's ID to that of the pipe which the model draws beside it");
        }

        foreach (JsonItem item in beside.IsObject ? beside.Children : [])
        {
            if (pipes.Find(new(item.Place, item.Key, null)) is int pipe && pipes.Find(item.ToCell()) is int twin)
            {
                log.Try(item.Place, () => draft.UseAsTwin(pipe, twin));
            }
        }
    }

    private Product[] Products(KeySet keys) =>
        keys.Has("sizes") ? products.Choose(keys) : throw log.Fatal(keys.Place with { Line = Math.Max(1, keys.Place.Line) }, "the key 'sizes' is missing");

    private PipeOption[] NewOptions(KeySet keys)
    {
        foreach (JsonItem item in ((string[])["work", "clean", "beside"]).Where(keys.Has).Select(key => keys[key]!))
        {
            log.Error(item.Place, $"'{item.Key}' is for existing pipes, and these are new");
        }

        List<PipeOption> options = [.. Products(keys).Select(product => Option(PipeAction.Lay, product))];
        bool isListedAsOptional = options[0].Diameter == 0;
        bool isOptional = keys.Flag("optional") ?? isListedAsOptional;
        if (isOptional && !isListedAsOptional)
        {
            options.Insert(0, new(PipeAction.Lay, 0, 0));
        }

        return [.. options.Where(option => isOptional || option.Diameter > 0)];
    }

    private PipeOption[] ExistingOptions(KeySet keys, Place place)
    {
        string[] all = ["keep", "clean", "replace", "parallel"];
        HashSet<string?> work = keys.Has("work")
            ? [.. keys.OneOrMany("work").Select(item => keys.WordOf(item, "work", all))]
            : [.. all.Where(word => word != "clean" || keys.Has("clean"))];
        if (work.Contains("clean") && !keys.Has("clean"))
        {
            log.Error(keys["work"]!.Place, "to clean, give 'clean' with a cost and a roughness");
        }

        bool laysPipes = work.Contains("replace") || work.Contains("parallel");
        Product[] sizes = laysPipes ? [.. Products(keys).Where(product => product.Bore > 0)] : [];
        if (sizes.Any(product => product.Roughness is null))
        {
            log.Warn(place, "the price list gives no roughness, so each new pipe is taken to be as rough as the old one; give theirs with --roughness");
        }

        return
        [
            .. work.Contains("keep") ? [PipeOption.Keep] : Array.Empty<PipeOption>(),
            .. work.Contains("clean") ? keys.Objects("clean", CleaningKeys).Select(Cleaning) : [],
            .. work.Contains("replace") ? sizes.Select(product => Option(PipeAction.Replace, product)) : [],
            .. work.Contains("parallel") ? sizes.Select(product => Option(PipeAction.Parallel, product)) : [],
        ];
    }

    private PipeOption Cleaning(KeySet keys)
    {
        if (keys.Cell("cost") is not { } cost || keys.Cell("roughness") is not { } roughness)
        {
            throw log.Fatal(keys.Place, "cleaning or lining needs a 'cost' for each unit of length, and the 'roughness' that it gives");
        }

        return new(PipeAction.Clean, 0, ProductReader.PerMetre(cost, network.Units.Length.Size, log) ?? 0)
        {
            Roughness = roughness.Roughness(network, log),
            Label = keys.Cell("label")?.Text ?? "",
        };
    }

    private void WarnOfClosed(List<int> chosen, Place place)
    {
        bool[] closed = network.AlwaysClosed();
        if (chosen.Where(pipe => closed[pipe]).Select(pipe => network.Links[pipe].Id).ToArray() is { Length: > 0 } idle)
        {
            log.Warn(place, $"pipes to size that the model closes stay closed and are priced; leave them out, or let a size open them with --open: {InputLog.List(idle)}");
        }
    }
}
