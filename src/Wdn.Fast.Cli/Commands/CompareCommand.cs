using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Cli.Commands;

internal sealed class CompareCommand : ResultCommand
{
    private readonly Argument<string> first = new("A") { Description = "The baseline: a saved result of bench throughput or bench search" };
    private readonly Argument<string> second = new("B") { Description = "The result to hold against it" };
    private readonly Option<double?> maxRegression = Opt.Number<double>("--max-regression", "Exit with 1 if B is clearly slower by more than this many percent", 0, 100);
    private readonly Option<string?> engines = Opt.Text("--engines", "X,Y", "Hold engine X of A against engine Y of B, as in v256,v512");

    public CompareCommand(Terminal terminal)
        : base("compare", "Compare two saved results, as ratios with their uncertainty", terminal)
    {
        Arguments.Add(first);
        Arguments.Add(second);
        this.AddOptions(maxRegression, engines);
    }

    protected override Job Prepare(ParseResult parsed)
    {
        string[] paths = [parsed.GetRequiredValue(first), parsed.GetRequiredValue(second)];
        (string, string)? pair = parsed.GetValue(engines)?.Split(',') switch
        {
            null => null,
            [string a, string b] => (a, b),
            _ => throw new InputException("--engines takes two names, as in v256,v512"),
        };
        ComparisonRecord record = new Comparison(parsed.GetValue(maxRegression)).Of(ResultFile.Read(paths[0]), ResultFile.Read(paths[1]), pair);
        return new(() => (record, !record.Regressed), paths);
    }
}
