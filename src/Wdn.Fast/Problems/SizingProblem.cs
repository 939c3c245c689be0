using System.Globalization;

namespace Wdn.Fast.Problems;

/// <summary>What one option does to one link.</summary>
/// <param name="Option">The option as it bears on this link: a pipe that gets a twin is itself kept.</param>
/// <param name="Bore">The link afterwards.</param>
/// <param name="Cost">This link's part of the price.</param>
internal readonly record struct PipeWork(PipeOption Option, Bore Bore, double Cost)
{
    /// <summary>Whether this is a twin that the option does not lay, which results leave out.</summary>
    public bool IsUnbuiltTwin => Option.Action == PipeAction.Parallel && Bore.IsAbsent;

    /// <inheritdoc cref="PipeOption.IsWork"/>
    public bool IsWork => Option.IsWork;

    /// <summary>Tells the work from the other options of its pipe, as "replace 220.4 mm PE100 250" does.</summary>
    public static string Describe(PipeAction action, double diameter, string? label, Units units) =>
        string.Create(CultureInfo.InvariantCulture, $"{action.ToString().ToLowerInvariant()} {Math.Round(units.Diameter.FromSi(diameter), 6)} {units.Diameter.Name} {label}").TrimEnd();

    /// <inheritdoc cref="Describe(PipeAction, double, string?, Units)"/>
    public string Describe(Units units) => Describe(Option.Action, Bore.Diameter, Option.Label, units);
}

/// <summary>
/// The question itself: the decisions, the scenarios in which a design must hold, and what it costs. A design is one byte
/// for each decision, the index of its option. A pipe that may get another beside it has a twin among the links, which
/// is absent under every other option.
/// </summary>
internal sealed record SizingProblem
{
    /// <summary>Costs this near are equal, since published ones are rounded to the cent.</summary>
    public const double CostSlack = 0.005;

    private static readonly PipeOption NotBuilt = new(PipeAction.Parallel, 0, 0);

    private readonly int[] decisionOf;
    private readonly Dictionary<int, int> twinOf;
    private readonly Dictionary<int, int> besideOf;

    /// <param name="decisions">In the order of a design's bytes.</param>
    /// <param name="loads">The base load first.</param>
    /// <param name="twins">For each pipe that may be doubled, its twin.</param>
    /// <param name="law">For a Hazen-Williams network.</param>
    public SizingProblem(IReadOnlyList<Decision> decisions, IReadOnlyList<Load> loads, Dictionary<int, int> twins, HazenWilliamsLaw law)
    {
        Decisions = decisions;
        Loads = loads;
        Scenarios = [.. loads.Select((_, load) => new SteadyState(load))];
        Law = law;
        twinOf = twins;
        besideOf = twins.ToDictionary(pair => pair.Value, pair => pair.Key);
        ModelLinks = Network.Links.Count;
        decisionOf = [.. Network.Links.Select(_ => -1)];
        for (int decision = 0; decision < decisions.Count; decision++)
        {
            foreach (int link in LinksOf(decision))
            {
                decisionOf[link] = decision;
            }
        }

        HighestOptions = [.. decisions.Select(decision => (byte)(decision.Options.Count - 1))];
        MostOptions = 1 + HighestOptions.DefaultIfEmpty().Max();
        HasEqualOptionCounts = HighestOptions.All(highest => highest == MostOptions - 1);
    }

    public IReadOnlyList<Decision> Decisions { get; init; }

    public IReadOnlyList<Load> Loads { get; init; }

    /// <summary>The steady state of each load comes first, at that load's index. The periods follow, and then the families.</summary>
    public IReadOnlyList<Scenario> Scenarios { get; init; }

    /// <summary>If set, a design's cost has the present value of its pumping beside the decisions' prices.</summary>
    public Life? Life { get; init; }

    /// <summary>The scenario whose pumping is paid for: the base load's period, or else its steady state. It is -1 if none is.</summary>
    public int MeteredScenario => Life is null || Network.Pumping is null ? -1 : Scenarios.Index().FirstOrDefault(scenario => scenario.Item is Period { Load: 0 }).Index;

    public IEnumerable<Period> Periods => Scenarios.OfType<Period>();

    public IEnumerable<IncidentFamily> Families => Scenarios.OfType<IncidentFamily>();

    /// <summary>The members of all families. An incident's number is its place here.</summary>
    public IEnumerable<Incident> Incidents => Families.SelectMany(family => family.Incidents);

    /// <summary>Whether it has nothing but steady states, whose demands are the same in every lane.</summary>
    public bool IsSteady => Scenarios.Count == Loads.Count;

    /// <summary>Those that the base load was made with.</summary>
    public IReadOnlyList<Limit> Limits { get; init; } = [];

    public HazenWilliamsLaw Law { get; }

    /// <summary>The network under the base load.</summary>
    public Network Network => Loads[0].Network;

    /// <summary>How many of the links are the model's own. Twins that it does not draw come after them.</summary>
    public int ModelLinks { get; init; }

