using Wdn.Fast.Formats;
using Wdn.Fast.Networks;

namespace Wdn.Fast.Cli.Options;

/// <summary>The options that turn a PROBLEM argument into a problem.</summary>
internal sealed class ProblemOptions
{
    public const string Help = "two-loop, hanoi, new-york, triple-hanoi, grid-N, a problem file, or an EPANET .inp file";

    private readonly Option<string?> omega = Opt.Choice("--omega", "The Hazen-Williams law (default: epanet)", [.. HazenWilliamsLaw.All.Select(law => law.Name)]);
    private readonly Option<string?> sizes = Opt.Text("--sizes", "FILE", "A CSV price list with diameter and cost columns");
    private readonly Option<string?> minPressure = Opt.Text("--min-pressure", "P", "The lowest pressure at junctions, in the model's unit or with its own, as in \"2 bar\"");
    private readonly Option<string?> minPressureAt = Opt.Choice("--min-pressure-at", "Apply the minimum at all junctions (default), or only at those with a demand", ["all", "demand"]);
    private readonly Option<string?> maxPressure = Opt.Text("--max-pressure", "P", "The highest pressure at junctions");
    private readonly Option<string?> maxVelocity = Opt.Text("--max-velocity", "V", "The highest velocity in pipes, in m/s or ft/s");
    private readonly Option<int?> codePage = Opt.Number<int>("--code-page", "The Windows code page of files that are not Unicode (default: 1252)", 1, 65535);

    public ProblemOptions(Command command) => command.AddOptions(omega, sizes, minPressure, minPressureAt, maxPressure, maxVelocity, codePage);

    public static Argument<string> One() => new("PROBLEM") { Description = Help };

    public static Argument<string[]> Many(string byDefault) => new("PROBLEM") { Description = $"{Help} (default: {byDefault})", Arity = ArgumentArity.ZeroOrMore };

    public static string[] Names(ParseResult parsed, Argument<string[]> names, string[] byDefault) => parsed.GetValue(names) is { Length: > 0 } given ? [.. given.Distinct()] : byDefault;

    public HazenWilliamsLaw Law(ParseResult parsed) => HazenWilliamsLaw.All.FirstOrDefault(law => law.Name == parsed.GetValue(omega)) ?? HazenWilliamsLaw.Epanet;

    public Problem Load(string name, ParseResult parsed, Terminal? terminal, bool allowBareModel = false)
    {
        if (name.StartsWith("--", StringComparison.Ordinal))
        {
            throw new InputException($"unknown option {InputLog.Quote(name)}; {Spelling.Hint(name, [.. parsed.CommandResult.Command.Options.Select(option => option.Name)])}");
        }

        Problem problem = Problem.Open(name, new()
        {
            Law = Law(parsed),
            SizesPath = parsed.GetValue(sizes),
            MinPressure = parsed.GetValue(minPressure),
            MinPressureAt = parsed.GetValue(minPressureAt),
            MaxPressure = parsed.GetValue(maxPressure),
            MaxVelocity = parsed.GetValue(maxVelocity),
            CodePage = parsed.GetValue(codePage),
            AllowBareModel = allowBareModel,
        });
        terminal?.Warn(problem.Warnings);
        if (problem.Law != HazenWilliamsLaw.Epanet && problem.Network.Formula != LossFormula.HazenWilliams)
        {
            terminal?.Warn([$"--omega has no effect on {name}, which does not use Hazen-Williams"]);
        }

        return problem;
    }
}
