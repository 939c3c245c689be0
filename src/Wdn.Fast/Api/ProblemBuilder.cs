using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Formats.ProblemFiles;

namespace Wdn.Fast;

/// <summary>
/// Builds a problem in code, in SI units: on an EPANET model, or on a network of reservoirs, junctions and
/// Hazen-Williams pipes that is added here. What does not fit throws <see cref="ArgumentException"/>, at the latest
/// from <see cref="Build"/>.
/// </summary>
public sealed class ProblemBuilder
{
    private readonly NetworkDraft? drawn;
    private readonly InpModel? model;
    private readonly ProblemOrigin origin;
    private readonly List<(string Name, string[] Pipes, IReadOnlyList<PipeOption> Options)> decisions = [];
    private readonly List<Limit> limits = [];
    private readonly List<LoadCase> loads = [];
    private double? allowedDrop;
    private double growth = 1;
    private bool allowsNarrower;
    private Life? life;
    private double? energyPrice;
    private (TimeSpan Length, TankEnd TankEnd)? period;
    private double tankTolerance;
    private FireFlows? fires;
    private PipeBursts? bursts;

    /// <summary>Starts from an empty network.</summary>
    /// <param name="name">The problem's name in results.</param>
    public ProblemBuilder(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        drawn = new();
        origin = new(name);
    }

    private ProblemBuilder(InpModel model, ProblemOrigin origin)
    {
        this.model = model;
        this.origin = origin;
    }

    /// <summary>The network so far, from which to choose pipes.</summary>
    public Network Network => model?.Network ?? drawn!.Build();

    /// <summary>The first time, from the start of the model, at which its junctions together draw the most.</summary>
    public TimeSpan Peak => TimeSpan.FromSeconds(Network.Schedule.Peak());

    private NetworkDraft Drawn => drawn ?? throw new InvalidOperationException("A model's nodes and pipes come from its file.");

    /// <summary>Starts from an EPANET model.</summary>
    /// <exception cref="InputException">The file is missing or faulty.</exception>
    public static ProblemBuilder FromModel(string modelPath)
    {
        var log = new InputLog();
        InpModel model = InpReader.Read(TextFile.Read(modelPath, log), log);
        return new(model, ProblemOrigin.Of(model, log));
    }

    /// <summary>Adds a source with a fixed head, in m.</summary>
    public ProblemBuilder AddReservoir(string id, double head) => Do(() => Drawn.AddNode(new(id, NodeKind.Reservoir, head) { FixedHead = head }));

    /// <summary>Adds a junction, with its ground level in m and its demand in m³/s.</summary>
    public ProblemBuilder AddJunction(string id, double elevation, double demand) =>
        Do(() => Drawn.AddNode(new(id, NodeKind.Junction, elevation) { Demand = demand }));

    /// <summary>Adds a pipe between two nodes that have been added, with its length and bore in m and its Hazen-Williams C.</summary>
    public ProblemBuilder AddPipe(string id, string from, string to, double length, double diameter, double roughness) =>
        Do(() => Drawn.AddPipe(id, from, to, length, new(diameter, roughness)));

    /// <summary>Adds a decision for each of some pipes. Pipes without one stay as they are, for nothing.</summary>
    public ProblemBuilder Decide(IEnumerable<string> pipes, IEnumerable<PipeOption> options)
    {
        PipeOption[] shared = [.. options];
        return Do(() => decisions.AddRange(pipes.Select(pipe => (pipe, new[] { pipe }, (IReadOnlyList<PipeOption>)shared))));
    }

    /// <summary>Adds a decision for each run of some pipes that lie end to end between two branches. Every pipe must have been added by now.</summary>
    public ProblemBuilder DecideByRuns(IEnumerable<string> pipes, IEnumerable<PipeOption> options)
    {
        Network network = Network;
        var ids = new IdIndex(network);
        PipeOption[] shared = [.. options];
        foreach (int[] run in PipeRuns.Of(network, [.. pipes.Select(id => FindPipe(ids, id))]))
        {
            decisions.Add((PipeRuns.NameOf(network, run), [.. run.Select(pipe => network.Links[pipe].Id)], shared));
        }

        return this;
    }

    /// <summary>Adds one decision, which all of some pipes share.</summary>
    public ProblemBuilder DecideTogether(string name, IEnumerable<string> pipes, IEnumerable<PipeOption> options) =>
        Do(() => decisions.Add((name, [.. pipes], [.. options])));

    /// <summary>Sets a limit for the base load, and for every load case that does not overrule it.</summary>
    public ProblemBuilder AddLimit(Limit limit) => Do(() => limits.Add(limit ?? throw new ArgumentNullException(nameof(limit))));

    /// <summary>Adds a load that must hold beside the base load.</summary>
    public ProblemBuilder AddLoad(LoadCase load) => Do(() => loads.Add(load ?? throw new ArgumentNullException(nameof(load))));

    /// <summary>Makes the base load's limits hold at every step of the model's extended period, from time zero.</summary>
    public ProblemBuilder SetPeriod(TimeSpan length, TankEnd tankEnd = TankEnd.Start) => Do(() => period = (length, tankEnd));

    /// <summary>Lets each tank end every period so many metres lower than its <see cref="TankEnd"/> says. With a life, the missing water is paid for.</summary>
    public ProblemBuilder SetTankTolerance(double level)
    {
        ProblemException.Unless(level is >= 0 and <= Period.MostTolerance, $"a tank's tolerance must be from 0 to {Period.MostTolerance} m");
        return Do(() => tankTolerance = level);
    }

