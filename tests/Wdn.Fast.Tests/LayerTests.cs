using System.Text.RegularExpressions;
using NetArchTest.Rules;

namespace Wdn.Fast.Tests;

/// <summary>A type's layer is its folder. Public types share one namespace, so their folders are read from the source.</summary>
public partial class LayerTests
{
    /// <summary>Each may use only those before it.</summary>
    private static readonly string[] Order =
    [
        "Simd", "Networks", "Problems", "Formats", "Hydraulics/Laws", "Hydraulics/Devices", "Hydraulics/Periods", "Hydraulics/Planning",
        "Hydraulics/Kernel", "Hydraulics/Evaluation", "Search", "Api",
    ];

    private static readonly Declaration[] Declarations = [.. ReadDeclarations()];

    public static TheoryData<string> Layers => [.. Order[..^1]];

    [Theory]
    [MemberData(nameof(Layers))]
    public void A_layer_uses_none_that_comes_after_it(string layer) =>
        Assert.Empty(Users(layer, Order[(Array.IndexOf(Order, layer) + 1)..]));

    [Theory]
    [InlineData("Search", "Hydraulics/Kernel"), InlineData("Search", "Formats"), InlineData("Hydraulics", "Formats")]
    [InlineData("Networks", "Simd"), InlineData("Problems", "Simd"), InlineData("Formats", "Simd")]
    public void A_layer_does_not_know_what_is_not_its_business(string layer, string other) => Assert.Empty(Users(layer, other));

    [Theory]
    [InlineData("Hydraulics/Evaluation", "Hydraulics/Kernel"), InlineData("Search", "Problems"), InlineData("Api", "Formats")]
    public void The_check_sees_the_uses_that_there_are(string layer, string other) => Assert.NotEmpty(Users(layer, other));

    [Fact]
    public void Every_type_is_in_a_layer_and_an_internal_one_has_its_folders_namespace() => Assert.All(Declarations, type =>
    {
        Assert.Contains(Order, type.IsIn);
        Assert.Equal(type.IsPublic ? "Wdn.Fast" : $"Wdn.Fast.{type.Folder.Replace('/', '.')}", type.Namespace);
    });

    /// <summary>The types of a layer that use any of some others.</summary>
    private static IEnumerable<string> Users(string layer, params string[] others)
    {
        // Nested and generated types have the name of the outer one in front.
        string names = string.Join('|', Declarations.Where(type => type.IsIn(layer)).Select(type => type.Name));
        string[] forbidden = [.. Declarations.Where(type => others.Any(type.IsIn)).Select(type => type.IsPublic ? $"Wdn.Fast.{type.Name}" : type.Namespace).Distinct()];
        PredicateList types = Types.InAssembly(typeof(Problem).Assembly).That().HaveNameMatching($@"^({names})(`\d+)?$");
        Assert.NotEmpty(types.GetTypes());
        return types.And().AreNotNested().And().HaveDependencyOnAny(forbidden).GetTypes().Select(type => type.Name);
    }

    private static IEnumerable<Declaration> ReadDeclarations()
    {
        string root = Path.Combine(Repo.Root, "src", "Wdn.Fast");
        foreach (string file in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            string folder = Path.GetRelativePath(root, Path.GetDirectoryName(file)!).Replace('\\', '/');
            string text = folder.StartsWith("obj", StringComparison.Ordinal) ? "" : File.ReadAllText(file);
            foreach (Match type in TypeLine().Matches(text))
            {
                yield return new(folder, NamespaceLine().Match(text).Groups[1].Value, type.Groups[2].Value, type.Groups[1].Value == "public");
            }
        }
    }

    [GeneratedRegex(@"^(public|internal) (?:[a-z]+ )+([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex TypeLine();

    [GeneratedRegex(@"^namespace (.*);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    private sealed record Declaration(string Folder, string Namespace, string Name, bool IsPublic)
    {
        public bool IsIn(string layer) => $"{Folder}/".StartsWith($"{layer}/", StringComparison.Ordinal);
    }
}