    /// <summary>The pipes that the model closes, and that are open where a design builds them.</summary>
    public IReadOnlySet<int> Opened { get; init; } = new HashSet<int>();

    /// <summary>
    /// If set, a node that misses a pressure limit today need only stay within this many metres of today's pressure.
    /// Easing the loads' limits for it takes a solver, and so is done after the problem is put together.
    /// </summary>
    public double? AllowedDrop { get; init; }

    /// <summary>Whether a search may replace an existing pipe by a narrower one; see <see cref="Narrowing"/>.</summary>
    public bool AllowsNarrower { get; init; }

    public bool BarsOptions => !AllowsNarrower && Decisions.Any(decision => decision.Narrowing is not null);

    /// <summary>For each decision, the index of its last option.</summary>
    public byte[] HighestOptions { get; }

    /// <summary>The most that any decision has; at least one.</summary>
    public int MostOptions { get; }

    public bool HasEqualOptionCounts { get; }

    /// <summary>The links of every decision, in the order of the decisions.</summary>
    public IEnumerable<int> DecidedLinks => Enumerable.Range(0, Decisions.Count).SelectMany(LinksOf);

    /// <summary>Whether every option is a new pipe of which only the diameter and the price are known.</summary>
    public bool HasOnlyBareSizes => Decisions.Select(decision => decision.Options).Distinct().SelectMany(options => options)
        .All(option => option is { Action: PipeAction.Lay, Roughness: null, Label: "", RatedPressure: null });

    /// <summary>The links that some option lays as a pipe with a pressure class.</summary>
    public IEnumerable<int> RatedLinks =>
        DecidedLinks.Where(link => Decisions[decisionOf[link]].Options.Any(
            option => option.RatedPressure is not null && option.Action == PipeAction.Parallel == besideOf.ContainsKey(link)));

    public bool HasLimits => Loads.Any(load => load.HasLimits) || Families.Any() || Periods.Any(period => period.TankEnd != TankEnd.Any);

    /// <summary>Whether any load has a demand, without which there is none to speak of.</summary>
    public bool HasResilience => Loads.Any(Resilience.IsDefined);

    public bool LimitsResilience => Loads.Any(load => load.MinResilience is not null);

    /// <summary>The highest of the base load's limits on velocity.</summary>
    public double MaxVelocity =>
        Loads[0].Pipes.Where((_, link) => Network.Links[link].Kind == LinkKind.Pipe).Max(limits => (double?)limits.MaxVelocity) ?? double.PositiveInfinity;

    /// <summary>A network as it is, with nothing to decide.</summary>
    public static SizingProblem Bare(Network network, HazenWilliamsLaw law)
    {
        var draft = new ProblemDraft(network);
        draft.SetLimits([]);
        return draft.Build(law);
    }

    /// <summary>One decision for each of some pipes, all with the same options, under one load.</summary>
    public static SizingProblem Plain(
        Network network, IEnumerable<int> pipes, IReadOnlyList<PipeOption> options, IReadOnlyList<Limit> limits, HazenWilliamsLaw law)
    {
        var draft = new ProblemDraft(network);
        foreach (int pipe in pipes)
        {
            draft.AddDecision(network.Links[pipe].Id, [pipe], options);
        }

        draft.SetLimits(limits);
        return draft.Build(law);
    }

    /// <summary>About how many solves an evaluation takes, if it has at most so many of the incidents.</summary>
    public long UsualSolves(int mostIncidents = int.MaxValue) =>
        Scenarios.Sum(scenario => scenario.UsualSolves(Network)) - Math.Max(0, Families.Sum(family => family.Incidents.Length) - mostIncidents);

    /// <summary>A family's members, with their numbers.</summary>
    public IEnumerable<(int Number, Incident Incident)> NumberedIn(IncidentFamily family)
    {
        int first = Families.TakeWhile(other => other.Kind != family.Kind).Sum(other => other.Incidents.Length);
        return family.Incidents.Select((incident, index) => (first + index, incident));
    }

    public Period? PeriodOf(int load) => Periods.FirstOrDefault(period => period.Load == load);

    public IncidentFamily? FamilyOf(IncidentKind kind) => Families.FirstOrDefault(family => family.Kind == kind);

    /// <summary>The same problem with each scenario of one kind changed, or left out where the change gives null.</summary>
    public SizingProblem Changing<TKind>(Func<TKind, TKind?> change)
        where TKind : Scenario =>
        this with { Scenarios = [.. Scenarios.Select(scenario => scenario is TKind own ? change(own) : scenario).OfType<Scenario>()] };

    /// <summary>The same decisions and base limits through a period, with the tanks ending anywhere, and no other load.</summary>
    public SizingProblem Through(TimeSpan length) =>
        With(Network with { IsRunning = true }, Load.Base) with { Scenarios = [new SteadyState(0), Period.Of(0, Network, length, TankEnd.Any)] };

    /// <summary>The same with only the scenarios that take one solve at time zero, and with free pumping.</summary>
    public SizingProblem AtTimeZero() => Changing<Scenario>(scenario => scenario is Period or IncidentFamily { Day: not null } ? null : scenario) with { Life = null };

