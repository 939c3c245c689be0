using System.Diagnostics;
using System.Text;

namespace Wdn.Fast.Problems;

/// <summary>
/// Puts a problem together and checks each part, for files and for code alike: decisions, period, loads, fires,
/// bursts. Every method throws <see cref="ProblemException"/> if its part does not fit.
/// </summary>
internal sealed class ProblemDraft(Network model)
{
    public const int MaxLoads = 200;

    /// <summary>A larger figure is most likely a percentage.</summary>
    public const double MostGrowth = 10;

    /// <summary>Every load has tables of its own, of some hundred bytes a link.</summary>
    public const long MaxLinksTimesLoads = 5_000_000;

    /// <summary>EPANET's longest ID is 31 bytes.</summary>
    private const int MaxTwinStem = 22;

    private readonly List<Decision> decisions = [];
    private readonly HashSet<int> decided = [];
    private readonly HashSet<int> opened = [];
    private readonly Dictionary<int, int> givenTwins = [];
    private readonly HashSet<IReadOnlyList<PipeOption>> checkedLists = [];
    private readonly List<Load> loads = [];
    private readonly List<Period> periods = [];
    private readonly List<IncidentFamily> families = [];
    private LoadMaker? loadMaker;
    private IReadOnlyList<Limit> baseLimits = [];

    public Network Model => model;

    public IdIndex Ids { get; } = new(model);

    public IReadOnlyList<Load> Loads => loads;

    /// <summary>The length of the longest period so far, or zero.</summary>
    public long PeriodSeconds => periods.Select(period => period.Seconds).DefaultIfEmpty().Max();

    /// <summary>Whether the tanks must end some period at a level.</summary>
    public bool HoldsTankEnds => periods.Exists(period => period.TankEnd != TankEnd.Any);

    public int Decisions => decisions.Count;

    /// <inheritdoc cref="SizingProblem.AllowsNarrower"/>
    public bool AllowsNarrower { get; set; }

    /// <inheritdoc cref="SizingProblem.Life"/>
    public Life? Life { get; set; }

    /// <inheritdoc cref="Period.Tolerance"/>
    public double TankTolerance { get; set; }

    /// <summary>A pipe beside one that is closed, or that controls switch, would let water round it.</summary>
    public static bool CanTakeTwin(Link pipe) => !pipe.IsControlled && !pipe.Command.IsClosed;

    /// <summary>A draft with the loads and limits of a problem, and none of its decisions.</summary>
    public static ProblemDraft WithLoadsOf(SizingProblem problem)
    {
        Load WithoutTwins(Load load) => load with
        {
            Network = load.Network with { Links = [.. load.Network.Links.Take(problem.ModelLinks)] },
            Pipes = [.. load.Pipes.Take(problem.ModelLinks)],
        };

        IncidentFamily WithoutTwinsBursts(IncidentFamily family) =>
            family with { Incidents = [.. family.Incidents.Where(incident => incident.Kind != IncidentKind.Burst || incident.Place < problem.ModelLinks)] };

        Load[] loads = [.. problem.Loads.Select(WithoutTwins)];
        var draft = new ProblemDraft(loads[0].Network) { baseLimits = problem.Limits, Life = problem.Life };
        draft.TankTolerance = problem.Periods.FirstOrDefault()?.Tolerance ?? 0;
        draft.periods.AddRange(problem.Periods);
        draft.families.AddRange(problem.Families.Select(WithoutTwinsBursts).Where(family => family.Incidents.Length > 0));
        draft.loads.AddRange(loads);
        draft.opened.UnionWith(problem.Opened);
        return draft;
    }

    public bool IsDecided(int pipe) => decided.Contains(pipe);

    public void AddDecision(string name, IReadOnlyList<int> pipes, IReadOnlyList<PipeOption> options)
    {
        Debug.Assert(loadMaker is null, "Decisions come before loads.");
        ProblemException.Unless(pipes.Count > 0, "a decision needs at least one pipe");
        if (checkedLists.Add(options))
        {
            CheckOptions(options);
        }

        bool laysTwins = options.Any(option => option.Action == PipeAction.Parallel);
        foreach (int pipe in pipes)
        {
            Claim(pipe);
            if (laysTwins && !CanTakeTwin(model.Links[pipe]))
            {
                throw new ProblemException($"no pipe can be laid beside '{model.Links[pipe].Id}', which is closed or switched by a control");
            }
        }

        Link[] links = [.. pipes.Select(pipe => model.Links[pipe])];
        decisions.Add(new(name, pipes, options, links.Sum(link => link.Length)) { Narrowing = Narrowing.Of(options, links) });
    }