    /// <summary>Makes every demand of the network so many times its own, in every scenario. Fire flows, and the demands that a load case gives, stay as given.</summary>
    public ProblemBuilder SetGrowth(double factor)
    {
        ProblemException.Unless(factor is > 0 and <= ProblemDraft.MostGrowth, $"the growth must be above zero, and at most {ProblemDraft.MostGrowth}");
        return Do(() => growth = factor);
    }

    /// <summary>Adds the present value of pumping to a design's cost. Water that the tanks lose is paid for too.</summary>
    /// <param name="years">For how long it is paid, at the end of each year.</param>
    /// <param name="discount">The yearly rate, as a fraction: 0.04 for 4%.</param>
    public ProblemBuilder SetLife(double years, double discount)
    {
        ProblemException.Unless(years is > 0 and <= Life.MostYears, $"a life must be above zero, and at most {Life.MostYears} years");
        ProblemException.Unless(discount is >= 0 and <= Life.MostDiscount, "a discount must be a fraction from 0 to 1");
        return Do(() => life = new(years, discount));
    }

    /// <summary>Sets one price for a kWh, in place of the prices and tariffs of the model.</summary>
    public ProblemBuilder SetEnergyPrice(double price)
    {
        ProblemException.Unless(price is > 0 and <= Pumping.MostPrice, $"the price of a kWh must be above zero, and at most {Pumping.MostPrice:N0}");
        return Do(() => energyPrice = price);
    }

    /// <summary>Lets a search replace an existing pipe by a narrower one.</summary>
    public ProblemBuilder AllowNarrower() => Do(() => allowsNarrower = true);

    /// <summary>Makes the design hold with a fire at each hydrant in turn.</summary>
    public ProblemBuilder SetFires(FireFlows fires) => Do(() => this.fires = fires ?? throw new ArgumentNullException(nameof(fires)));

    /// <summary>Makes the design hold with each of some links shut in turn.</summary>
    public ProblemBuilder SetBursts(PipeBursts bursts) => Do(() => this.bursts = bursts ?? throw new ArgumentNullException(nameof(bursts)));

    /// <summary>
    /// Lets each node that misses a pressure limit today, without the pipes that are laid new, stay within some metres
    /// of today's pressure. With infinity, the limit that it misses is lifted.
    /// </summary>
    public ProblemBuilder ExcuseShortNodes(double allowedDrop)
    {
        ProblemException.Unless(allowedDrop >= 0, "the allowed drop cannot be negative");
        return Do(() => this.allowedDrop = allowedDrop);
    }

    /// <summary>The problem as it stands. The builder can go on to make others.</summary>
    public Problem Build()
    {
        Network network = Network.Grown(growth);
        network = energyPrice is double price ? network with { Pumping = network.Pumping?.AtPrice(price) } : network;
        var draft = new ProblemDraft(network) { AllowsNarrower = allowsNarrower, Life = life, TankTolerance = tankTolerance };
        ProblemException.Unless(draft.Model.Links.Count > 0 && draft.Model.Nodes.Any(node => node.IsSource), "a network needs a reservoir and a pipe");
        foreach ((string name, string[] pipes, IReadOnlyList<PipeOption> options) in decisions)
        {
            draft.AddDecision(name, [.. pipes.Select(id => FindPipe(draft.Ids, id))], options);
        }

        if (period is var (length, tankEnd))
        {
            draft.SetPeriod(length, tankEnd);
        }

        draft.SetLimits([.. limits]);
        loads.ForEach(draft.AddLoad);
        if (fires is not null)
        {
            draft.SetFires(fires);
        }

        if (bursts is not null)
        {
            draft.SetBursts(bursts);
        }

        SizingProblem problem = draft.Build(HazenWilliamsLaw.Epanet);
        ProblemException.Unless(!problem.Network.IsRunning || origin.PeriodFault is null, $"the model cannot be run through a period: {origin.PeriodFault}");
        if (life is not null)
        {
            Life.Check(problem, isForSizing: decisions.Count > 0);
        }

        foreach (Load load in problem.Loads)
        {
            string[] stranded = [.. load.Network.StrandedDemands().Select(node => load.Network.Nodes[node].Id)];
            ProblemException.Unless(stranded.Length == 0, $"under load '{load.Name}', no open link reaches the demand at {InputLog.List(stranded)}");
        }

        IEnumerable<string> warnings = !problem.Network.IsRunning || model is null ? origin.Warnings : model.WarningsInPeriod();
        return Problem.Of(problem with { AllowedDrop = allowedDrop }, origin with { Warnings = [.. warnings, .. ClosedPipes(problem), .. problem.Loads.SelectMany((_, load) => LoadDoubts.Of(problem, load)), .. Narrowing.Forced(problem)] });
    }

    private static int FindPipe(IdIndex ids, string id) => ids.Pipes.TryGetValue(id, out int pipe) ? pipe : throw new ProblemException($"'{id}' is not a pipe of the network");

    private static IEnumerable<string> ClosedPipes(SizingProblem problem)
    {
        bool[] closed = problem.Network.AlwaysClosed();
        string[] idle = [.. problem.Decisions.SelectMany(decision => decision.Pipes).Where(pipe => closed[pipe]).Select(pipe => problem.Network.Links[pipe].Id)];
        return idle.Length == 0 ? [] : [$"pipes that the model closes stay closed, whatever is chosen for them: {InputLog.List(idle)}"];
    }

    private ProblemBuilder Do(Action step)
    {
        step();
        return this;
    }
}
