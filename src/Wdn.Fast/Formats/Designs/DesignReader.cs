using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.Designs;

/// <summary>Turns what a design file says into a design of a problem.</summary>
internal sealed class DesignReader
{
    private readonly SizingProblem problem;
    private readonly Network network;
    private readonly InputLog log;
    private readonly Place whole;

    /// <summary>By the index of the model's pipe: what is said of it, and of a new pipe beside it.</summary>
    private readonly Dictionary<int, PipeClaim> own = [], twins = [];

    public DesignReader(SizingProblem problem, DesignClaims claims, InputLog log)
    {
        this.problem = problem;
        this.log = log;
        network = problem.Network;
        whole = claims.Place;
        Dictionary<string, int> pipes = new IdIndex(network).Pipes;
        foreach (PipeClaim claim in claims.Pipes)
        {
            if (!KeyedTable.TryFind(pipes, claim.Id, out int link))
            {
                log.Error(claim.Place, $"{InputLog.Quote(claim.Id)} is not a pipe of the network");
                continue;
            }

            // A result names a twin that the model draws twice over: by its own ID, and as the work beside its pipe.
            int? beside = problem.BesideOf(link);
            if (beside is int pipe && twins.TryGetValue(pipe, out PipeClaim? earlier))
            {
                twins[pipe] = earlier with { Place = claim.Place, Diameter = claim.Diameter };
            }
            else if (!(beside is not null || claim.IsTwin ? twins : own).TryAdd(beside ?? link, claim))
            {
                log.Error(claim.Place, $"{(claim.IsTwin ? "the pipe beside" : "pipe")} {InputLog.Quote(claim.Id)} is listed twice");
            }
        }
    }

    /// <summary>A file's design, or with a number from 1, that point of a saved front.</summary>
    public static DesignReader Open(string path, SizingProblem problem, InputLog log, int? point = null)
    {
        Func<DesignClaims>[] designs = new DesignFiles(problem.Network, log).Open(path, problem.ModelLinks, out bool isFront);
        string? fault = (isFront, point) switch
        {
            (false, not null) => "a point is taken from a saved front.json, and this is not one",
            (true, null) => $"this is a front of {designs.Length} points; choose one with 'wdn evaluate --point N'",
            (true, _) when point < 1 || point > designs.Length => $"there is no point {point}; they are numbered from 1 to {designs.Length}",
            _ => null,
        };
        if (fault is not null)
        {
            throw log.Fatal(new(path), fault);
        }

        return new(problem, designs[point - 1 ?? 0](), log);
    }

    /// <summary>A file's design, or every point of a saved front.</summary>
    public static IEnumerable<DesignReader> OpenAll(string path, SizingProblem problem, InputLog log) =>
        new DesignFiles(problem.Network, log).Open(path, problem.ModelLinks, out _).Select(read => new DesignReader(problem, read(), log));

    /// <summary>The model as it is drawn, as a design.</summary>
    public static DesignReader OfModel(SizingProblem problem)
    {
        DesignClaims claims = DesignFiles.Of(problem.Network.Holding(problem.Opened, LinkCommand.Closed), problem.ModelLinks, default);
        return new(problem, claims, new());
    }

