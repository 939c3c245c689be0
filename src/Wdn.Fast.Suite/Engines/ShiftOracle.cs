using Wdn.Fast.Problems;
using Wdn.Fast.Results.Text;

namespace Wdn.Fast.Suite.Engines;

/// <summary>Holds an engine's periods and fires against the reference solver's.</summary>
/// <remarks>
/// A period magnifies small errors, and where a switch falls on the other side of a second or an hour, two runs part for
/// good. So heads are held to a wider tolerance than a single solve's, and a few designs may part.
/// </remarks>
internal sealed class ShiftOracle(SizingProblem problem, ShiftReadings truth)
{
    /// <summary>In m.</summary>
    public const double PeriodTolerance = 0.05;

    /// <summary>The part of the designs whose periods may part from the reference's.</summary>
    public const double MostParted = 0.125;

    /// <summary>From the highest source to the lowest ground, in m.</summary>
    private readonly double relief = problem.Network.Nodes.Max(node => node.FixedHead ?? double.MinValue) - problem.Network.Nodes.Min(node => node.Elevation);

    /// <summary>Adds what the readings show to what the steady loads did.</summary>
    public Accuracy Judge(Engine engine, ShiftReadings given, Accuracy steady)
    {
        double tolerance = Math.Max(PeriodTolerance, engine.Tolerance.Head);
        double[] errors = [.. truth.Steps.Zip(given.Steps, PeriodError)];
        int parted = errors.Count(error => !(error <= tolerance));
        string? fault = steady.Fault ?? (parted > MostParted * errors.Length ? $"the periods of {parted} designs part from the reference's" : null);

        double headError = errors.Where(error => error <= tolerance).Append(steady.HeadError).Max();
        double relativeError = steady.RelativeError;
        foreach ((Dictionary<int, double[]> expected, Dictionary<int, double[]> found) in truth.Fires.Zip(given.Fires))
        {
            foreach ((int hydrant, double[] pressures) in expected.Where(fire => double.IsFinite(fire.Value[0])))
            {
                double error = found.TryGetValue(hydrant, out double[]? own) ? pressures.Zip(own, (wanted, got) => Math.Abs(wanted - got)).Max() : 0;
                double fall = Math.Max(1, relief - pressures[0]);
                bool isSound = pressures[0] >= 0;
                headError = Math.Max(headError, isSound ? error : 0);
                relativeError = Math.Max(relativeError, isSound ? 0 : error / fall);
                fault ??= error <= engine.Tolerance.Head + (isSound ? 0 : engine.Tolerance.Relative * fall) ? null : $"a fire's pressure is off by {Show.Short(error)} m";
            }
        }

        return steady with { HeadError = headError, RelativeError = relativeError, Fault = fault, Parted = parted };
    }

    /// <summary>The largest, up to the first hour in which a demand has no pressure. What follows that means nothing.</summary>
    private double PeriodError(Dictionary<long, double[]> expected, Dictionary<long, double[]> found)
    {
        IReadOnlyList<Node> nodes = problem.Network.Nodes;
        bool[] served = problem.Network.Served();
        double error = 0;
        foreach ((long seconds, double[] heads) in expected.OrderBy(step => step.Key))
        {
            if (Enumerable.Range(0, heads.Length).Any(node => served[node] && heads[node] < nodes[node].Elevation))
            {
                break;
            }

            // Still water between shut devices has no one head, so only junctions with a demand and the tanks count.
            IEnumerable<int> wet = Enumerable.Range(0, heads.Length).Where(node => served[node] || nodes[node].IsSource);
            error = Math.Max(error, found.TryGetValue(seconds, out double[]? own) ? wet.Max(node => Math.Abs(own[node] - heads[node])) : double.PositiveInfinity);
        }

        return error;
    }
}
