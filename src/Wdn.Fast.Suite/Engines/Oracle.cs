using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Results.Text;

namespace Wdn.Fast.Suite.Engines;

/// <summary>An engine's answers on some designs.</summary>
internal sealed record Answers(double[] Violations, double[] Heads)
{
    /// <summary>Null where the problem has only steady loads.</summary>
    public ShiftReadings? Shifts { get; private init; }

    public static Answers Of(Engine engine, Problem problem, byte[] designs, int count)
    {
        var answers = new Answers(new double[count], new double[count * problem.Loads.Count * problem.Network.Nodes.Count]);
        engine.Readings = problem.Sizing.IsSteady ? null : new(problem.Sizing, count);
        engine.Evaluate(designs, answers.Violations, answers.Heads);
        answers = answers with { Shifts = engine.Readings };
        engine.Readings = null;
        return answers;
    }

    public bool HasSameBits(Answers other) => Violations.SequenceEqual(other.Violations) && Heads.SequenceEqual(other.Heads);
}

/// <param name="HeadError">The largest, in m, over the designs with no negative pressure.</param>
/// <param name="RelativeError">The largest over the other designs.</param>
/// <param name="Sound">How many designs have no negative pressure.</param>
/// <param name="Unconverged">How many the engine gave up on.</param>
/// <param name="Fault">The first way in which the engine is wrong; null if it is right.</param>
internal sealed record Accuracy(double HeadError, double RelativeError, int Sound, int Unconverged, string? Fault)
{
    /// <summary>How many designs' periods are left out of the errors; see <see cref="ShiftOracle"/>.</summary>
    public int Parted { get; init; }

    /// <summary>Whether the errors are within the engine's tolerance, and it solved all that the reference did.</summary>
    public bool Correct => Fault is null;
}

/// <summary>Some designs with the reference solver's answers, against which engines are judged.</summary>
internal sealed class Oracle(Problem problem, byte[] designs, int count)
{
    private readonly Answers truth = Answers.Of(new ReferenceEngine(problem), problem, designs, count);

    private readonly Node[] nodes = [.. problem.Sizing.Loads.SelectMany(load => load.Network.Nodes)];
    private readonly bool[] customers = [.. problem.Sizing.Loads.SelectMany(load => load.Network.Customers())];
    private readonly bool hasTwins = problem.Sizing.DecidedLinks.Any(link => problem.Sizing.BesideOf(link) is not null);

    public byte[] Designs => designs;

    public int Count => count;

    public Answers Ask(Engine engine) => engine is ReferenceEngine ? truth : Answers.Of(engine, problem, designs, count);

    public Accuracy Judge(Engine engine, Answers answers)
    {
        double headError = 0;
        double relativeError = 0;
        int sound = 0;
        string? fault = null;

        // EPANET's limit on trials is the model's business, it gives a head to a node that has none, and it checks no limits.
        bool isOurs = engine is not EpanetEngine;
        for (int design = 0; design < count; design++)
        {
            double expected = truth.Violations[design];
            double violation = answers.Violations[design];
            if (double.IsInfinity(expected) || double.IsInfinity(violation))
            {
                fault ??= isOurs && double.IsFinite(expected) ? "a design did not converge" : null;
                continue;
            }

            double[] heads = truth.Heads[(design * nodes.Length)..((design + 1) * nodes.Length)];
            double[] given = answers.Heads[(design * nodes.Length)..((design + 1) * nodes.Length)];
            int[] supplied = [.. Enumerable.Range(0, nodes.Length).Where(node => double.IsFinite(heads[node]))];
            fault ??= isOurs && !heads.Select(double.IsFinite).SequenceEqual(given.Select(double.IsFinite)) ? "other nodes are cut off" : null;
            if (supplied.Count(node => customers[node]) < customers.Count(isCustomer => isCustomer))
            {
                // The lost demand leaks through whatever is closed, and how a solver shares that out means nothing.
                fault ??= isOurs && violation < HeldFlow.MaxHead ? "a lost demand is not counted" : null;
                continue;
            }

            double error = supplied.Max(node => Math.Abs(given[node] - heads[node]));
            double fall = Math.Max(1, supplied.Max(node => problem.Compiled.Plan.Datum - heads[node]));
            if (fall > HeldFlow.MaxHead && hasTwins)
            {
                // At such a fall the reference's absent pipes leak, where one that is folded into its twin cannot.
                continue;
            }

            double allowed = engine.Tolerance.Head;
            if (supplied.Any(node => heads[node] < nodes[node].Elevation && nodes[node].Demand > 0))
            {
                relativeError = Math.Max(relativeError, error / fall);
                allowed += engine.Tolerance.Relative * fall;
            }
            else
            {
                headError = Math.Max(headError, error);
                sound++;
            }

            bool isNear = Math.Abs(violation - expected) <= (nodes.Length + problem.Network.Links.Count) * allowed + 1e-3 * expected;
            fault ??= isOurs && !isNear && truth.Shifts is null ? $"a violation is {Show.Short(violation)}, not {Show.Short(expected)}" : null;
        }

        (double mostHead, double mostRelative) = engine.Tolerance;
        string relative = $"with negative pressures, the relative error is {Show.Short(relativeError)}, over {Show.Short(mostRelative)}";
        fault ??= headError <= mostHead ? null : "the head error is too large";
        fault ??= relativeError <= mostRelative ? null : relative;
        var steady = new Accuracy(headError, relativeError, sound, answers.Violations.Count(double.IsInfinity), fault);
        return truth.Shifts is null ? steady : new ShiftOracle(problem.Sizing, truth.Shifts).Judge(engine, answers.Shifts!, steady);
    }
}
