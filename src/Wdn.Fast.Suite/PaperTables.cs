namespace Wdn.Fast.Suite;

/// <summary>A design that the paper prints, with its printed cost and heads.</summary>
/// <param name="Problem">The built-in problem.</param>
/// <param name="Label">The column of the paper's table.</param>
/// <param name="Law">The law that the heads were computed with.</param>
/// <param name="Inches">Each pipe's diameter.</param>
/// <param name="Cost">The printed cost, which is rounded.</param>
/// <param name="Table">The table of its heads.</param>
/// <param name="Pressures">From node 2 on, in the network's unit of length.</param>
/// <param name="Tolerance">How near the printed heads a correct solver comes.</param>
internal sealed record PrintedDesign(string Problem, string Label, HazenWilliamsLaw Law, int[] Inches, double Cost, int Table, double[] Pressures, double Tolerance)
{
    public Solution Solve(SimdTarget target = SimdTarget.Auto)
    {
        Problem problem = Fast.Problem.Load(Problem, Law);
        return problem.Compiled.Solve(PaperTables.Design(problem, Inches), target);
    }

    public static double[] PressuresOf(Solution solution) =>
        [.. Enumerable.Range(1, solution.Heads.Count - 1).Select(node => solution.Base.Pressure(node) / solution.Problem.Network.Units.Length.Size ?? double.NaN)];

    public double LargestError(Solution solution) => PressuresOf(solution).Zip(Pressures, (ours, printed) => Math.Abs(ours - printed)).Max();
}

/// <summary>The figures printed in Zhou, Gao and Simpson (2016). They serve checks and benchmarks; no search sees them.</summary>
internal static class PaperTables
{
    /// <summary>Tables 5 and 6, 9 and 10, 13 and 14.</summary>
    public static IReadOnlyList<PrintedDesign> Designs { get; } =
    [
        new("two-loop", "fixed", HazenWilliamsLaw.Omega106744, [18, 10, 16, 4, 16, 10, 10, 1], 419_000, 6, [53.24, 30.49, 43.44, 33.78, 30.43, 30.54], 0.05),
        Hanoi("fixed", HazenWilliamsLaw.Omega106744, 6.097e6,
            [40, 30, 24, 24, 20, 16, 12, 12, 16, 24, 20, 40, 20, 12, 40, 30, 30, 20, 12, 12, 16, 16, 12, 12, 16, 20],
            [97.14, 61.64, 56.90, 51.02, 44.82, 43.36, 41.63, 40.25, 39.23, 37.67, 34.24, 30.03, 35.61, 33.87, 31.61, 33.56, 49.94, 55.08, 50.53, 41.18, 36.01, 44.41, 39.23, 35.98, 32.25, 31.20, 35.76, 31.06, 30.10, 30.58, 31.84]),
        Hanoi("fixed", HazenWilliamsLaw.Omega105088, 6.056e6,
            [40, 30, 24, 24, 20, 16, 12, 12, 16, 20, 20, 40, 20, 12, 40, 30, 30, 20, 12, 12, 16, 12, 12, 16, 16, 24],
            [97.17, 61.99, 57.23, 51.31, 45.07, 43.61, 41.85, 40.44, 39.40, 37.85, 34.43, 30.24, 35.49, 33.44, 30.36, 30.51, 44.29, 55.90, 50.89, 41.57, 36.42, 44.73, 39.03, 35.34, 31.44, 30.15, 39.12, 30.21, 30.47, 30.75, 33.20]),
        Hanoi("variable", HazenWilliamsLaw.Omega106744, 6.109e6,
            [30, 30, 30, 24, 20, 12, 12, 12, 20, 20, 24, 40, 20, 12, 40, 30, 30, 20, 12, 12, 16, 16, 12, 16, 16, 20],
            [97.14, 61.64, 57.08, 51.42, 45.49, 44.10, 42.48, 41.20, 37.39, 35.83, 34.68, 30.46, 34.64, 30.86, 30.38, 38.00, 44.89, 58.68, 50.43, 41.07, 35.90, 44.21, 38.91, 35.56, 31.58, 30.22, 35.60, 30.94, 30.01, 30.13, 31.41]),
        Hanoi("variable", HazenWilliamsLaw.Omega105088, 6.065e6,
            [30, 30, 30, 24, 20, 16, 12, 12, 16, 24, 20, 40, 20, 12, 40, 30, 30, 20, 12, 12, 16, 12, 12, 16, 16, 24],
            [97.17, 61.99, 57.34, 51.56, 45.48, 44.06, 42.37, 41.02, 37.01, 35.45, 34.30, 30.10, 33.66, 32.17, 30.53, 33.20, 50.16, 55.37, 50.90, 41.59, 36.44, 44.76, 39.07, 35.40, 31.53, 30.29, 39.15, 30.26, 30.52, 30.80, 33.26]),
        NewYork(HazenWilliamsLaw.Omega106744, 38.64e6, 144,
            [294.20, 286.14, 283.78, 281.68, 280.06, 277.50, 276.65, 273.76, 273.73, 273.85, 275.12, 278.09, 285.55, 293.32, 260.05, 272.85, 261.15, 255.02, 260.70]),
        NewYork(HazenWilliamsLaw.Omega105088, 37.13e6, 108,
            [294.33, 286.47, 284.16, 282.13, 280.55, 278.08, 276.51, 273.76, 273.73, 273.86, 275.15, 278.12, 285.58, 293.34, 260.16, 272.86, 261.30, 255.21, 260.81]),
    ];

    public static byte[] Design(Problem problem, IEnumerable<int> inches) =>
        [.. inches.Select(size => (byte)problem.Sizes.Index().Single(option => option.Item.Diameter == size * Units.Inch).Index)];

    /// <summary>Three copies of a Hanoi design behind one first pipe, as the paper composes it.</summary>
    public static int[] Tripled(int[] hanoi) => [.. hanoi, .. hanoi[1..], .. hanoi[1..]];

    /// <summary>The best known design of a built-in problem under EPANET's law; null for other names.</summary>
    public static int[]? BestKnown(string problem) => problem switch
    {
        "hanoi" => [.. Enumerable.Repeat(40, 9), 30, 24, 24, 20, 16, 12, 12, 16, 24, 20, 40, 20, 12, 40, 30, 30, 20, 12, 12, 16, 12, 12, 16, 16, 24],
        "triple-hanoi" => Tripled(BestKnown("hanoi")!),
        _ => Designs.FirstOrDefault(design => design.Problem == problem)?.Inches,
    };

    private static PrintedDesign Hanoi(string label, HazenWilliamsLaw law, double cost, int[] fromPipe9, double[] pressures) =>
        new("hanoi", label, law, [.. Enumerable.Repeat(40, 8), .. fromPipe9], cost, 10, pressures, 0.011);

    /// <summary>Pipe 18 is 84 inches. One column of Table 13 misprints it as 96.</summary>
    private static PrintedDesign NewYork(HazenWilliamsLaw law, double cost, int pipe7, double[] heads) =>
        new("new-york", "fixed", law, [0, 0, 0, 0, 0, 0, pipe7, 0, 0, 0, 0, 0, 0, 0, 0, 96, 96, 84, 72, 0, 72], cost, 14, heads, 0.011);
}