    /// <summary>Of a problem at time zero, a load or an incident by its number. The loads come first.</summary>
    public Load SteadyLoad(int number)
    {
        if (number < Loads.Count)
        {
            return Loads[number];
        }

        Incident incident = Incidents.ElementAt(number - Loads.Count);
        IncidentFamily family = FamilyOf(incident.Kind)!;
        return family.AsLoad(Loads[family.Load], incident);
    }

    /// <summary>The same under one load case, and no other load.</summary>
    public SizingProblem Under(LoadCase load) => With(Network with { IsRunning = false }, load);

    /// <summary>The one list from which every decision lays new pipes; null if there is no such list.</summary>
    public PipeSize[]? Catalogue()
    {
        IReadOnlyList<PipeOption> first = Decisions.Count > 0 ? Decisions[0].Options : [];
        bool isShared = Decisions.All(decision => decision.Options == first || decision.Options.SequenceEqual(first));
        return isShared && first.All(option => option.Action == PipeAction.Lay)
            ? [.. first.Select(option => new PipeSize(option.Diameter, option.CostPerMetre))]
            : null;
    }

    /// <summary>Whether no search may choose an option.</summary>
    public bool IsBarred(int decision, int option) => !AllowsNarrower && Decisions[decision].Narrowing is { } narrowing && option < narrowing.Length && narrowing[option];

    /// <summary>The decision that changes a link, or -1.</summary>
    public int DecisionOf(int link) => decisionOf[link];

    public int? TwinOf(int pipe) => twinOf.TryGetValue(pipe, out int twin) ? twin : null;

    /// <summary>The pipe that a twin lies beside; null for other links.</summary>
    public int? BesideOf(int link) => besideOf.TryGetValue(link, out int pipe) ? pipe : null;

    /// <summary>A decision's pipes, each followed by its twin if it has one.</summary>
    public IEnumerable<int> LinksOf(int decision)
    {
        foreach (int pipe in Decisions[decision].Pipes)
        {
            yield return pipe;
            if (TwinOf(pipe) is int twin)
            {
                yield return twin;
            }
        }
    }

    /// <summary>What becomes of a link when its decision takes an option. A link without a decision is kept.</summary>
    public PipeWork WorkOn(int link, int option)
    {
        Link pipe = Network.Links[link];
        PipeOption chosen = decisionOf[link] < 0 ? PipeOption.Keep : Decisions[decisionOf[link]].Options[option];
        bool isTwin = besideOf.ContainsKey(link);
        if (isTwin != (chosen.Action == PipeAction.Parallel))
        {
            chosen = isTwin ? NotBuilt : PipeOption.Keep;
        }

        Bore bore = chosen.Action switch
        {
            PipeAction.Keep => pipe.Bore,
            PipeAction.Clean => new(pipe.Diameter, chosen.Roughness!.Value),
            _ => new(chosen.Diameter, chosen.Roughness ?? pipe.Roughness),
        };
        return new(chosen, bore, pipe.Length * chosen.CostPerMetre + chosen.JobCost);
    }

    /// <summary>What becomes of every link under a design.</summary>
    public PipeWork[] Work(ReadOnlySpan<byte> design)
    {
        var work = new PipeWork[decisionOf.Length];
        for (int link = 0; link < work.Length; link++)
        {
            work[link] = WorkOn(link, decisionOf[link] < 0 ? 0 : design[decisionOf[link]]);
        }

        return work;
    }

    /// <summary>The price of a design's options, which is all of its cost unless it has a <see cref="Life"/>.</summary>
    public double Cost(ReadOnlySpan<byte> design)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(design.Length, Decisions.Count);
        double cost = 0;
        for (int decision = 0; decision < design.Length; decision++)
        {
            cost += Decisions[decision].Price(design[decision]);
        }

        // Rounding drops the noise of the sum and of converting feet.
        return Math.Round(cost, 5);
    }

    /// <summary>For each decision, the option that a search may choose and that leaves the most room for water; of equals, the last.</summary>
    public byte[] LargestDesign()
    {
        byte Largest(Decision decision, int index)
        {
            double own = Network.Links[decision.Pipes[0]].Bore.Area;
            double Room(PipeOption option) =>
                Bore.AreaOf(option.Diameter) + (option.Action is PipeAction.Lay or PipeAction.Replace ? 0 : own);

            IEnumerable<int> allowed = Enumerable.Range(0, decision.Options.Count).Where(option => !IsBarred(index, option));
            return (byte)allowed.MaxBy(option => (Room(decision.Options[option]), option));
        }

        return [.. Decisions.Select(Largest)];
    }

    private SizingProblem With(Network network, LoadCase loadCase)
    {
        Load load = new LoadMaker(network, new(network), [.. Limits.Where(limit => limit.IsOnNodes)]).Make(loadCase);
        return this with { Loads = [load with { Pipes = Loads[0].Pipes }], Scenarios = [new SteadyState(0)], Life = null };
    }
}
