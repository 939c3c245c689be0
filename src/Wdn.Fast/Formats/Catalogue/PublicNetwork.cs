using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Wdn.Fast.Formats.Catalogue;

/// <summary>Someone else's model that goes by a name. The product knows where it is, what it must be and what is asked of it, but does not hold it.</summary>
/// <param name="Name">In any letter case.</param>
/// <param name="Problem">The name of the embedded problem file with its prices and limits.</param>
/// <param name="Licence">The repository's.</param>
/// <param name="Credit">Its authors.</param>
/// <param name="Repository">On GitHub, as owner/name.</param>
/// <param name="Commit">The pinned version.</param>
/// <param name="Path">In the repository.</param>
/// <param name="Bytes">Its length.</param>
/// <param name="Sha256">Its hash.</param>
internal sealed record PublicNetwork(string Name, string Problem, string Licence, string Credit, string Repository, string Commit, string Path, int Bytes, string Sha256)
{
    public static IReadOnlyList<PublicNetwork> All { get; } = JsonSerializer.Deserialize<PublicNetwork[]>(Resource("networks"), JsonSerializerOptions.Web)!;

    /// <summary>The name that it has in its repository, which it keeps in the data folder.</summary>
    public string FileName => Path[(Path.LastIndexOf('/') + 1)..];

    /// <summary>Whether its prices and limits are published ones, and not made up for a workload.</summary>
    public bool IsDesignProblem => Problem == Name;

    public static PublicNetwork? Find(string name) => All.FirstOrDefault(network => network.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public bool Is(ReadOnlySpan<byte> content) => content.Length == Bytes && Convert.ToHexStringLower(SHA256.HashData(content)) == Sha256;

    /// <summary>Its problem file, which lacks only the network.</summary>
    public TextFile ProblemFile() => new(Name, Resource(Problem), Encoding.UTF8, [], "");

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(PublicNetwork).Assembly.GetManifestResourceStream($"{name}.json")!);
        return reader.ReadToEnd();
    }
}
