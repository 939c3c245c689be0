namespace Wdn.Fast.Suite.Reproduction;

/// <summary>The paper's two studies of its parameters.</summary>
internal static class ParameterStudies
{
    private static readonly double[] Probabilities = [0.1, 0.3, 0.5, 0.7, 0.9];

    /// <summary>Table 1's means times 1e4, by p1 and then p2. Most are printed only as 0.0010.</summary>
    private static readonly double[][] PrintedMeans =
        [[9.9254, 10, 10, 9.9027, 9.7423], [10, 10, 10, 9.8736, 9.9254], [10, 9.9249, 10, 10, 10], [10, 10, 10, 9.9456, 9.9609], [10, 10, 9.8258, 10, 10]];

    private static readonly (double Start, double End)[] Penalties = [(1e4, 1e4), (2e4, 2e4), (4e4, 4e4), (8e4, 8e4), (1e5, 1e5), (1e4, 1e5)];

    /// <summary>Table 4: for each SE and penalty, the mean, its standard deviation and the feasible percentage.</summary>
    private static readonly (int Enforcement, (int Mean, int Deviation, int Feasible)[] Cells)[] PrintedTwoLoop =
    [
        (4, [(429780, 14882, 55), (436310, 13394, 85), (451840, 23575, 95), (450630, 17400, 95), (441900, 16121, 95), (443680, 18563, 90)]),
        (8, [(421950, 14853, 65), (431810, 13870, 85), (435260, 12721, 90), (435770, 12903, 95), (440850, 15853, 90), (436200, 15702, 80)]),
        (16, [(426820, 12946, 75), (433400, 15347, 80), (434100, 12004, 90), (431550, 14406, 100), (434580, 14992, 90), (433600, 14207, 100)]),
        (24, [(423800, 12756, 75), (431930, 12898, 95), (435550, 15049, 90), (440950, 14417, 100), (432600, 15398, 100), (430730, 13252, 95)]),
        (32, [(426860, 15549, 55), (430460, 15523, 80), (433760, 13900, 95), (451400, 54648, 100), (436000, 17731, 85), (433050, 14657, 95)]),
    ];

    public static TextTable RiskAndRestoration(SolveOptions options)
    {
        const int Runs = 10_000;
        string[] cells = new string[Probabilities.Length * Probabilities.Length];
        Parallel.For(0, cells.Length, new() { MaxDegreeOfParallelism = options.Threads }, cell =>
        {
            (int row, int column) = Math.DivRem(cell, Probabilities.Length);
            var random = new SeededRandom((ulong)(options.Seed * cells.Length + cell));
            (double mean, double deviation) = MeanAndDeviation([.. Enumerable.Range(0, Runs).Select(_ => 1e4 * LowestOfWalk(Probabilities[row], Probabilities[column], random))]);
            cells[cell] = $"{mean:0.00} ± {deviation:0.0} ({PrintedMeans[row][column]:0.##})";
        });
        return new(
            "Table 1: risk and restoration; mean ± deviation of the best value times 10,000, ours (printed mean)",
            ["p1", .. Probabilities.Select(risk => $"p2 = {risk}")],
            [.. cells.Chunk(Probabilities.Length).Select((row, index) => (string[])[$"{Probabilities[index]}", .. row])],
            "Slip: a candidate does not depend on the state, so every cell estimates 1/1001 = 9.99e-4, to about ± 0.1e-4. The table cannot tell one (p1, p2) from another.");
    }

    public static TextTable TwoLoop(SolveOptions options, CancellationToken cancellation)
    {
        Problem problem = Problem.Load("two-loop", HazenWilliamsLaw.Omega106744);
        return new(
            "Table 4: the final Best* on Two-Loop, by search enforcement and penalty",
            ["SE", "pc", "Mean", "Printed", "Deviation", "Printed", "Feasible", "Printed"],
            [
                .. PrintedTwoLoop.SelectMany(row => row.Cells.Zip(Penalties, (printed, penalty) =>
                {
                    var search = new StaSearch(new() { SearchEnforcement = row.Enforcement, Penalty = penalty.Start, PenaltyEnd = penalty.End });
                    (double Cost, bool Feasible)[] ends = [.. Optimizer.Solve(problem, options, search, cancellation).Runs.Select(run => run.PenalisedBest!.Value)];
                    cancellation.ThrowIfCancellationRequested();
                    (double mean, double deviation) = MeanAndDeviation([.. ends.Select(end => end.Cost)]);
                    return (string[])
                    [
                        $"{row.Enforcement}", penalty.Start == penalty.End ? $"{penalty.Start:0e0}" : $"{penalty.Start:0e0} to {penalty.End:0e0}", Show.Whole(mean), Show.Whole(printed.Mean),
                        Show.Whole(deviation), Show.Whole(printed.Deviation), Show.Percent(ends.Average(end => end.Feasible ? 1 : 0)), $"{printed.Feasible}%",
                    ];
                })),
            ],
            $"Ours are of {options.Runs} runs a cell. The paper's are of 20, so its means are uncertain by about ± 3,000.");
    }

    private static (double Mean, double Deviation) MeanAndDeviation(double[] values)
    {
        double mean = values.Average();
        return (mean, Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / Math.Max(1, values.Length - 1)));
    }

    private static double LowestOfWalk(double restoration, double risk, SeededRandom random)
    {
        double best = 0.5, state = best;
        for (int iteration = 0; iteration < 1000; iteration++)
        {
            double candidate = random.NextDouble();
            state = candidate < state | random.NextDouble() < risk ? candidate : state;
            best = Math.Min(best, state);
            state = random.NextDouble() < restoration ? best : state;
        }

        return best;
    }
}
