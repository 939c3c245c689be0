using System.Text.Json;

namespace Wdn.Fast.Suite;

/// <summary>
/// The cheapest designs that <c>auto</c> has found for the public problems, from which their streams start. They are
/// kept here, out of the library, so that no search can read them.
/// </summary>
internal static class GoodDesigns
{
    /// <summary>A design is written as one of these for each decision, which gives the index of its option.</summary>
    private const string Digits = "0123456789abcdefghijklmnopqrstuvwxyz";

    private static readonly Dictionary<string, string> Written = Read();

    /// <summary>Null if there is none for this problem.</summary>
    public static byte[]? Of(Problem problem) =>
        Written.GetValueOrDefault(problem.Origin.Public ?? "")?.Select(digit => (byte)Digits.IndexOf(digit, StringComparison.Ordinal)).ToArray();

    private static Dictionary<string, string> Read()
    {
        using Stream stream = typeof(GoodDesigns).Assembly.GetManifestResourceStream("good-designs.json")!;
        return JsonSerializer.Deserialize<Dictionary<string, string>>(stream)!;
    }
}