    /// <summary>Lets a pipe that the model closes carry water once it is built.</summary>
    public void Open(int pipe)
    {
        Link link = model.Links[pipe];
        if (link.Command.IsClosed)
        {
            ProblemException.Unless(!link.IsControlled, $"pipe '{link.Id}' cannot be opened, because a control switches it");
            opened.Add(pipe);
        }
    }

    /// <summary>Takes a pipe that the model already draws as the one to lay beside another.</summary>
    public void UseAsTwin(int pipe, int twin)
    {
        Link old = model.Links[pipe];
        Link drawn = model.Links[twin];
        bool isBeside = (drawn.From == old.From && drawn.To == old.To) || (drawn.From == old.To && drawn.To == old.From);
        ProblemException.Unless(isBeside && drawn.Length == old.Length, $"pipe '{drawn.Id}' does not have the ends and the length of '{old.Id}'");
        Claim(twin);
        Open(twin);
        givenTwins[pipe] = twin;
    }

    public void SetPeriod(TimeSpan length, TankEnd tankEnd)
    {
        Debug.Assert(loadMaker is null, "The period comes before the loads.");
        periods.Add(Period.Of(0, model, length, tankEnd));
    }

    /// <summary>Adds the base load, with the limits that every load starts from.</summary>
    public void SetLimits(IReadOnlyList<Limit> limits)
    {
        baseLimits = limits;
        loadMaker = new(model.Holding(opened, LinkCommand.Open) with { IsRunning = periods.Count > 0 }, Ids, limits);
        AddLoad(Load.Base);
    }

    public void AddLoad(LoadCase loadCase)
    {
        Debug.Assert(loadMaker is not null, "The limits come before further loads.");
        ProblemException.Unless(loads.Count < MaxLoads, $"there are more than the limit of {MaxLoads} loads");
        ProblemException.Unless(
            (loads.Count + 1L) * model.Links.Count <= MaxLinksTimesLoads,
            $"loads times links are more than the limit of {MaxLinksTimesLoads}");
        ProblemException.Unless(!string.IsNullOrWhiteSpace(loadCase.Name), "a load needs a name");
        ProblemException.Unless(
            !loads.Exists(other => other.Name.Equals(loadCase.Name, StringComparison.OrdinalIgnoreCase)),
            $"there is a load called '{loadCase.Name}' already");
        if (loadCase.Period is { } length)
        {
            ProblemException.Unless(loadCase.Time == TimeSpan.Zero, "a load's period starts at time zero, so the load cannot have a time too");
            periods.Add(Period.Of(loads.Count, model, length, loadCase.TankEnd));
        }

        loads.Add(loadMaker.Make(loadCase));
    }

    public void SetFires(FireFlows given)
    {
        static bool IsPeak(string name) => Fires.Peak.Equals(name, StringComparison.OrdinalIgnoreCase);
        if (IsPeak(given.Load) && !loads.Exists(load => IsPeak(load.Name)))
        {
            // Results have always had this load, with the problem's own limits. The fires come on the day itself.
            var peak = TimeSpan.FromSeconds(model.Schedule.Peak());
            AddLoad(new(Fires.Peak) { Time = peak });
            given = given with { Load = Load.Base.Name, Times = [.. given.Times, peak] };
            families.Add(Fires.Of(given, loads, Ids) with { LoadName = Fires.Peak });
            return;
        }

        families.Add(Fires.Of(given, loads, Ids));
    }

    public void SetBursts(PipeBursts given) => families.Add(Bursts.Of(given, loads[0], Ids));

