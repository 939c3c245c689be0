using System.Diagnostics;
using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>The checkout, and the folder of public networks beside it.</summary>
internal static class Repo
{
    private static readonly Lock JudgeGate = new();

    public static string Root { get; } = FindRoot();

    public static string Shared { get; } = Path.GetFullPath(Path.Combine(Root, "..", "shared"));

    public static string? NoShared => Directory.Exists(Path.Combine(Shared, "problems")) ? null : "../shared is absent";

    public static string? NoJudge => NoShared
        ?? (Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Any(folder => File.Exists(Path.Combine(folder, "node"))) ? null : "Node.js is absent");

    /// <summary>The native EPANET library, if the environment names one.</summary>
    public static string? Epanet => Environment.GetEnvironmentVariable("WDN_EPANET");

    public static string Input(string name) => Path.Combine(Root, "tests", "Wdn.Fast.Tests", "Inputs", name);

    /// <summary>A file of the manual's example town.</summary>
    public static string Example(string name) => Path.Combine(Root, "docs", "example", name);

    public static string SharedProblem(string name, string file = "problem.json") => Path.Combine(Shared, "problems", name, file);

    /// <summary>EPANET's verdict. One at a time, because the first call installs it.</summary>
    public static JsonElement Judge(params string[] args)
    {
        lock (JudgeGate)
        {
            using Process process = Process.Start(new ProcessStartInfo("bash", [Path.Combine(Shared, "tools", "judge"), .. args]) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            Assert.True(process.ExitCode < 2, errors.Result);
            return JsonElement.Parse(output);
        }
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Wdn.Fast.sln")))
        {
            folder = folder.Parent!;
        }

        return folder.FullName;
    }
}

public sealed class SharedTheoryAttribute : TheoryAttribute
{
    public SharedTheoryAttribute() => Skip = Repo.NoShared;
}

public sealed class JudgeFactAttribute : FactAttribute
{
    public JudgeFactAttribute() => Skip = Repo.NoJudge;
}

public sealed class EpanetFactAttribute : FactAttribute
{
    public EpanetFactAttribute() => Skip = Repo.Epanet is null ? "WDN_EPANET names no native EPANET library" : null;
}

public sealed class JudgeTheoryAttribute : TheoryAttribute
{
    public JudgeTheoryAttribute() => Skip = Repo.NoJudge;
}
