using System.Text.Json;
using Wdn.Fast.Formats.Catalogue;
using Wdn.Fast.Formats.ProblemFiles;

namespace Wdn.Fast.Cli.Options;

/// <summary>The options that turn a PROBLEM argument into a problem. Most stand for the problem file's key of the same name.</summary>
internal sealed class ProblemOptions
{
    public const string Help = "two-loop, hanoi, new-york, triple-hanoi, hanoi-wang, new-york-wang, grid-N, a public network (see wdn get), NAME~SEED for a perturbed one, "
        + "a problem file, or an EPANET .inp file";

    private const int MostInRange = 1000;

    private readonly Option<string?> omega = Opt.Choice("--omega", "The Hazen-Williams law (default: epanet)", [.. HazenWilliamsLaw.All.Select(law => law.Name)]);
    private readonly Option<int?> codePage = Opt.Number<int>("--code-page", "The Windows code page of files that are not Unicode (default: 1252)", 1, 65535);
    private readonly Option<string[]> columns = new("--column")
    {
        HelpName = "ROLE=HEADER",
        Description = "Says what a column of the price list is, as in bore=DN, cost=Supply+Laying or roughness=none; may be repeated",
    };

    private readonly Option[] keyed =
    [
        Opt.Text("--sizes", "FILE", "A price list, as CSV or .xlsx"),
        Opt.Text("--min-pressure", "P", "The lowest pressure at junctions, in the model's unit or with its own, as in \"2 bar\""),
        Opt.Choice("--min-pressure-at", "Apply the minimum at all junctions (default), or only at those with a demand", ["all", "demand"]),
        Opt.Text("--min-share", "S", "With pressure-driven demand, the least share of its demand that each customer gets, as in 0.9 or 90%"),
        Opt.Text("--growth", "F", "Every demand is F times the model's, in every scenario"),
        Opt.Text("--period", "HOURS", "The limits hold at every step of the model's extended period, for this long from time zero"),
        Opt.Choice("--tank-end", "Each tank ends the period no lower than it started (default), than in the model's own run, or anywhere", ["start", "model", "any"]),
        Opt.Text("--tank-tolerance", "LEVEL", "A tank may end this much lower than --tank-end says, as in 0.1 or \"10 cm\"; with --life, the missing water is paid for"),
        Opt.Text("--life", "YEARS", "Add the present value of so many years of pumping to the cost"),
        Opt.Text("--discount", "PERCENT", "The yearly discount on that pumping (default: 0)"),
        Opt.Text("--energy-price", "PRICE", "The price of a kWh (default: the prices and tariffs of the model's [ENERGY])"),
        Opt.Text("--fire-flow", "Q", "Add this flow at each hydrant in turn, in the model's unit or with its own, as in \"16 L/s\""),
        Opt.Text("--fire-pressure", "P", "The pressure that the hydrant and every customer keep in a fire"),
        Opt.Text("--fire-at", "TIMES", "Start the fires at these times of the design's own day, as in 7:00,18:00, or at the peak, or at all whole hours (default: time zero)"),
        Opt.Text("--fire-load", "NAME", "The load under the fires: base (default), or a load case of the problem file; peak means --fire-at peak"),
        Opt.Text("--fire-max-velocity", "V", "The highest velocity in pipes during a fire"),
        Opt.Text("--hydrants", "LIST", "The hydrants (default: every junction that ever draws water); a list as for --pipes"),
        Opt.Text("--hydrant-flows", "FILE", "A table of hydrants, with columns node and flow"),
        Opt.Choice("--unserved-hydrants", "Whether hydrants that the largest pipes cannot serve fail the design (default), or are left out", ["fail", "ignore"]),
        Opt.Text("--bursts", "LIST", "Shut each of these pipes, pumps or valves in turn; all, or a list as for --pipes"),
        Opt.Text("--burst-pressure", "P", "The pressure that every customer who can still be reached keeps in a burst"),
        Opt.Text("--burst-share", "S", "With pressure-driven demand, the least share of its demand that each of those customers gets"),
        Opt.Text("--burst-at", "TIMES", "The times of the bursts, as for --fire-at (default: time zero)"),
        Opt.Choice("--unserved-bursts", "Whether bursts that fail even with the largest pipes fail the design (default), or are left out", ["fail", "ignore"]),
        Opt.Text("--max-pressure", "P", "The highest pressure at junctions"),
        Opt.Text("--max-velocity", "V", "The highest velocity in pipes, in m/s or ft/s"),
        Opt.Text("--max-head-loss", "S", "The highest head loss in pipes, in m/km or ft per 1000 ft"),
        Opt.Text("--min-resilience", "R", "The lowest network resilience index, from 0 to 1, under each steady load"),
        Opt.Flag("--taper", "No new pipe may be wider than the widest that feeds it"),
        Opt.Text("--limit-nodes", "LIST", "Apply the pressure limits only at these junctions; a list as for --pipes"),
        Opt.Text("--limit-pipes", "LIST", "Apply the limits on velocity, head loss and taper only in these pipes"),
        Opt.Choice("--already-short", "What holds at nodes that miss a pressure limit today: the limit (default), about today's pressure, or nothing", ["fail", "no-worse", "ignore"]),
        Opt.Text("--allowed-drop", "P", "How much pressure such a node may lose under no-worse (default: 0.1 m)"),
        Opt.Text("--pipes", "LIST", "The pipes to size (default: all). With commas between: IDs, tag:NAME, patterns with *, files of IDs; not: before any leaves those out"),
        Opt.Flag("--existing", "The pipes are laid already: keeping one is free, and replacing it or laying one beside it costs the list's price"),
        Opt.Text("--job-cost", "C", "A fixed price for each pipe that is laid or cleaned, whatever its length"),
        Opt.Flag("--uniform-runs", "The pipes that lie end to end between two branches get one size"),
        Opt.Flag("--allow-narrower", "A search may replace an existing pipe by a narrower one"),
        Opt.Flag("--open", "A pipe that the model closes is opened by the size that it gets"),
        Opt.Text("--material", "NAMES", "Use only these materials of the price list"),
        Opt.Text("--class", "NAMES", "Use only these classes of the price list, as in PN16"),
        Opt.Text("--min-diameter", "D", "Use no smaller size of the price list"),
        Opt.Text("--max-diameter", "D", "Use no larger size of the price list"),
        Opt.Text("--roughness", "R", "The roughness of new pipes where the price list gives none (default: that of the model's pipe)"),
        Opt.Text("--network", "FILE", "The model for a problem file, in place of the one that it names"),
        Opt.Text("--sheet", "NAME", "The sheet of a price list's workbook"),
    ];

