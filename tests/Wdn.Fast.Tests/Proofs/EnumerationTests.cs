using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Proofs;
using Wdn.Fast.Proofs.Boxes;
using Wdn.Fast.Proofs.Branching;
using Wdn.Fast.Proofs.Paths;
using Wdn.Fast.Proofs.Relaxing;
using Wdn.Fast.Reference.Certificates;

namespace Wdn.Fast.Tests;

/// <summary>Holds the bounds and their certificates against the optimum that solving every design gives.</summary>
public class EnumerationTests
{
    private static readonly TimeSpan Ample = TimeSpan.FromMinutes(2);

    private static int Cases => int.TryParse(Environment.GetEnvironmentVariable("WDN_CASES"), out int cases) ? cases : 160;

    /// <summary>Enumeration would close such small boxes by itself, so here it may solve only single designs.</summary>
    [Fact]
    public void Boxes_find_and_prove_the_optimum_or_that_there_is_none()
    {
        int feasible = 0;
        ForEachSeed(Cases, (compiled, incumbent, optimum, seed) =>
        {
            var proof = new BoxProof(Relax(compiled, seed), incumbent, keepsProof: true) { LinksToEnumerate = seed % 8 == 0 ? 4000 : 0 };
            proof.Advance(new(Ample, default), threads: 1);
            Assert.True(proof.Bound >= incumbent.Goal);
            Assert.Equal(optimum, incumbent.Best.Feasible ? incumbent.Best.Cost : double.PositiveInfinity);
            byte[] steps = proof.Tree.Write(incumbent.Cutoff)!;
            Assert.Null(CertificateChecker.Fault(compiled.Problem, optimum, steps));
            if (double.IsFinite(optimum))
            {
                feasible++;
                Assert.NotNull(CertificateChecker.Fault(compiled.Problem, optimum + 0.01, steps));
            }
        });
        Assert.InRange(feasible, Cases / 3, Cases * 9 / 10);
    }

    [Fact]
    public void Paths_never_pass_the_optimum_and_often_come_near_it()
    {
        int near = 0;
        ForEachSeed(Cases / 4, (compiled, incumbent, optimum, seed) =>
        {
            Relaxation relaxation = Relax(compiled, seed);
            if (relaxation.HasInflows || new Arcs(relaxation) is not { TotalDemand: > 0, Count: > 0 } arcs)
            {
                return;
            }

            var proof = new PathProof(arcs, incumbent, keepsProof: true) { RootRounds = 500, ChildRounds = 100 };
            proof.Advance(new(Ample, default), threads: 1);
            double bound = Math.Min(proof.Bound, incumbent.Cutoff);
            Assert.True(bound <= optimum, $"{bound} is above {optimum}");
            Assert.Null(CertificateChecker.Fault(compiled.Problem, bound, proof.Tree.Write(bound)!));
            Assert.True(double.IsInfinity(optimum) || CertificateChecker.Fault(compiled.Problem, optimum + 0.01, proof.Tree.Write(bound)!) is not null);
            near += bound > 0.95 * optimum && bound > 1.1 * new Box(relaxation).LeastCost() ? 1 : 0;
        });
        Assert.True(near > Cases / 400, $"only {near} came near");
    }

    [Fact]
    public void The_whole_prover_gives_the_optimum_from_a_poor_design_even_with_pumps_and_valves() => RandomNetwork.Check(20, network =>
    {
        Problem problem = network.Problem.With(network.Problem.SizedPipes.Take(4), Models.Catalogue(80, 150, 300), [new(LimitKind.MinPressure, 30)]);
        BoundResult result = new Prover(problem.Compiled, problem.Evaluate(problem.Sizing.LargestDesign()), SimdTarget.Auto.Resolve(), keepsProof: true).Run(Ample, threads: 2, default);
        Assert.Equal(SmallProblem.Optimum(problem.Compiled), result.LowerBound);
        Assert.Equal(double.IsFinite(result.LowerBound), result.Optimal);
        Assert.Null(CertificateChecker.Fault(problem.Sizing, result.LowerBound, result.Proof!));
    }, devices: true);

    /// <summary>Any load or incident must do.</summary>
    private static Relaxation Relax(CompiledProblem compiled, int seed) => new(compiled.Plan, seed % (compiled.Problem.Loads.Count + compiled.Incidents.Length));

    private static void ForEachSeed(int cases, Action<CompiledProblem, Incumbent, double, int> check)
    {
        List<string> faults = [];
        for (int seed = 0; seed < cases; seed++)
        {
            var compiled = new CompiledProblem(SmallProblem.Make(seed));
            var incumbent = new Incumbent(compiled, compiled.Solve(compiled.Problem.LargestDesign()), SimdTarget.Auto.Resolve());
            if (Record.Exception(() => check(compiled, incumbent, SmallProblem.Optimum(compiled), seed)) is { } fault)
            {
                faults.Add($"seed {seed}: {fault.Message.ReplaceLineEndings(" ")} {fault.StackTrace?.Split('\n').FirstOrDefault(line => line.Contains(":line", StringComparison.Ordinal))?.Split('/')[^1]}");
            }
        }

        Assert.True(faults.Count == 0, $"{faults.Count} failed:\n{string.Join('\n', faults.Take(12))}");
    }
}