    /// <summary>The model's own pipes as a design; null unless the options have them all.</summary>
    public static byte[]? Own(SizingProblem problem)
    {
        try
        {
            return OfModel(problem).Read();
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The option of each decision.</summary>
    public byte[] Read()
    {
        List<string> missing = [];
        byte[] design = [.. problem.Decisions.Select(decision => Decide(decision, missing))];
        foreach ((int pipe, PipeClaim claim) in own.Where(claim => problem.DecisionOf(claim.Key) < 0 && Changes(claim.Key, claim.Value)))
        {
            log.Error(claim.Place, $"pipe {InputLog.Quote(network.Links[pipe].Id)} is not one that this problem sizes");
        }

        foreach ((int pipe, PipeClaim claim) in twins.Where(claim => problem.TwinOf(claim.Key) is null && IsBuilt(claim.Value)))
        {
            log.Error(claim.Place, $"this problem lays no pipe beside {InputLog.Quote(network.Links[pipe].Id)}");
        }

        if (missing.Count > 0)
        {
            log.Error(whole, $"no diameter is given for {missing.Count} of the pipes to size: {InputLog.List(missing)}");
        }

        log.ThrowIfErrors();
        return design;
    }

    /// <summary>The same loads and limits, with just this work to be done and no price on it. Its one design is all zeros.</summary>
    public SizingProblem AsBuilt()
    {
        ProblemDraft draft = ProblemDraft.WithLoadsOf(problem);
        void Add(int pipe, PipeClaim claim, PipeOption option) => log.Try(claim.Place, () => draft.AddDecision(network.Links[pipe].Id, [pipe], [option]));
        void Lay(int pipe, PipeClaim claim, PipeAction action)
        {
            double diameter = claim.IsClosed ? 0 : claim.Diameter ?? network.Links[pipe].Diameter;
            Add(pipe, claim, new(diameter > 0 ? action : PipeAction.Lay, diameter, 0) { Roughness = claim.Roughness, Label = claim.Label ?? "" });
        }

        foreach ((int pipe, PipeClaim claim) in own.Where(claim => Changes(claim.Key, claim.Value)))
        {
            bool keepsDiameter = !claim.IsClosed && OptionMatcher.IsSameDiameter(claim.Diameter ?? network.Links[pipe].Diameter, network.Links[pipe].Diameter);
            if (claim.Action == PipeAction.Clean && keepsDiameter)
            {
                Add(pipe, claim, new(PipeAction.Clean, 0, 0) { Roughness = claim.Roughness });
            }
            else
            {
                Lay(pipe, claim, claim.Action is PipeAction.Replace or PipeAction.Keep ? PipeAction.Replace : PipeAction.Lay);
            }
        }

        foreach ((int pipe, PipeClaim claim) in twins)
        {
            if (problem.TwinOf(pipe) is int drawn && drawn < problem.ModelLinks)
            {
                Lay(drawn, claim, PipeAction.Lay);
            }
            else if (IsBuilt(claim))
            {
                Lay(pipe, claim, PipeAction.Parallel);
            }
        }

        log.ThrowIfErrors();
        return draft.Build(problem.Law);
    }

    private static bool IsBuilt(PipeClaim claim) => !claim.IsClosed && claim.Diameter != 0;

    private bool Changes(int pipe, PipeClaim claim)
    {
        Link model = network.Links[pipe];
        return (claim.IsClosed && !model.Command.IsClosed)
            || !OptionMatcher.IsSameDiameter(model.Diameter, claim.Diameter ?? model.Diameter)
            || !OptionMatcher.IsSameRoughness(model.Roughness, claim.Roughness ?? model.Roughness);
    }

    /// <summary>Of options that differ only in name and price, the cheapest.</summary>
    private byte Decide(Decision decision, List<string> missing)
    {
        int[]? shared = null;
        OptionMatcher? matcher = null;
        PipeClaim? claim = null;
        foreach (int pipe in decision.Pipes)
        {
            claim = twins.GetValueOrDefault(pipe) is { } twin && IsBuilt(twin) ? twin : own.GetValueOrDefault(pipe);
            matcher = new(problem, pipe, own.GetValueOrDefault(pipe), twins.GetValueOrDefault(pipe));
            int[] fitting = matcher.Match();
            shared = [.. fitting.Intersect(shared ?? fitting)];
            if (claim is null && fitting.Length == 0)
            {
                missing.Add(network.Links[pipe].Id);
                return 0;
            }

            if (shared.Length == 0)
            {
                string cause = fitting.Length == 0 ? WhyNot(decision, pipe, claim!) : $"it must have the same size as the other pipes of {InputLog.Quote(decision.Name)}";
                log.Error(claim?.Place ?? whole, $"pipe {InputLog.Quote(network.Links[pipe].Id)}: {cause}");
                return 0;
            }
        }

        int cheapest = shared!.MinBy(decision.Price);
        string Choices() => $"{InputLog.Quote(decision.Name)} could be {InputLog.List(shared!.Select(option => Describe(decision.Options[option])))}";
        if (!shared!.All(option => matcher!.AreAlike(option, cheapest)))
        {
            log.Error(claim?.Place ?? whole, $"{Choices()}; give its size or roughness too");
        }
        else if (decision.Options[cheapest].LaysPipe && shared!.Any(option => decision.Options[option].RatedPressure != decision.Options[cheapest].RatedPressure))
        {
            log.WarnSparingly(claim?.Place ?? whole, $"{Choices()}, which differ in class; the cheapest is taken");
        }

        return (byte)cheapest;
    }

    private string WhyNot(Decision decision, int pipe, PipeClaim claim)
    {
        int link = twins.GetValueOrDefault(pipe) == claim ? problem.TwinOf(pipe) ?? pipe : pipe;
        double[] diameters = [.. decision.Options.Select((_, option) => problem.WorkOn(link, option).Bore.Diameter)];
        if ((claim.IsClosed ? 0 : claim.Diameter) is double diameter && !diameters.Any(other => OptionMatcher.IsSameDiameter(other, diameter)))
        {
            string nearest = Written(diameters.MinBy(other => Math.Abs(other - diameter)));
            return claim.IsClosed ? "it is closed, but must be built" : $"diameter '{Written(diameter)}' is not in the catalogue; the nearest is {nearest}";
        }

        string?[] said =
        [
            claim.Action?.ToString().ToLowerInvariant(),
            claim.Label is null ? null : $"size {InputLog.Quote(claim.Label)}",
            claim.Diameter is double bore ? $"diameter {Written(bore)}" : null,
            claim.Roughness is double roughness ? $"roughness {NumberText.Write(network.RoughnessUnit.FromSi(roughness))}" : null,
        ];
        return $"no option has all of {string.Join(", ", said.OfType<string>())}; make those cells agree, or empty all but one. Its options are {InputLog.List(decision.Options.Select(Describe))}";
    }

    private string Written(double diameter) => NumberText.Write(network.Units.Diameter.FromSi(diameter));

    private string Describe(PipeOption option)
    {
        string size = option.Label.Length > 0 ? option.Label : option.Diameter > 0 ? Written(option.Diameter) : "";
        return $"{option.Action.ToString().ToLowerInvariant()} {size}";
    }
}
