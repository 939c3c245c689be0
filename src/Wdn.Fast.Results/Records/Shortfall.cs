namespace Wdn.Fast.Results.Records;

/// <summary>What is known of a problem for which no feasible design was found.</summary>
/// <param name="AtLargestSizes">The limits that are missed with every pipe at the largest size.</param>
/// <param name="Unattainable">The limits that provably no design meets, each with the best value that any could give.</param>
internal sealed record Shortfall(IReadOnlyList<LimitRow> AtLargestSizes, IReadOnlyList<LimitRow> Unattainable)
{
    /// <summary>Whether the result's design is the cheapest that was found to meet all the other limits. Otherwise it only came nearest, at any price.</summary>
    public bool SizedForTheRest { get; init; }

    /// <summary>How to lift the limits that are missed, in words.</summary>
    public IReadOnlyList<string> Remedies { get; init; } = [];

    public static Shortfall Of(Problem problem, SolveResult result, Solution largest)
    {
        LimitRow[] Rows(IEnumerable<LimitCheck> checks) => [.. checks.Select(check => LimitRow.Of(check, problem.Network.Units))];

        // The widest pipes have the thinnest walls, so it says nothing that they miss their class.
        IEnumerable<LimitCheck> atLargest = largest.Missed.Where(check => check.Kind != LimitKind.PressureClass);
        return new(Rows(atLargest), Rows(Fast.Hydraulics.Evaluation.Unattainable.Limits(problem.Compiled.Plan)))
        {
            SizedForTheRest = result.Nearest is not null || result.Winner?.Feasible == true,
            Remedies = [.. Checks.Remedies.For(result.Best, result.Nearest ?? result.Best)],
        };
    }

    public IEnumerable<TextTable> Tables()
    {
        if (Unattainable.Count > 0)
        {
            yield return LimitRow.Table("Out of reach of any design, with the best that the sources and single supply pipes allow", Unattainable);
        }
        else if (AtLargestSizes.Count > 0)
        {
            TextTable table = LimitRow.Table("Missed even with every pipe at the largest size", AtLargestSizes);
            yield return table with { Notes = [.. table.Notes, "This does not prove that no design exists: a smaller pipe can raise a head elsewhere."] };
        }
    }
}
