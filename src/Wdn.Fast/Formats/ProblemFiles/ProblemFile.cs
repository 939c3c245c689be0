using Wdn.Fast.Formats.Inp;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Builds a problem from the keys of a problem file.</summary>
/// <param name="keys">The file's, with the command line's over them.</param>
/// <param name="model">The network that they name.</param>
/// <param name="log">Takes the faults.</param>
internal sealed class ProblemFile(KeySet keys, InpModel model, InputLog log)
{
    public const int Format = 1;

    public static readonly string[] Keys =
    [
        "format", "name", "bestKnown", "network", "codePage", "pipes", "groups", "loads", "alreadyShort", "allowedDrop", "pumpEfficiency", "growth", "allowNarrower", PeriodReader.ToleranceKey,
        .. ProductChooser.ListKeys, .. GroupReader.InheritedKeys, .. LimitsReader.Keys, .. PeriodReader.Keys, .. FireReader.Keys, .. BurstReader.Keys, .. EnergyReader.Keys,
    ];

    private const int MaxGroups = 10_000;

    /// <summary>In m. Any new demand lowers every pressure a little, and no gauge shows this much.</summary>
    private const double UsualAllowedDrop = 0.1;

    private readonly ProblemDraft draft = new(EnergyReader.Priced(GivenUnits.NotedIn(model.Network, keys).Grown(Growth(keys, model.Network, log)), keys, log))
    {
        AllowsNarrower = keys.Flag("allowNarrower") == true,
        Life = EnergyReader.Read(keys, model, log),
    };

    private readonly ProductChooser products = new(model.Network, log);

    /// <param name="law">For a Hazen-Williams network.</param>
    /// <param name="isForSizing">Whether it must have pipes to size and a minimum pressure.</param>
    public (SizingProblem Problem, ProblemOrigin Origin) Build(HazenWilliamsLaw law, bool isForSizing)
    {
        Chooser pipes = Chooser.Pipes(model, draft.Ids, log);
        List<Place> loadPlaces = [];
        Chooser junctions = Chooser.Junctions(model, draft.Ids, log);
        var limits = new LimitsReader(model.Network, junctions, pipes, log);
        var times = new TimesReader(model.Network, log);
        Chooser links = Chooser.Links(model, draft.Ids, log);
        var loadReader = new LoadReader(model.Network, junctions, links, times, log);
        List<Limit> baseLimits = limits.Read(keys, keys);
        double? bestKnown = keys.Cell("bestKnown")?.Number("bestKnown", log);
        double? allowedDrop = AllowedDrop();
        double pumpEfficiency = PumpEfficiency();
        if (isForSizing || keys.Has("sizes") || keys.Has("groups") || GroupReader.IsExisting(keys))
        {
            AddDecisions(new(draft, pipes, products, log));
        }

        // A model that is only run may end with its tanks anywhere, unless the keys say otherwise.
        List<KeySet> loads = keys.Objects("loads", LoadReader.Keys);
        bool hasPeriod = loads.Append(keys).Any(each => each.Has("period"));
        TankEnd tankEnd = PeriodReader.End(keys, baseLimits.Count > 0 ? TankEnd.Start : TankEnd.Any, isNeeded: hasPeriod, log);
        if (PeriodReader.Length(keys, log) is { } length)
        {
            log.Try(keys["period"]!.Place, () => draft.SetPeriod(length, tankEnd));
        }

        times.PeriodSeconds = draft.PeriodSeconds;
        FireFlows? fires = new FireReader(model.Network, junctions, times, log).Read(keys);
        PipeBursts? bursts = new BurstReader(model.Network, links, times, log).Read(keys);
        AddLoad(keys.Place, limits, () => draft.SetLimits(baseLimits));
        foreach (KeySet load in loads)
        {
            List<Limit> own = limits.Read(load, keys);
            LoadCase loadCase = loadReader.Read(load, own, keys.Has("tankEnd") || own.Count == 0 ? tankEnd : TankEnd.Start);
            AddLoad(load.Place, limits, () => draft.AddLoad(loadCase));
            loadPlaces.Add(load.Place);
        }

        draft.TankTolerance = PeriodReader.Tolerance(keys, isNeeded: draft.HoldsTankEnds, model.Network.Units, log);
        if (fires is not null)
        {
            AddLoad(keys[FireReader.Keys.Last(keys.Has)]!.Place, limits, () => draft.SetFires(fires));
        }

        if (bursts is not null)
        {
            AddLoad(keys["bursts"]!.Place, limits, () => draft.SetBursts(bursts));
        }

        if (isForSizing && !keys.Has("minPressure") && !draft.Loads.Any(load => load.Pressures.Any(node => double.IsFinite(node.Minimum))))
        {
            throw log.Fatal(keys.Place, "the key 'minPressure' is missing");
        }

        SizingProblem? built = null;
        log.Try(keys["groups"]?.Place ?? keys["bursts"]?.Place ?? keys.Place, () => built = draft.Build(law));
        log.ThrowIfErrors();
        SizingProblem problem = built! with { AllowedDrop = allowedDrop, Loads = [.. built.Loads.Select(load => load with { PumpEfficiency = pumpEfficiency })] };
        if (keys["minResilience"] is { } idle && !problem.HasResilience)
        {
            log.Error(idle.Place, "no load has a demand, so there is no resilience to keep");
        }

        if (problem.Network.IsRunning)
        {
            model.CheckPeriod();
        }

        if (problem.Life is { } life && log.Try(keys["life"]!.Place, () => Life.Check(problem, isForSizing)))
        {
            EnergyReader.Describe(problem, life, keys["life"]!.Place, log);
        }

        CheckSupply(problem, loadPlaces);
        WarnOfDoubts(problem, loadPlaces);
        ProblemOrigin origin = ProblemOrigin.Of(model, log);
        origin = !problem.Network.IsRunning ? origin : origin with { Warnings = model.WarningsInPeriod() };
        return (problem, origin with { Name = keys.Cell("name")?.Text ?? origin.Name, BestKnownCost = bestKnown, Currency = products.Currency });
    }

