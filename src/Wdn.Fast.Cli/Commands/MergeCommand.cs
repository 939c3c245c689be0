using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Cli.Commands;

internal sealed class MergeCommand : ResultCommand
{
    private readonly Argument<string[]> files = new("FILES") { Description = "The results of every shard of a solve, a front or a bench search", Arity = ArgumentArity.OneOrMore };

    public MergeCommand(Terminal terminal)
        : base("merge", "Join the shards of a campaign", terminal) => Arguments.Add(files);

    protected override Job Prepare(ParseResult parsed)
    {
        string[] paths = parsed.GetRequiredValue(files);
        SavedResult merged = Merger.Merge([.. paths.Select(path => (path, ResultFile.Read(path)))]);
        return new(() => (merged, merged is not (SolveRecord { Feasible: false } or FrontRecord { Points: [] })), paths) { Name = merged is SolveRecord ? "result" : merged.Kind };
    }
}