    public ProblemOptions(Command command) => command.AddOptions([.. keyed, columns, omega, codePage]);

    public static Argument<string> One() => new("PROBLEM") { Description = Help };

    public static Argument<string[]> Many(string byDefault) => new("PROBLEM") { Description = $"{Help} (default: {byDefault})", Arity = ArgumentArity.ZeroOrMore };

    public static string[] Names(ParseResult parsed, Argument<string[]> names, string[] byDefault) =>
        parsed.GetValue(names) is { Length: > 0 } given ? [.. given.SelectMany(Expand).Distinct()] : byDefault;

    public HazenWilliamsLaw Law(ParseResult parsed) => HazenWilliamsLaw.Named(parsed.GetValue(omega)) ?? HazenWilliamsLaw.Epanet;

    public int? CodePage(ParseResult parsed) => parsed.GetValue(codePage);

    public Problem Load(string name, ParseResult parsed, Terminal terminal, bool allowBareModel = false)
    {
        Problem problem = LoadQuietly(name, parsed, terminal.Data, allowBareModel);
        terminal.Inform(problem.Origin.Notes);
        terminal.Warn(problem.Warnings);
        if (problem.Law != HazenWilliamsLaw.Epanet && problem.Network.Formula != LossFormula.HazenWilliams)
        {
            terminal.Warn([$"--omega has no effect on {name}, which does not use Hazen-Williams"]);
        }

        return problem;
    }

    public Problem LoadQuietly(string name, ParseResult parsed, DataFolder data, bool allowBareModel = false) =>
        Problem.Open(name, new() { Law = Law(parsed), CodePage = CodePage(parsed), Data = data, AllowBareModel = allowBareModel, Keys = [.. Keys(parsed)] });

    /// <summary>Turns <c>hanoi~1..3</c> into three names.</summary>
    private static IEnumerable<string> Expand(string name)
    {
        if (Path.Exists(name) || name.Split("..") is not [string head, string tail] || Perturbation.Split(head) is not var (family, first))
        {
            return [name];
        }

        return int.TryParse(tail, out int last) && last >= first && last - first < MostInRange
            ? Enumerable.Range(first, last - first + 1).Select(seed => $"{family}{Perturbation.Mark}{seed}")
            : throw new InputException($"{name}: a range takes up to {MostInRange} rising seeds, as in hanoi~1..10");
    }

    private static JsonItem Column(string text) => text.Split('=', 2) is [string role, string header]
        ? ProblemOverrides.Key("--column", role, header)
        : throw new InputException($"--column takes ROLE=HEADER, as in bore=DN, not {InputLog.Quote(text)}");

    private IEnumerable<JsonItem> Keys(ParseResult parsed)
    {
        foreach (Option option in keyed.Where(option => parsed.GetResult(option) is { Implicit: false }))
        {
            string key = ProblemFile.Keys.Single(known => known.Equals(option.Name.Replace("-", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase));
            string text = option is Option<bool> flag ? $"{parsed.GetValue(flag)}" : parsed.GetValue((Option<string?>)option)!;
            yield return ProblemOverrides.Key(option.Name, key, text);
        }

        if (parsed.GetValue(columns) is { Length: > 0 } given)
        {
            yield return new(new(columns.Name), "columns", JsonTokenType.StartObject, "", [.. given.Select(Column)]);
        }
    }
}
