using System.Text.Json.Serialization;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Suite.Engines;

/// <summary>One comparison. Errors are in the network's unit of length.</summary>
internal sealed record ValidationCheck(string Problem, string Engine, string Against, double? MaxHeadError, double? Tolerance, bool Passed)
{
    /// <summary>Why it did not pass, where the errors alone may not say.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Fault { get; init; }

    /// <summary>How many designs' runs parted from the reference's after a switch, and are left out of the error.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Parted { get; init; }

    /// <summary>The largest error of head among those.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public double PartedError { get; init; }

    private string Verdict => !Passed ? (Fault is null ? "MISMATCH" : $"MISMATCH: {Fault}") : Parted > 0 ? $"ok, {Parted} parted after a switch, by up to {Show.Short(PartedError)}" : "ok";

    public string[] Cells() =>
        [Problem, Engine, Against, Show.Short(MaxHeadError), Show.Short(Tolerance), Verdict];
}

internal sealed record ValidationRecord(IReadOnlyList<ValidationCheck> Checks, string? Epanet) : SavedResult
{
    public bool Passed => Checks.All(check => check.Passed);

    protected override string KindName => "validate";

    private string EpanetNote =>
        $"EPANET is {Epanet}, at an accuracy of {EpanetVerdict.TightAccuracy:0e0}, or a hundred times that where it cannot settle. "
        + "A design on which it then fails, or runs a pump backwards, is left out.";

    public override IEnumerable<TextTable> Tables() =>
    [
        new(
            "Validation",
            ["<Problem", "<Engine", "<Against", "Head error", "Tolerance", "<Check"],
            [.. Checks.Select(check => check.Cells())],
            $"{Checks.Count(check => check.Passed)} of {Checks.Count} checks passed. Designs with negative pressures are held to a relative tolerance.",
            Epanet is null ? EpanetLibrary.HowToGet : EpanetNote),
    ];

    public override IEnumerable<TextTable> Brief() =>
        Tables().Select(table => table with { Title = "Mismatches", Rows = [.. Checks.Where(check => !check.Passed).Select(check => check.Cells())] });
}

/// <summary>Checks every target against the reference solver, the paper's tables and EPANET.</summary>
internal static class Validation
{
    public static IEnumerable<ValidationCheck> Check(Workload workload, IReadOnlyList<SimdTarget> targets, EpanetLibrary? epanet, long seed)
    {
        Problem problem = workload.Problem;
        double unit = problem.Network.Units.Length.Size;
        int each = problem.SizedPipes.Count == 0 ? 0 : Workload.DesignCount(problem) / 4;
        var oracle = new Oracle(problem, [.. workload.GoodDesign, .. workload.Stream(DesignStream.Neighbours, each, seed), .. workload.Stream(DesignStream.Random, each, seed)], 1 + 2 * each);
        ValidationCheck Judged(Engine engine, string name, string against, Answers answers, Oracle by)
        {
            Accuracy accuracy = by.Judge(engine, answers);
            string? fault = accuracy.Fault ?? (accuracy.Unconverged == by.Count ? "no design converged" : null);
            double tolerance = Math.Max(engine.Tolerance.Head, problem.Network.IsRunning ? EpanetScenarios.PeriodTolerance : 0);
            return new(problem.Name, name, against, SavedResult.Finite(accuracy.HeadError / unit), tolerance / unit, fault is null)
            {
                Fault = fault,
                Parted = accuracy.Parted,
                PartedError = accuracy.PartedError / unit,
            };
        }

        foreach (Precision precision in Enum.GetValues<Precision>())
        {
            var scalar = new LaneEngine(problem, SimdTarget.Scalar, precision, null);
            Answers scalarAnswers = oracle.Ask(scalar);
            bool sameBits = true;
            foreach (SimdTarget target in targets)
            {
                var engine = new LaneEngine(problem, target, precision, null);
                Answers answers = oracle.Ask(engine);
                sameBits &= answers.HasSameBits(scalarAnswers);
                yield return Judged(engine, $"{engine.Name} {engine.Precision}", "reference", answers, oracle);
            }

            var warm = new LaneEngine(problem, targets[^1], precision, workload.GoodDesign);
            yield return Judged(warm, $"{warm.Name} {warm.Precision}, warm start", "reference", oracle.Ask(warm), oracle);
            yield return new(problem.Name, $"every target, {scalar.Precision}", "scalar's bits", null, null, sameBits);
        }

        foreach (PrintedDesign printed in PaperTables.Designs.Where(printed => printed.Problem == problem.Name && problem.Origin.BuiltIn is not null))
        {
            double error = targets.Max(target => printed.LargestError(printed.Solve(target)));
            yield return new(problem.Name, "every target, double", $"Table {printed.Table}, {printed.Label}, {printed.Law.Name}", SavedResult.Finite(error), printed.Tolerance, error <= printed.Tolerance);
        }

        if (epanet is not null)
        {
            // The targets are within a micrometre of the reference, so this holds for them too.
            using var peer = new EpanetEngine(epanet, problem, problem.Sizing.IsSteady ? EpanetVerdict.TightAccuracy : EpanetVerdict.ScenarioAccuracy, new(problem.Compiled.Plan.Loops is { DeviceEdges.Length: > 0 } or { Outlets.Length: > 0 } ? 3e-3 : 1e-3, 1e-3));
            yield return Judged(peer, "reference", "epanet", oracle.Ask(peer), oracle);
        }
    }
}
