using System.Collections.Concurrent;
using Wdn.Fast.Search;

namespace Wdn.Fast.Suite.Reproduction;

/// <summary>Repeats the paper's experiments, and sets the outcome beside what it prints.</summary>
internal sealed class PaperReproduction(SolveOptions options, CancellationToken cancellation)
{
    private const int CurvePoints = 100;

    private readonly List<ConvergenceCurve> curves = [];

    public ReproductionRecord Run()
    {
        Experiment[] twoLoop = Experiments("two-loop", 1e4, 1e5), hanoi = Experiments("hanoi", 4e4, 1e5), newYork = Experiments("new-york", 1e6, 1e7);
        return new(
        [
            ParameterStudies.RiskAndRestoration(options),
            ParameterStudies.TwoLoop(options, cancellation),
            Designs(5, twoLoop, "Slip: 2,048 evaluations is the luckiest of 20 runs, not what a run can expect."),
            Heads("two-loop", "pressures (m)", "Slip: the text names ω = 10.5088 for Two-Loop, but these heads are those of 10.6744."),
            Designs(9, hanoi, "Slip: 23,240 evaluations is the luckiest of 20 runs. The paper's penalties usually leave Best* infeasible, so ours is the cheapest feasible design that a run evaluated."),
            Heads("hanoi", "pressures (m)", "Slip: the text gives the exponents 1.852 and 4.871 for both laws, but the 10.5088 columns were computed with 1.85 and 4.87."),
            Designs(13, newYork, "Slips: with the fixed penalty and 10.5088, pipe 18 is printed as 96, but the cost and heads are those of 84. 5,200 evaluations is the luckiest of 20 runs. The network has two loops, not one."),
            Heads("new-york", "total heads (ft)", "Slip: the table says metres, but is in feet."),
            TripleHanoi(),
        ], curves);
    }

    private static TextTable Heads(string problem, string what, string slip)
    {
        PrintedDesign[] printed = [.. PaperTables.Designs.Where(design => design.Problem == problem)];
        Solution[] solutions = [.. printed.Select(design => design.Solve())];
        double[][] ours = [.. solutions.Select(PrintedDesign.PressuresOf)];
        return new(
            $"Table {printed[0].Table}: {what} of the printed {problem} designs, ours (printed)",
            ["Node", .. printed.Select(design => $"{design.Label}, {design.Law.Name}")],
            [
                .. ours[0].Select((_, node) => (string[])[$"{node + 2}", .. printed.Select((design, column) => $"{ours[column][node]:0.00} ({design.Pressures[node]:0.00})")]),
                ["largest difference", .. printed.Zip(solutions, (design, solution) => Show.Fixed(design.LargestError(solution), 3))],
            ],
            slip);
    }

    private TextTable Designs(int table, Experiment[] experiments, string slip)
    {
        string[] Row(string name, Func<Experiment, string> cell) => [name, .. experiments.Select(cell)];
        string Inches(Experiment experiment, int pipe) =>
            Show.Whole(experiment.Result.Best.Problem.Decisions[pipe].Options[experiment.Result.Best.Design[pipe]].Diameter / Units.Inch) + $" ({experiment.Printed.Inches[pipe]})";

        return new(
            $"Table {table}: the best {experiments[0].Printed.Problem} design of {options.Runs} runs, in inches, ours (printed)",
            ["<Pipe", .. experiments.Select(experiment => experiment.Label)],
            [
                .. experiments[0].Printed.Inches.Select((_, pipe) => Row($"{pipe + 1}", experiment => Inches(experiment, pipe))),
                Row("cost", experiment => Show.Whole(experiment.Result.Best.Cost)),
                Row("printed cost", experiment => Show.Whole(experiment.Printed.Cost)),
                Row("runs at or below it", experiment => Show.Percent(experiment.Score.SuccessRate)),
                Row("luckiest run's evaluations", experiment => Show.Whole(experiment.Score.Successes > 0 ? experiment.Score.RunLengths[0] : null)),
                Row("ERT", experiment => Show.Whole(experiment.Score.Ert)),
                Row("Best* feasible", experiment => Show.Percent(experiment.Result.Runs.Average(run => run.PenalisedBest!.Value.Feasible ? 1 : 0))),
            ],
            slip);
    }

    private Experiment[] Experiments(string name, double risingFrom, double risingTo)
    {
        PrintedDesign[] printed = [.. PaperTables.Designs.Where(design => design.Problem == name)];
        return
        [
            .. from label in (string[])["fixed", "variable"]
               from law in printed.Select(design => design.Law).Distinct()
               select Search(
                   printed.Where(design => design.Law == law).OrderBy(design => design.Label != label).First(),
                   $"{label}, {law.Name}",
                   label == "fixed" ? new() : new() { Penalty = risingFrom, PenaltyEnd = risingTo }),
        ];
    }

    private Experiment Search(PrintedDesign printed, string label, StaSettings settings)
    {
        ConcurrentDictionary<long, List<double>> traces = [];
        var search = new StaSearch(settings) { Observer = seed => traces.GetOrAdd(seed, _ => []).Add };
        SolveResult result = Optimizer.Solve(Problem.Load(printed.Problem, printed.Law), options, search, cancellation);
        cancellation.ThrowIfCancellationRequested();

        List<double> best = traces[Campaign.BestOf(result.Runs)!.Seed];
        int[] iterations = [.. Enumerable.Range(1, CurvePoints).Select(point => point * best.Count / CurvePoints)];
        curves.Add(new(
            $"{printed.Problem}, {label}",
            iterations,
            [.. iterations.Select(iteration => Math.Round(best[iteration - 1]))],
            [.. iterations.Select(iteration => Math.Round(Statistics.Median(traces.Values.Select(trace => trace[iteration - 1]))))]));
        return new(label, printed, result, SearchBenchmark.Score([.. result.Runs.Select(RunTrace.Of)], 0, printed.Solve().Cost));
    }

    private TextTable TripleHanoi()
    {
        PrintedDesign single = PaperTables.Designs.First(design => design.Problem == "hanoi" && design.Law == HazenWilliamsLaw.Omega105088);
        Problem triple = Problem.Load("triple-hanoi", single.Law);
        Solution composed = triple.Evaluate(PaperTables.Design(triple, PaperTables.Tripled(single.Inches)));
        Solution searched = Optimizer.Solve(triple, options, new StaSearch(), cancellation).Best;
        string Cost(Solution solution) => Show.Whole(solution.Cost) + (solution.Feasible ? "" : " (infeasible)");
        return new(
            "Table 15: triple Hanoi under ω = 10.5088",
            ["<Network", "GA", "Cisty (2010)", "Geem (2006)", "STA, printed", "Its design, ours", "Our STA, searching it directly"],
            [
                ["Hanoi", "6,081,087", "6,057,697", "6,081,087", "6,056,362", Cost(single.Solve()), "see Table 9"],
                ["Triple Hanoi", "19,269,160", "18,394,255", "18,839,302", "18,369,692", Cost(composed), Cost(searched)],
            ],
            "Slips: the columns are under different Hazen-Williams laws, so their costs cannot be compared. The paper derived its triple Hanoi cost by formula, and never searched the network.");
    }

    private sealed record Experiment(string Label, PrintedDesign Printed, SolveResult Result, TargetScore Score);
}
