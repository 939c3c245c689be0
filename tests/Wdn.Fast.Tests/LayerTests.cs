namespace Wdn.Fast.Tests;

/// <summary>Every folder of every project is a layer.</summary>
public class LayerTests
{
    /// <summary>Each folder may use only those before it, so no two use each other.</summary>
    private static readonly string[] Order =
    [
        .. In("Wdn.Fast", "Simd Networks Problems"),
        .. In("Wdn.Fast/Formats", ". Tables Inp Prices Catalogue Designs ProblemFiles"),
        .. In("Wdn.Fast/Hydraulics", "Laws Devices Periods Planning Kernel Kernel/Statuses Kernel/Scenarios Kernel/Solvers Solutions Evaluation"),
        .. In("Wdn.Fast/Search", "Pareto . Sta Auto Subnetworks Islands Fronts"),
        .. In("Wdn.Fast/Proofs", "Relaxing Branching Boxes Paths ."),
        .. In("Wdn.Fast", "Api"),
        .. In("Wdn.Fast.Reference", ". Certificates Epanet"),
        .. In("Wdn.Fast.Results", "Text Rows Checks Records Jobs"),
        .. In("Wdn.Fast.Suite", ". Getting Engines Throughput Searches Headline Reproduction Saved Recording"),
        .. In("Wdn.Fast.Interop", "."),
        .. In("Wdn.Fast.Cli", "Reports Output Pipes Options Commands ."),
    ];

    [Fact]
    public void A_folder_uses_none_that_comes_after_it() =>
        Assert.Empty(Names(FolderUses.All.Where(use => Array.IndexOf(Order, use.Used.Folder) > Array.IndexOf(Order, use.User.Folder))));

    [Theory]
    [InlineData("Search", "Hydraulics/Kernel"), InlineData("Search", "Formats"), InlineData("Hydraulics", "Formats")]
    [InlineData("Proofs", "Formats"), InlineData("Proofs", "Hydraulics/Kernel")]
    [InlineData("Networks", "Simd"), InlineData("Problems", "Simd"), InlineData("Formats", "Simd")]
    public void A_layer_does_not_know_what_is_not_its_business(string layer, string other) =>
        Assert.Empty(Uses($"Wdn.Fast/{layer}", $"Wdn.Fast/{other}"));

    [Theory]
    [InlineData("Proofs"), InlineData("Search"), InlineData("Hydraulics/Laws"), InlineData("Hydraulics/Planning"), InlineData("Hydraulics/Evaluation")]
    public void The_checker_of_certificates_shares_no_code_with_the_prover(string layer) => Assert.Empty(Uses("Wdn.Fast.Reference/Certificates", $"Wdn.Fast/{layer}"));

    [Theory]
    [InlineData("Wdn.Fast/Hydraulics/Evaluation", "Wdn.Fast/Hydraulics/Kernel"), InlineData("Wdn.Fast/Search", "Wdn.Fast/Problems")]
    [InlineData("Wdn.Fast.Cli/Commands", "Wdn.Fast.Results"), InlineData("Wdn.Fast.Interop", "Wdn.Fast/Api")]
    public void The_check_sees_the_uses_that_there_are(string layer, string other) => Assert.NotEmpty(Uses(layer, other));

    [Fact]
    public void Every_type_is_in_a_layer_and_has_its_folders_namespace_unless_the_library_makes_it_public() =>
        Assert.All(FolderUses.Declarations, type =>
        {
            bool isApi = type.IsPublic && IsIn(type, "Wdn.Fast");
            Assert.Contains(type.Folder, Order);
            Assert.Equal(isApi ? "Wdn.Fast" : type.Folder.Replace('/', '.'), type.Namespace);
        });

    private static IEnumerable<string> In(string parent, string folders) =>
        folders.Split(' ').Select(folder => folder == "." ? parent : $"{parent}/{folder}");

    private static bool IsIn(Declaration type, string layer) => $"{type.Folder}/".StartsWith($"{layer}/", StringComparison.Ordinal);

    private static string[] Uses(string layer, string other) => Names(FolderUses.All.Where(use => IsIn(use.User, layer) && IsIn(use.Used, other)));

    private static string[] Names(IEnumerable<FolderUse> uses) => [.. uses.Select(use => $"{use.User.Name} uses {use.Used.Name}")];
}
