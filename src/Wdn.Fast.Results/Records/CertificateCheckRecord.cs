namespace Wdn.Fast.Results.Records;

/// <summary>The result of <c>wdn validate --certificate</c>.</summary>
/// <param name="Problem">The name of the problem that it was checked against.</param>
/// <param name="LowerBound">What it claims; null for the claim that no design is feasible.</param>
/// <param name="Passed">Whether it proves that.</param>
/// <param name="Fault">Why it does not.</param>
internal sealed record CertificateCheckRecord(string Problem, double? LowerBound, bool Passed, string? Fault) : SavedResult
{
    protected override string KindName => "certificate-check";

    public override IEnumerable<TextTable> Tables() => [];

    public override IEnumerable<string> Conclusion() =>
        [Passed ? $"{Problem}: The certificate holds: {CertificateRecord.Claim(LowerBound)}." : $"{Problem}: The certificate is REFUSED: {Fault}."];
}
