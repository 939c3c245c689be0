namespace Wdn.Fast.Cli.Options;

/// <summary>The options of a campaign: seeds, threads, budgets and the STA's settings.</summary>
internal sealed class SearchOptions
{
    public const string IdleSettings = "the STA's settings have no effect on the default search; add --algorithm sta";

    private const string StaOnly = "sta: ";

    private readonly Option<string?> target = Opt.Target();
    private readonly Option<int?> threads = Opt.Threads();
    private readonly Option<long?> seed = Opt.Seed("The first run's seed; each further run takes the next (default: 1)");
    private readonly Option<int?> runs = Opt.Number<int>("--runs", "Independent runs", 1, 10_000_000);
    private readonly Option<long?> maxEvaluations = Opt.Number<long>("--max-evaluations", "The most evaluations of each run", 1);
    private readonly Option<double?> timeLimit = Opt.Number<double>("--time-limit", "The most seconds of each run", 1e-3, 1e9);
    private readonly Option<double?> stopAt = Opt.Number<double>("--stop-at", "End a run at a feasible design that costs no more than this", 0);
    private readonly Option<string?> shard = Opt.Text("--shard", "K/N", "Make only share K of N of the runs, from 1; wdn merge joins the shares");
    private readonly Option<int?> iterations = Opt.Number<int>("--iterations", StaOnly + "iterations; without it, a run with a budget spends the budget", 0, int.MaxValue);
    private readonly Option<int?> enforcement = Opt.Number<int>("--se", StaOnly + "search enforcement, the candidates of each operator", 1, 1000);
    private readonly Option<double?> penalty = Opt.Number<double>("--penalty", StaOnly + "the price of missing a limit by 1 m or ft", 0);
    private readonly Option<double?> penaltyEnd = Opt.Number<double>("--penalty-end", StaOnly + "the penalty at the end, reached linearly", 0);
    private readonly Option<double?> penaltyExponent = Opt.Number<double>("--penalty-exponent", StaOnly + "the power of each miss (default: 1)", 0.1, 4);
    private readonly Option<double?> restoration = Opt.Number<double>("--p1", StaOnly + "restoration probability (default: 0.1)", 0, 1);
    private readonly Option<double?> risk = Opt.Number<double>("--p2", StaOnly + "risk probability (default: 0.1)", 0, 1);
    private readonly Option<int?> swap = Opt.Number<int>("--ma", StaOnly + "swap factor (default: 2)", 2, 1000);
    private readonly Option<int?> shift = Opt.Number<int>("--mb", StaOnly + "shift factor (default: 1)", 1, 1000);
    private readonly Option<int?> symmetry = Opt.Number<int>("--mc", StaOnly + "symmetry factor (default: 0)", 0, 1000);
    private readonly Option<int?> substitute = Opt.Number<int>("--md", StaOnly + "substitute factor (default: 1)", 1, 1000);

    /// <param name="command">Gets the options.</param>
    /// <param name="isForFront">A front has no cost to stop at, and its STA no penalty.</param>
    /// <param name="hasShards">Whether its result can be merged.</param>
    public SearchOptions(Command command, bool isForFront = false, bool hasShards = true)
    {
        Option[] all =
        [
            target, threads, seed, runs, maxEvaluations, timeLimit, stopAt, shard,
            iterations, enforcement, penalty, penaltyEnd, penaltyExponent, restoration, risk, swap, shift, symmetry, substitute,
        ];
        Option[] ofLeastCost = [stopAt, penalty, penaltyEnd, penaltyExponent];
        command.AddOptions([.. all.Where(option => !(isForFront && ofLeastCost.Contains(option)) && (hasShards || option != shard))]);
    }

    public SolveOptions Read(ParseResult parsed, int defaultRuns) => new()
    {
        Target = parsed.GetTarget(target),
        Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount,
        Seed = parsed.GetValue(seed) ?? 1,
        Runs = parsed.GetValue(runs) ?? defaultRuns,
        MaxEvaluations = parsed.GetValue(maxEvaluations),
        TimeLimit = parsed.GetValue(timeLimit) is double seconds ? TimeSpan.FromSeconds(seconds) : null,
        StopAtCost = parsed.GetValue(stopAt),
        Shard = (parsed.GetValue(shard) ?? "1/1").Split('/') is [string k, string n] && int.TryParse(k, out int index) && int.TryParse(n, out int count) && index >= 1 && index <= count && count <= Shard.Most
            ? (index - 1, count)
            : throw new InputException($"--shard takes K/N with K from 1 to N, as in 2/8, not {InputLog.Quote(parsed.GetValue(shard))}"),
    };

    public StaSettings ReadSta(ParseResult parsed)
    {
        var usual = new StaSettings();
        return new()
        {
            Iterations = parsed.GetValue(iterations),
            SearchEnforcement = parsed.GetValue(enforcement),
            Penalty = parsed.GetValue(penalty),
            PenaltyEnd = parsed.GetValue(penaltyEnd),
            PenaltyExponent = parsed.GetValue(penaltyExponent) ?? usual.PenaltyExponent,
            RestorationProbability = parsed.GetValue(restoration) ?? usual.RestorationProbability,
            RiskProbability = parsed.GetValue(risk) ?? usual.RiskProbability,
            SwapFactor = parsed.GetValue(swap) ?? usual.SwapFactor,
            ShiftFactor = parsed.GetValue(shift) ?? usual.ShiftFactor,
            SymmetryFactor = parsed.GetValue(symmetry) ?? usual.SymmetryFactor,
            SubstituteFactor = parsed.GetValue(substitute) ?? usual.SubstituteFactor,
        };
    }
}
