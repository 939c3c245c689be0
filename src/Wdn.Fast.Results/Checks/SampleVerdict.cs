using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Rows;
using Wdn.Fast.Results.Text;

namespace Wdn.Fast.Results.Checks;

/// <summary>The <see cref="EpanetVerdict"/> on some points of a front.</summary>
/// <param name="Version">The library's.</param>
/// <param name="Agrees">Whether it does on all of them.</param>
/// <param name="Points">Their numbers, from 1.</param>
/// <param name="MaxHeadDifference">In the network's unit of length.</param>
/// <param name="Messages">Each disagreement, and then EPANET's other words.</param>
internal sealed record SampleVerdict(string Version, bool Agrees, IReadOnlyList<int> Points, double? MaxHeadDifference, IReadOnlyList<string> Messages)
{
    private const int Sample = 25;

    /// <summary>Takes evenly spaced points, with both ends. Null for an empty front.</summary>
    public static SampleVerdict? Of(EpanetLibrary library, Problem problem, IReadOnlyList<FrontPoint> front)
    {
        if (front.Count == 0)
        {
            return null;
        }

        int[] numbers = [.. Enumerable.Range(0, Sample).Select(step => 1 + step * (front.Count - 1) / (Sample - 1)).Distinct()];
        EpanetVerdict[] verdicts = [.. numbers.Select(number => EpanetVerdict.Of(library, problem.Evaluate(front[number - 1].Design.Span), problem.Origin))];
        IEnumerable<string> messages = numbers.Zip(verdicts).OrderBy(each => each.Second.Agrees)
            .SelectMany(each => each.Second.Messages.Select(message => $"at point {each.First}, {message}"));
        return new(library.Version, verdicts.All(verdict => verdict.Agrees), numbers, verdicts.Max(verdict => verdict.MaxHeadDifference), [.. messages]);
    }

    public string Sentence(UnitNames units) => Agrees
        ? $"EPANET {Version} agrees on a sample of {Show.Count(Points.Count, "point")}: its heads are within {Show.Short(MaxHeadDifference)} {units.Length} of theirs."
        : $"EPANET {Version} does not agree: {(Messages is [var first, ..] ? first : "it gives no reason")}.";
}
