using System.Diagnostics.CodeAnalysis;

namespace Wdn.Fast.Results.Records;

/// <summary>How a bound was proved.</summary>
/// <param name="Method">The method.</param>
/// <param name="Load">The load, fire or burst that it worked on; null if it used none.</param>
/// <param name="Nodes">How many parts of the designs it worked on.</param>
/// <param name="Seconds">Its time.</param>
/// <param name="Notes">What it could not use.</param>
internal sealed record ProofRow(string Method, string? Load, long Nodes, double Seconds, IReadOnlyList<string> Notes);

/// <summary>The result of <c>wdn bound</c> and of <c>wdn solve --bound</c>: that of a search, and what is proved about it.</summary>
internal sealed record BoundRecord : SolveRecord
{
    [JsonConstructor]
    public BoundRecord()
    {
    }

    [SetsRequiredMembers]
    public BoundRecord(SolveRecord found, BoundResult bound)
        : base(found)
    {
        LowerBound = Finite(bound.LowerBound);
        Gap = bound.Gap;
        Optimal = bound.Optimal;
        Proof = new(bound.Method, bound.Load, bound.Nodes, bound.Seconds, bound.Notes);
    }

    /// <summary>No feasible design costs less. It is null if none is feasible at all.</summary>
    [JsonPropertyOrder(-1)]
    public required double? LowerBound { get; init; }

    /// <summary>1 − bound / cost; null unless the design is feasible.</summary>
    [JsonPropertyOrder(-1)]
    public required double? Gap { get; init; }

    [JsonPropertyOrder(-1)]
    public required bool Optimal { get; init; }

    public required ProofRow Proof { get; init; }

    protected override string KindName => "bound";

    protected override bool IsShownInfeasible => LowerBound is null || base.IsShownInfeasible;

    /// <summary>A gap is rounded up, so that what is said of it is true.</summary>
    public static string Percent(double gap) => $"{Math.Ceiling(1e4 * gap) / 100:0.##}%";

    /// <summary>What is proved, in words for a client. A bound that is not the design's own cost is rounded down.</summary>
    public string Claim() =>
        LowerBound is not double bound ? "It is proved that no design meets these limits."
        : Optimal ? $"It is proved optimal: no design that meets these limits costs less than {Show.Money(bound, Currency)}."
        : $"No design that meets these limits costs less than {Show.Money(bound >= 1000 ? Math.Floor(bound) : Math.Floor(100 * bound) / 100, Currency)}"
            + (Gap is double gap ? $", so a better one could save at most {Percent(gap)}." : ".");

    public override IEnumerable<string> Remarks() => [Claim(), .. Proof.Notes.Select(Show.Sentence), .. base.Remarks()];

    public override string Effort()
    {
        string load = Proof.Load is { } name && (Loads is not null || Families.Any()) ? $" under '{name}'" : "";
        return $"{base.Effort()}; the bound is by {Proof.Method}{load}, with {Show.Count(Proof.Nodes, "node")} in {Show.Short(Proof.Seconds)} s";
    }
}
