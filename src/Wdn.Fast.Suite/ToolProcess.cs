using System.Diagnostics;
using System.Text;

namespace Wdn.Fast.Suite;

/// <summary>Starts wdn as a process of its own, so that nothing measured before bears on what it measures.</summary>
/// <param name="start">The program, and the first arguments that make it wdn.</param>
/// <param name="variables">What is added to its environment.</param>
internal sealed class ToolProcess(string[] start, IReadOnlyDictionary<string, string> variables)
{
    private const int WrongAnswer = 1;

    /// <summary>Returns what it printed with <c>--json</c>, and whether its checks passed.</summary>
    /// <exception cref="InputException">It gave no result.</exception>
    public (string Json, bool Passed) Run(string[] arguments, CancellationToken cancellation)
    {
        var info = new ProcessStartInfo(start[0], [.. start[1..], .. arguments, "--json"])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach ((string name, string value) in variables)
        {
            info.Environment[name] = value;
        }

        using Process process = Process.Start(info)!;
        using CancellationTokenRegistration killer = cancellation.Register(process.Kill);
        Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        cancellation.ThrowIfCancellationRequested();
        if (process.ExitCode is not (0 or WrongAnswer) || output.Length == 0)
        {
            IEnumerable<string> last = errors.Result.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).TakeLast(10);
            throw new InputException([$"'wdn {string.Join(' ', arguments)}' ended with status {process.ExitCode}", .. last]);
        }

        return (output, process.ExitCode == 0);
    }
}
