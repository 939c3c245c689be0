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
        ?? (Program("node") is null ? "Node.js is absent" : null);

    public static string? Chromium => Program("chromium") ?? Program("chromium-browser") ?? Program("google-chrome");

    /// <summary>The native EPANET library, if the environment names one.</summary>
    public static string? Epanet => Environment.GetEnvironmentVariable("WDN_EPANET");

    /// <summary>The path of a program on the PATH, or null.</summary>
    public static string? Program(string name) =>
        Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    /// <summary>What a program prints. It must succeed.</summary>
    public static string Output(string program, params string[] args)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.Equal(0, process.ExitCode);
        return output;
    }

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

public sealed class ProgramFactAttribute : FactAttribute
{
    public ProgramFactAttribute(string program) => Skip = Repo.Program(program) is null ? $"{program} is absent" : null;
}

public sealed class ChromiumFactAttribute : FactAttribute
{
    public ChromiumFactAttribute(string? program = null) =>
        Skip = Repo.Chromium is null ? "Chromium is absent" : program is not null && Repo.Program(program) is null ? $"{program} is absent" : null;
}

public sealed class JudgeTheoryAttribute : TheoryAttribute
{
    public JudgeTheoryAttribute() => Skip = Repo.NoJudge;
}
