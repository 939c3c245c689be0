using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Reference;

namespace Wdn.Fast.Suite.Engines;

/// <summary>An engine's answers on some designs.</summary>
/// <param name="Violations">For each design.</param>
/// <param name="Heads">For each design, every node under each load.</param>
/// <param name="Readings">For each design; null where the problem has only steady states.</param>
internal sealed record Answers(double[] Violations, double[] Heads, ScenarioReadings[]? Readings)
{
    public static Answers Of(Engine engine, Problem problem, byte[] designs, int count)
    {
        ScenarioReadings[]? readings = problem.Sizing.IsSteady ? null : [.. Enumerable.Range(0, count).Select(design => new ScenarioReadings(problem.Sizing, design))];
        var answers = new Answers(new double[count], new double[count * problem.Loads.Count * problem.Network.Nodes.Count], readings);
        engine.Readings = readings;
        engine.Evaluate(designs, answers.Violations, answers.Heads);
        engine.Readings = null;
        return answers;
    }

    public bool HasSameBits(Answers other) => Violations.SequenceEqual(other.Violations) && Heads.SequenceEqual(other.Heads);
}

/// <summary>How near an engine's answers are to the reference solver's.</summary>
internal sealed class Accuracy
{
    /// <summary>The largest, in m, over the solves with no negative pressure.</summary>
    public double HeadError { get; set; }

    /// <summary>The largest over the other solves, as a part of their fall in head.</summary>
    public double RelativeError { get; set; }

    /// <summary>How many designs have no negative pressure.</summary>
    public int Sound { get; set; }

    /// <summary>How many the engine gave up on.</summary>
    public int Unconverged { get; set; }

    /// <summary>How many designs' runs part from the reference's after a switch that fell on the other side of a step.</summary>
    public int Parted { get; set; }

    /// <summary>The largest error of head among those, in m. It is left out of <see cref="HeadError"/>.</summary>
    public double PartedError { get; set; }

    /// <summary>The first way in which the engine is wrong; null if it is right.</summary>
    public string? Fault { get; set; }

    public bool Correct => Fault is null;

    /// <summary>Takes in the error of one solve, and returns what is allowed there.</summary>
    /// <param name="error">In m.</param>
    /// <param name="tolerance">The engine's.</param>
    /// <param name="fall">The largest loss of head from the sources, if a pressure is negative; null otherwise.</param>
    public double Add(double error, Tolerance tolerance, double? fall)
    {
        HeadError = Math.Max(HeadError, fall is null ? error : 0);
        RelativeError = Math.Max(RelativeError, error / fall ?? 0);
        return tolerance.Head + (tolerance.Relative * fall ?? 0);
    }
}

/// <summary>
/// Some designs with the reference solver's answers, against which engines are judged. Heads are compared solve by solve,
/// and then each design's violation, which must be the sum over every scenario.
/// </summary>
internal sealed class Oracle(Problem problem, byte[] designs, int count)
{
    /// <summary>The part of the designs whose runs may part from the reference's, even with an excuse.</summary>
    private const double MostParted = 0.125;

    private readonly Answers truth = Answers.Of(new ReferenceEngine(problem), problem, designs, count);
    private readonly Node[] nodes = [.. problem.Sizing.Loads.SelectMany(load => load.Network.Nodes)];
    private readonly bool[] customers = [.. problem.Sizing.Loads.SelectMany(load => load.Network.Customers())];
    private readonly bool hasTwins = problem.Sizing.DecidedLinks.Any(link => problem.Sizing.BesideOf(link) is not null);

    public byte[] Designs => designs;

    public int Count => count;

    public Answers Ask(Engine engine) => engine is ReferenceEngine ? truth : Answers.Of(engine, problem, designs, count);

    public Accuracy Judge(Engine engine, Answers answers)
    {
        var accuracy = new Accuracy { Unconverged = answers.Violations.Count(double.IsInfinity) };
        for (int design = 0; design < count; design++)
        {
            string? fault = Judge(engine, answers, design, accuracy);
            accuracy.Fault ??= fault;
        }

        accuracy.Fault ??= accuracy.Parted > MostParted * count ? $"the runs of {accuracy.Parted} designs part from the reference's" : null;
        return accuracy;
    }

    /// <summary>Adds one design's errors to the accuracy, and returns its first fault.</summary>
    private string? Judge(Engine engine, Answers answers, int design, Accuracy accuracy)
    {
        // EPANET's limit on trials is the model's business, it gives a head to a node that has none, and it checks no limits.
        bool isOurs = engine is not EpanetEngine;
        double expected = truth.Violations[design];
        double violation = answers.Violations[design];
        if (double.IsInfinity(expected) || double.IsInfinity(violation))
        {
            return isOurs && double.IsFinite(expected) ? "a design did not converge" : null;
        }

        double[] heads = truth.Heads[(design * nodes.Length)..((design + 1) * nodes.Length)];
        double[] given = answers.Heads[(design * nodes.Length)..((design + 1) * nodes.Length)];
        int[] supplied = [.. Enumerable.Range(0, nodes.Length).Where(node => double.IsFinite(heads[node]))];
        if (isOurs && !heads.Select(double.IsFinite).SequenceEqual(given.Select(double.IsFinite)))
        {
            return "other nodes are cut off";
        }

        // A lost demand leaks through whatever is closed, and how a solver shares that out means nothing.
        if (supplied.Count(node => customers[node]) < customers.Count(isCustomer => isCustomer))
        {
            return isOurs && violation < HeldFlow.MaxHead ? "a lost demand is not counted" : null;
        }

        // At such a fall the reference's absent pipes leak, where one that is folded into its twin cannot.
        double fall = Math.Max(1, supplied.Max(node => problem.Compiled.Plan.Datum - heads[node]));
        if (fall > HeldFlow.MaxHead && hasTwins)
        {
            return null;
        }

        double error = supplied.Max(node => Math.Abs(given[node] - heads[node]));
        bool isSound = !supplied.Any(node => heads[node] < nodes[node].Elevation && nodes[node].Demand > 0);
        double allowed = accuracy.Add(error, engine.Tolerance, isSound ? null : fall);
        accuracy.Sound += isSound ? 1 : 0;
        string? fault = error <= (isSound ? allowed : engine.Tolerance.Relative * fall) ? null
            : isSound ? "the head error is too large"
            : $"with negative pressures, the relative error is {Show.Short(error / fall)}, over {Show.Short(engine.Tolerance.Relative)}";

        var sum = new ExpectedViolation(expected, (nodes.Length + problem.Network.Links.Count) * allowed);
        if (truth.Readings is null)
        {
            return fault ?? (isOurs ? sum.Fault(violation) : null);
        }

        var further = new ScenarioCheck(problem.Compiled, engine.Tolerance, accuracy, truth.Readings[design], answers.Readings![design]);
        string? furtherFault = further.Judge(sum, isOurs ? violation : null);
        return fault ?? furtherFault;
    }
}
