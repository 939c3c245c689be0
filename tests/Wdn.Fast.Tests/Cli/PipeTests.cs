using System.Text.Json;

namespace Wdn.Fast.Tests;

public class PipeTests
{
    /// <summary>The published design of Two-Loop, which costs 419,000.</summary>
    private const string Best = "10 6 9 3 9 6 6 0";

    private static string[] Lines(Tool call) => call.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    [Fact]
    public void Each_line_is_answered_however_its_numbers_are_written()
    {
        Tool call = Tool.Feed($"\uFEFF{Best}\r\n\n10,6,9,3,9,6,6,0\n  1.0e+01\t6.0 9 3 9 6 6 0", "evaluate", "two-loop", "--batch");
        Assert.Equal((0, 3), (call.Status, Lines(call).Length));
        Assert.StartsWith("419000 0 0.15346", Assert.Single(Lines(call).Distinct()));
    }

    [Theory]
    [InlineData("10 6 9", "needs 8 indices, one for each decision, and this line has 3")]
    [InlineData("10 6 9 3 9 6 6 14", "decision '8' has the options 0 to 13, and not '14'")]
    [InlineData("10 6 9 3 9 6 6 0.5", "not '0.5'"), InlineData("10 6 9 3 9 6 6 -1", "not '-1'"), InlineData("10 6 9 3 9 6 6 NaN", "not 'NaN'")]
    [InlineData("10,,6,9,3,9,6,6,0", "is empty"), InlineData("long", "is longer than 288 characters")]
    public void A_faulty_line_is_named_and_keeps_its_place(string line, string cause)
    {
        Tool call = Tool.Feed($"{Best}\n{(line == "long" ? $"{new string(' ', 300_000)}{Best}" : line)}\n{Best}\n", "evaluate", "two-loop", "--batch");
        Assert.Equal((2, "NaN NaN NaN", Lines(call)[0]), (call.Status, Lines(call)[1], Lines(call)[2]));
        Assert.Contains("standard input:2: ", call.Error);
        Assert.Contains(cause, call.Error);
    }

    [Fact]
    public void Heads_and_options_are_those_of_one_design()
    {
        string[][] options = [.. Lines(Tool.Run("evaluate", "new-york", "--list-options")).Skip(1).Select(line => line.Trim().Split(',')).Where(row => row[1] == "15")];
        JsonElement answer = Tool.Feed(string.Join(' ', options.Select(row => row[1])), "evaluate", "new-york", "--batch", "--heads", "--json").Json;
        JsonElement single = Tool.Succeed("evaluate", "new-york");
        Assert.Equal(options.Sum(row => double.Parse(row[5])), answer.Number("cost"), 1e-3);
        Assert.All(single.GetProperty("heads").EnumerateObject().Zip(answer.Items("heads")), head => Assert.Equal(head.First.Value.GetDouble(), head.Second.GetDouble(), 1e-9));
    }

    [Theory]
    [InlineData("--heads", "goes with --batch"), InlineData("--batch --out x", "--out does not go with --batch")]
    public void An_option_that_would_do_nothing_is_refused(string options, string cause) => Assert.Contains(cause, Tool.Run(["evaluate", "hanoi", .. options.Split(' ')]).Error);
}
