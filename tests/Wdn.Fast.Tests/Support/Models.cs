using System.Text;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Formats.ProblemFiles;
using Wdn.Fast.Problems;
using Wdn.Fast.Reference;

namespace Wdn.Fast.Tests;

/// <summary>Problems made from text, and checks on their heads.</summary>
internal static class Models
{
    public static string Clean { get; } = File.ReadAllText(Repo.Input("clean.inp"));

    public static string CleanWith(string sections) => Clean.Replace("[END]", sections + "\n[END]", StringComparison.Ordinal);

    public static Problem Bare(string text)
    {
        var log = new InputLog();
        TextFile file = TextFile.Decode("model.inp", Encoding.UTF8.GetBytes(text), log);
        InpModel model = InpReader.Read(file, log);
        return new(SizingProblem.Bare(model.Network, HazenWilliamsLaw.Epanet), ProblemOrigin.Of(model, log));
    }

    /// <summary>New pipes of these diameters, at prices that rise with them.</summary>
    public static PipeOption[] Catalogue(params double[] millimetres) =>
        [.. millimetres.Select(size => new PipeOption(PipeAction.Lay, size / 1000, Math.Round(Math.Pow(size, 1.4) / 20, 2)))];

    public static Problem Sized(string text, double minPressure, params double[] millimetres)
    {
        Problem bare = Bare(text);
        IEnumerable<int> pipes = Enumerable.Range(0, bare.Network.Links.Count).Where(link => bare.Network.Links[link].Kind == LinkKind.Pipe);
        return bare.With(pipes, Catalogue(millimetres), [new(LimitKind.MinPressure, minPressure)]);
    }

    /// <summary>The same model with other decisions and limits.</summary>
    public static Problem With(this Problem problem, IEnumerable<int> pipes, IReadOnlyList<PipeOption> options, IReadOnlyList<Limit> limits) =>
        new(SizingProblem.Plain(problem.Network, pipes, options, limits, problem.Law), problem.Origin);

    public static double? Head(this Solution solution, string id) =>
        solution.Heads[solution.Problem.Network.Nodes.Select(node => node.Id).ToList().IndexOf(id)] / solution.Problem.Network.Units.Length.Size;

    public static double Flow(this Solution solution, string id) =>
        solution.Flows[solution.Problem.Network.Links.Select(link => link.Id).ToList().IndexOf(id)] / solution.Problem.Network.Units.Flow.Size;

    public static void AssertHeads(Solution solution, System.Text.Json.JsonElement expected, double tolerance)
    {
        Assert.Equal(solution.Heads.Count, expected.EnumerateObject().Count());
        Assert.All(expected.EnumerateObject(), head => Assert.Equal(head.Value.GetDouble(), solution.Head(head.Name)!.Value, tolerance));
    }

    public static void AssertMatchesReference(Solution solution)
    {
        var reference = new ReferenceSolver(solution.Problem);
        Assert.True(double.IsFinite(reference.Violation([.. solution.Design])), "the reference did not converge");
        Assert.True(solution.Converged);
        Assert.All(solution.Heads.Index(), head => Assert.Equal(reference.Head(head.Index), head.Item ?? double.NegativeInfinity, 1e-6));
    }
}

/// <summary>The outputs of one call of a <see cref="BatchEvaluator"/>.</summary>
internal sealed record Batch(double[] Costs, double[] Violations, double[][] Heads)
{
    public static Batch Of(BatchEvaluator evaluator, Problem problem, IReadOnlyCollection<byte[]> designs)
    {
        double[] costs = new double[designs.Count], violations = new double[designs.Count], heads = new double[designs.Count * problem.Network.Nodes.Count];
        evaluator.Evaluate([.. designs.SelectMany(design => design)], costs, violations, heads);
        return new(costs, violations, [.. heads.Chunk(problem.Network.Nodes.Count)]);
    }

    public double[] All(int design) => [Costs[design], Violations[design], .. Heads[design]];
}
