namespace Wdn.Fast.Suite.Engines;

/// <summary>An engine's answers on some designs.</summary>
internal sealed record Answers(double[] Violations, double[] Heads)
{
    public static Answers Of(Engine engine, Problem problem, byte[] designs, int count)
    {
        var answers = new Answers(new double[count], new double[count * problem.Loads.Count * problem.Network.Nodes.Count]);
        engine.Evaluate(designs, answers.Violations, answers.Heads);
        return answers;
    }

    public bool HasSameBits(Answers other) => Violations.SequenceEqual(other.Violations) && Heads.SequenceEqual(other.Heads);
}

/// <param name="HeadError">The largest, in m, over the designs with no negative pressure.</param>
/// <param name="RelativeError">The largest over the other designs.</param>
/// <param name="Sound">How many designs have no negative pressure.</param>
/// <param name="Unconverged">How many the engine gave up on.</param>
/// <param name="Correct">Whether the errors are within the engine's tolerance, and it solved all that the reference did.</param>
internal sealed record Accuracy(double HeadError, double RelativeError, int Sound, int Unconverged, bool Correct);

/// <summary>Some designs with the reference solver's answers, against which engines are judged.</summary>
internal sealed class Oracle(Problem problem, byte[] designs, int count)
{
    private readonly Answers truth = Answers.Of(new ReferenceEngine(problem), problem, designs, count);

    public byte[] Designs => designs;

    public int Count => count;

    public Answers Ask(Engine engine) => engine is ReferenceEngine ? truth : Answers.Of(engine, problem, designs, count);

    public Accuracy Judge(Engine engine, Answers answers)
    {
        IReadOnlyList<Node> nodes = [.. problem.Sizing.Loads.SelectMany(load => load.Network.Nodes)];
        double headError = 0;
        double relativeError = 0;
        int sound = 0;
        bool agrees = true;
        for (int design = 0; design < count; design++)
        {
            double expected = truth.Violations[design];
            double violation = answers.Violations[design];
            if (double.IsInfinity(expected) || double.IsInfinity(violation))
            {
                // EPANET's own limit on trials is the model's business; it is counted, not failed.
                agrees &= double.IsInfinity(expected) || engine is EpanetEngine;
                continue;
            }

            double error = 0;
            double fall = 1;
            bool negative = false;
            for (int node = 0, at = design * nodes.Count; node < nodes.Count; node++, at++)
            {
                // EPANET gives a head to a node that has none.
                double head = truth.Heads[at];
                negative |= double.IsFinite(head) ? head < nodes[node].Elevation && nodes[node].Demand > 0 : nodes[node].Demand != 0;
                agrees &= double.IsFinite(head) == double.IsFinite(answers.Heads[at]) || engine is EpanetEngine;
                (error, fall) = double.IsFinite(head) ? (Math.Max(error, Math.Abs(answers.Heads[at] - head)), Math.Max(fall, problem.Compiled.Plan.Datum - head)) : (error, fall);
            }

            (headError, relativeError, sound) = negative ? (headError, Math.Max(relativeError, error / fall), sound) : (Math.Max(headError, error), relativeError, sound + 1);
            double allowed = (nodes.Count + problem.Network.Links.Count) * (engine.Tolerance.Head + (negative ? engine.Tolerance.Relative * fall : 0)) + 1e-3 * expected;
            agrees &= engine is EpanetEngine || Math.Abs(violation - expected) <= allowed;
        }

        bool correct = agrees && headError <= engine.Tolerance.Head && relativeError <= engine.Tolerance.Relative;
        return new(headError, relativeError, sound, answers.Violations.Count(double.IsInfinity), correct);
    }
}
