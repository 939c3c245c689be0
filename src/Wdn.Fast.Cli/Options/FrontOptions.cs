using Wdn.Fast.Search.Pareto;

namespace Wdn.Fast.Cli.Options;

/// <summary>The options of a campaign for a front.</summary>
internal sealed class FrontOptions
{
    private readonly Option<int?> maxPoints = Opt.Number<int>("--max-points", $"The most points of a front (default: {FrontTally.UsualPoints})", 2, FrontTally.MostPoints);
    private readonly SearchOptions search;

    public FrontOptions(Command command, bool hasShards)
    {
        command.AddOptions(maxPoints);
        search = new(command, isForFront: true, hasShards);
    }

    /// <summary>Refuses a problem that has no front, before any work.</summary>
    public static void Check(string name, Problem problem, SolveOptions options)
    {
        var log = new InputLog();
        log.Try(new(name), () => options.Validate(problem.Sizing));
        log.ThrowIfErrors();
    }

    public static ReferenceFront ReadReference(string path, int? codePage, Terminal terminal)
    {
        var log = new InputLog { CodePage = codePage };
        ReferenceFront front = ReferenceFront.Load(path, log);
        terminal.Inform(log.Notes);
        terminal.Warn(log.Warnings);
        return front;
    }

    public SolveOptions Read(ParseResult parsed, int defaultRuns) => search.Read(parsed, defaultRuns) with { SeeksFront = true, MaxPoints = parsed.GetValue(maxPoints) };

    public StaSettings ReadSta(ParseResult parsed) => search.ReadSta(parsed);
}
