namespace Wdn.Fast.Suite;

/// <summary>The designs next to one design. Each is so like the one before that they favour EPANET's warm start.</summary>
internal static class SizeSteps
{
    /// <summary>All single steps in a random order, and then all pairs of them. A design that has no step stands alone.</summary>
    public static IEnumerable<byte[]> Around(byte[] design, byte[] highestOptions, SeededRandom random)
    {
        Step[] steps = Shuffled(
            from decision in Enumerable.Range(0, design.Length)
            from option in (int[])[design[decision] - 1, design[decision] + 1]
            where option >= 0 && option <= highestOptions[decision]
            select new Step(decision, (byte)option),
            random);
        if (steps.Length == 0)
        {
            yield return design;
        }

        foreach (Step step in steps)
        {
            yield return With(design, step);
        }

        IEnumerable<Step[]> pairs = from first in steps from second in steps where first.Decision < second.Decision select (Step[])[first, second];
        foreach (Step[] pair in Shuffled(pairs, random))
        {
            yield return With(design, pair);
        }
    }

    private static T[] Shuffled<T>(IEnumerable<T> items, SeededRandom random) => [.. items.OrderBy(_ => random.Next(int.MaxValue))];

    private static byte[] With(byte[] design, params ReadOnlySpan<Step> steps)
    {
        byte[] changed = [.. design];
        foreach (Step step in steps)
        {
            changed[step.Decision] = step.Option;
        }

        return changed;
    }

    private readonly record struct Step(int Decision, byte Option);
}