    public SizingProblem Build(HazenWilliamsLaw law)
    {
        foreach (int pipe in givenTwins.Keys.Where(pipe => !decided.Contains(pipe) || givenTwins.ContainsValue(pipe)))
        {
            throw new ProblemException($"a pipe is named to lie beside '{model.Links[pipe].Id}', which is not among those to work on");
        }

        Dictionary<int, int> twins = new(givenTwins);
        List<int> doubled = [];
        foreach (Decision decision in decisions.Where(decision => decision.Options.Any(option => option.Action == PipeAction.Parallel)))
        {
            foreach (int pipe in decision.Pipes.Where(pipe => !twins.ContainsKey(pipe)))
            {
                twins[pipe] = model.Links.Count + doubled.Count;
                doubled.Add(pipe);
            }
        }

        Link[] added = NewTwins(doubled);
        Load WithTwins(Load load) => added.Length == 0 ? load : load with
        {
            Network = load.Network with { Links = [.. load.Network.Links, .. added] },
            Pipes = [.. load.Pipes, .. doubled.Select(pipe => load.Pipes[pipe])],
        };

        // The base load decides which links the solver can operate, so it runs whenever any load does.
        int[] running = [.. periods.Concat(families.Select(family => family.Day)).OfType<Period>().Select(period => period.Load)];
        Load Running(Load load, int index) => running.Contains(index) || (index == 0 && running.Length > 0) ? LoadMaker.Running(load) : load;
        var problem = new SizingProblem(decisions, [.. loads.Select(Running).Select(WithTwins)], twins, law)
        {
            ModelLinks = model.Links.Count,
            Opened = opened,
            AllowsNarrower = AllowsNarrower,
            Life = Life,
            Limits = baseLimits,
            Scenarios = [.. loads.Select((_, load) => new SteadyState(load)), .. periods.Select(period => period with { Tolerance = TankTolerance }), .. families],
        };
        return Bursts.WithCutOff(Bursts.WithTwins(problem));
    }

    private static void CheckOptions(IReadOnlyList<PipeOption> options)
    {
        ProblemException.Unless(
            options.Count is > 0 and <= Decision.MaxOptions,
            $"a pipe needs from 1 to {Decision.MaxOptions} options, and would have {options.Count}");
        foreach (PipeOption option in options)
        {
            ProblemException.Unless(Enum.IsDefined(option.Action), $"{option.Action} is not an action");
            ProblemException.Unless(double.IsFinite(option.CostPerMetre) && option.CostPerMetre >= 0, "an option's cost must be a number, and not negative");
            ProblemException.Unless(double.IsFinite(option.JobCost) && option.JobCost >= 0, "an option's job cost must be a number, and not negative");
            ProblemException.Unless(option.Roughness is null or (> 0 and < double.PositiveInfinity), "an option's roughness must be above zero");
            ProblemException.Unless(
                option.RatedPressure is null || (option.LaysPipe && option.RatedPressure is > 0 and < double.PositiveInfinity),
                "an option's rated pressure must be above zero, and only a new pipe has one");
            ProblemException.Unless(option.Action != PipeAction.Clean || option.Roughness is not null, "cleaning needs the roughness that it gives");
            bool fits = option.Action switch
            {
                PipeAction.Lay => option.Diameter >= 0,
                PipeAction.Keep or PipeAction.Clean => option.Diameter == 0,
                _ => option.Diameter > 0,
            };
            ProblemException.Unless(fits && double.IsFinite(option.Diameter), $"an option to {option.Action} cannot have a diameter of {option.Diameter}");
        }
    }

    private void Claim(int pipe)
    {
        if (!decided.Add(pipe))
        {
            throw new ProblemException($"pipe '{model.Links[pipe].Id}' is chosen twice");
        }
    }

    /// <summary>Each has its pipe's ends, fittings and check valve, and an ID that EPANET takes and the model lacks.</summary>
    private Link[] NewTwins(List<int> doubled)
    {
        HashSet<string> taken = doubled.Count > 0 ? [.. Ids.Links.Keys] : [];
        Link Twin(Link pipe)
        {
            string stem = pipe.Id;
            while (Encoding.UTF8.GetByteCount(stem) > MaxTwinStem || char.IsHighSurrogate(stem.LastOrDefault()))
            {
                stem = stem[..^1];
            }

            string id = $"{stem}_new";
            for (int number = 2; !taken.Add(id); number++)
            {
                id = $"{stem}_new{number}";
            }

            return new(id, LinkKind.Pipe, pipe.From, pipe.To)
            {
                Length = pipe.Length,
                Diameter = pipe.Diameter,
                Roughness = pipe.Roughness,
                MinorLoss = pipe.MinorLoss,
                HasCheckValve = pipe.HasCheckValve,
                Vertices = pipe.Vertices,
            };
        }

        return [.. doubled.Select(pipe => Twin(model.Links[pipe]))];
    }
}
