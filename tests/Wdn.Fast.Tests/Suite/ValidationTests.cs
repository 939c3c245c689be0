using System.Text.Json;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Tests;

public class ValidationTests
{
    [Fact]
    public void The_built_in_problems_pass_against_the_reference_and_the_tables() =>
        Assert.Equal(PaperTables.Designs.Count, Tool.Succeed("validate").Items("checks").Count(check => check.Text("against")!.StartsWith("Table", StringComparison.Ordinal)));

    [Fact]
    public void Hopeless_designs_with_parallel_pipes_are_no_mismatch() =>
        Assert.All(Tool.Succeed("validate", Repo.Example("growth.json")).Items("checks"), check => Assert.True(check.Flag("passed")));

    [Fact]
    public void A_wrong_kernel_fails()
    {
        var record = new ValidationRecord([.. Validation.Check(ThroughputTests.WithWrongKernel(), SimdTargets.Supported, null, seed: 1)], null);
        Assert.False(record.Passed);
        Assert.All(record.Checks.Where(check => check.Against == "reference"), check => Assert.Equal(!check.Engine.Contains("float"), check.Passed));
    }

    [Fact]
    public void Reproduce_has_every_table_and_curve()
    {
        JsonElement result = Tool.Succeed("reproduce", "--runs", "4");
        Assert.Equal([1, 4, 5, 6, 9, 10, 13, 14, 15], result.Items("experiments").Select(table => int.Parse(table.Text("title")!.Split(' ', ':')[1])));
        Assert.Equal(10, result.Items("curves").Length);
        Assert.All(result.Items("experiments")[0].Items("rows").SelectMany(row => row.EnumerateArray().Skip(1)), cell => Assert.Equal(9.99, double.Parse(cell.GetString()!.Split(' ')[0]), 0.45));
    }
}