    private static double Growth(KeySet keys, Network model, InputLog log)
    {
        if (keys.Cell("growth") is not { } cell || cell.Number("growth", log) is not double growth)
        {
            return 1;
        }

        if (growth is <= 0 or > ProblemDraft.MostGrowth)
        {
            log.Error(cell.Place, $"growth {InputLog.Quote(cell.Text)} must be a factor above zero and at most {ProblemDraft.MostGrowth}; for 30% more, write 1.3");
            return 1;
        }

        if (growth < 1)
        {
            log.Warn(cell.Place, $"growth {InputLog.Quote(cell.Text)} lowers the demands, since it is a factor; for 30% more, write 1.3");
        }

        string onTop = model.Schedule.DemandMultiplier == 1 ? "" : $", on top of its own demand multiplier of {NumberText.Write(model.Schedule.DemandMultiplier)}";
        log.Note(cell.Place, $"every demand is {NumberText.Write(growth)} times the model's{onTop}");
        return growth;
    }

    private void WarnOfDoubts(SizingProblem problem, List<Place> loadPlaces)
    {
        foreach ((int index, Place place) in loadPlaces.Index())
        {
            LoadDoubts.Of(problem, 1 + index).ToList().ForEach(doubt => log.Warn(place, doubt));
        }

        Narrowing.Forced(problem).ToList().ForEach(doubt => log.Warn(keys.Place, doubt));
    }

    private void AddDecisions(GroupReader reader)
    {
        List<KeySet> groups = keys.Objects("groups", GroupReader.Keys);
        if (groups.Count > MaxGroups)
        {
            throw log.Fatal(keys["groups"]!.Place, $"there are more than the limit of {MaxGroups} groups");
        }

        foreach (KeySet group in groups)
        {
            int before = draft.Decisions;
            reader.Add(GroupReader.Complete(group, keys));
            if (draft.Decisions == before)
            {
                log.Error(group.Place, "the group has no pipe that an earlier one has not taken");
            }
        }

        // Beside groups, the other pipes are left alone unless the file chooses them or calls them existing.
        if (groups.Count == 0 || keys.Has("pipes") || keys.Flag("existing") == true)
        {
            reader.Add(keys);
        }

        log.ThrowIfErrors();
        if (draft.Decisions == 0)
        {
            throw log.Fatal(keys["pipes"]?.Place ?? new(model.File.Path), keys.Has("pipes") ? "no pipe is left to size" : "the network has no pipe to size");
        }
    }

    private void AddLoad(Place place, LimitsReader limits, Action add)
    {
        log.ThrowIfErrors();
        try
        {
            add();
        }
        catch (ProblemException fault)
        {
            throw fault.Node is { } node && limits.LastPressureAt(node) is var cell
                ? log.Fatal(cell.Place, $"{InputLog.Quote(cell.Text)} puts the minimum pressure above the maximum, at {InputLog.Quote(node)}")
                : log.Fatal(place, fault.Message);
        }
    }

    private double PumpEfficiency()
    {
        Cell? cell = keys.Cell("pumpEfficiency");
        double? efficiency = cell?.Number("pumpEfficiency", log);
        if (efficiency is < 0.01 or > 1)
        {
            log.Error(cell!.Place, $"pumpEfficiency {InputLog.Quote(cell.Text)} must be from 0.01 to 1");
        }

        return efficiency ?? 1;
    }

    private double? AllowedDrop()
    {
        string? rule = keys.Word("alreadyShort", "fail", "no-worse", "ignore");
        Cell? cell = keys.Cell("allowedDrop");
        double? drop = cell?.Pressure("allowedDrop", model.Network.Units, log);
        if (drop < 0 || (drop is not null && rule != "no-worse"))
        {
            log.Error(cell!.Place, drop < 0 ? "allowedDrop cannot be negative" : "allowedDrop goes with --already-short no-worse");
        }

        return rule switch
        {
            "no-worse" => drop ?? UsualAllowedDrop,
            "ignore" => double.PositiveInfinity,
            _ => null,
        };
    }

    private void CheckSupply(SizingProblem problem, List<Place> loadPlaces)
    {
        model.CheckSupply(problem.Network);
        foreach ((Load load, Place place) in problem.Loads.Skip(1).Zip(loadPlaces))
        {
            string[] stranded = [.. load.Network.StrandedDemands().Select(node => load.Network.Nodes[node].Id)];
            if (stranded.Length > 0)
            {
                log.Error(place, $"under load {InputLog.Quote(load.Name)}, no open link reaches the demand at {InputLog.List(stranded)}; if that is accepted, set it to 0 in 'demands'");
            }
        }

        log.ThrowIfErrors();
    }
}
