using System.Text;
using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>One call of the command line, in this process.</summary>
internal sealed record Tool(int Status, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);

    public static Tool Run(params string[] args) => Run(args, CancellationToken.None);

    /// <summary>The call sees no variable of the test's own environment.</summary>
    public static Tool Run(string[] args, CancellationToken cancellation) => Run(args, _ => null, cancellation);

    public static Tool RunWith(string variable, string value, params string[] args) => Run(args, name => name == variable ? value : null, CancellationToken.None);

    public static Tool Feed(string input, params string[] args) => Run(args, _ => null, CancellationToken.None, input);

    private static Tool Run(string[] args, Func<string, string?> environment, CancellationToken cancellation, string input = "")
    {
        using StringWriter output = new(), error = new();
        int status = Cli.Program.Run(args, () => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error, environment, cancellation);
        return new(status, output.ToString(), error.ToString());
    }

    /// <summary>Runs a command that must succeed, with --json.</summary>
    public static JsonElement Succeed(params string[] args)
    {
        Tool call = Run([.. args, "--json"]);
        Assert.True(call.Status == 0, $"status {call.Status}: {call.Error}");
        return call.Json;
    }
}

internal static class JsonShorthand
{
    public static double Number(this JsonElement json, string key) => json.GetProperty(key).GetDouble();

    public static string? Text(this JsonElement json, string key) => json.GetProperty(key).GetString();

    public static bool Flag(this JsonElement json, string key) => json.GetProperty(key).GetBoolean();

    public static JsonElement[] Items(this JsonElement json, string key) => [.. json.GetProperty(key).EnumerateArray()];
}
