using Wdn.Fast.Cli.Output;

namespace Wdn.Fast.Tests;

public class UsageTests
{
    [Theory]
    [InlineData("slove hanoi", "unknown command 'slove'; did you mean 'solve'?")]
    [InlineData("bench thruput", "unknown command 'thruput'; did you mean 'throughput'?")]
    [InlineData("throughput", "did you mean 'bench throughput'?")]
    [InlineData("solve hanoi --time-limt 3", "unknown option '--time-limt'; did you mean '--time-limit'?")]
    [InlineData("solve --sead=3 hanoi", "unknown option '--sead'; did you mean '--seed'?")]
    [InlineData("validate hanoi --epanett x", "did you mean '--epanet'?")]
    [InlineData("solve hanoi --velocity 2", "did you mean '--max-velocity'?")]
    [InlineData("bench search --zzzzzz", "see 'wdn bench search --help'")]
    public void A_misspelt_word_gets_a_suggestion(string line, string expected)
    {
        Tool call = Tool.Run(line.Split(' '));
        Assert.Equal((2, ""), (call.Status, call.Output));
        Assert.Contains(expected, call.Error);
    }

    [Theory]
    [InlineData(""), InlineData("solve"), InlineData("bench search")]
    public void Help_before_a_command_is_its_help(string command)
    {
        string[] words = command.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Tool call = Tool.Run(["help", .. words]);
        Assert.Equal(0, call.Status);
        Assert.Equal(Tool.Run([.. words, "--help"]).Output, call.Output);
        Assert.Contains($"wdn {command}", call.Output);
    }

    [Fact]
    public void A_file_that_is_open_elsewhere_is_refused_before_the_search()
    {
        using var scratch = new Scratch();
        using FileStream spreadsheet = File.Open(scratch.Write("pipes.csv", "old"), FileMode.Open, FileAccess.ReadWrite, FileShare.None);
        Tool call = Tool.Run("solve", "two-loop", "--out", scratch.Folder);
        Assert.Equal((2, ""), (call.Status, call.Output));
        Assert.Contains("pipes.csv: another program has this file open", call.Error);
    }

    [Fact]
    public void A_file_that_is_opened_meanwhile_leaves_all_old_files_and_loses_no_new_one()
    {
        using var scratch = new Scratch();
        string[] names = ["a", "b", "c"];
        Array.ForEach(names, name => scratch.Write(name, "old"));
        var folder = new OutputFolder(scratch.Folder, names, []);
        using (File.Open(scratch["b"], FileMode.Open, FileAccess.ReadWrite, FileShare.None))
        {
            var error = Assert.Throws<IOException>(() => folder.WriteOrDivert([.. names.Select(name => new OutputFile(name, "new"))]));
            Assert.EndsWith($"the new ones are in {scratch["new-1"]}", error.Message);
        }

        Assert.All(names, name => Assert.Equal(("old", "new"), (File.ReadAllText(scratch[name]), File.ReadAllText(scratch[$"new-1/{name}"]))));
        Assert.Equal(3, Directory.GetFiles(scratch.Folder).Length);
    }

    [Fact]
    public void A_failure_half_way_through_puts_the_old_files_back()
    {
        using var scratch = new Scratch();
        scratch.Write("a", "old");
        var folder = new OutputFolder(scratch.Folder, ["a", "b", "c"], []);
        Directory.CreateDirectory(scratch["c"]);
        Assert.ThrowsAny<SystemException>(() => folder.Write([new("a", "new"), new("b", "new"), new("c", "new")]));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Fact]
    public void The_model_of_a_load_case_that_is_gone_is_pointed_out()
    {
        using var scratch = new Scratch();
        scratch.Write("design.1-fire.inp", "old");
        Assert.Contains("design.1-fire.inp: this is left from an earlier run", Tool.Run("solve", "two-loop", "--max-evaluations", "50", "--out", scratch.Folder).Error);
    }
}
