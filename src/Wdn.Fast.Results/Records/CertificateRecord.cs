using System.Text;
using Wdn.Fast.Reference.Certificates;

namespace Wdn.Fast.Results.Records;

/// <summary>A bound with its proof, which anyone can check against the problem.</summary>
/// <param name="Problem">The problem's name.</param>
/// <param name="Fingerprint">That of the problem.</param>
/// <param name="Omega">The Hazen-Williams law, which the fingerprint leaves out.</param>
/// <param name="LowerBound">The bound; null for the claim that no design is feasible.</param>
/// <param name="Digest">Of all the other fields. It shows an alteration even where the claim stays true.</param>
/// <param name="Proof">The steps.</param>
internal sealed record CertificateRecord(string Problem, string Fingerprint, string Omega, double? LowerBound, string Digest, byte[] Proof) : SavedResult
{
    public const string FileName = "certificate.json";

    protected override string KindName => "certificate";

    public static CertificateRecord Of(Problem problem, BoundResult bound, string command)
    {
        var record = new CertificateRecord(problem.Name, Records.Fingerprint.Of(problem), problem.Law.Name, Finite(bound.LowerBound), "", bound.Proof!) { Command = command };
        return record.Sealed();
    }

    /// <summary>The same with the digest of what it now holds.</summary>
    public CertificateRecord Sealed()
    {
        string fields = string.Join('\n', Problem, Fingerprint, Omega, BitConverter.DoubleToInt64Bits(LowerBound ?? double.PositiveInfinity), Records.Fingerprint.Digest(Proof));
        return this with { Digest = Records.Fingerprint.Digest(Encoding.UTF8.GetBytes(fields)) };
    }

    /// <summary>Why it does not prove its bound for a problem; null if it does.</summary>
    public string? Fault(Problem problem, CancellationToken cancellation) =>
        Sealed().Digest != Digest ? "it has been altered"
        : Fingerprint != Records.Fingerprint.Of(problem) ? $"it is for another problem, {InputLog.Quote(Problem)}; give the files and the options that it was made with"
        : Omega != problem.Law.Name ? $"it is for another law; give --omega {Omega}"
        : CertificateChecker.Fault(problem.Sizing, LowerBound ?? double.PositiveInfinity, Proof, cancellation);

    public static string Claim(double? lowerBound) => lowerBound is double bound ? $"no feasible design costs less than {Show.Cost(bound)}" : "no design is feasible";

    public override IEnumerable<TextTable> Tables() => [new("Certificate", ["<Problem", "<Claim"], [[Problem, Claim(LowerBound)]], "To check it, give it to wdn validate --certificate.")];
}
