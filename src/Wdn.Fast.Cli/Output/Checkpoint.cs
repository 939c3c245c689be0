using System.Diagnostics;

namespace Wdn.Fast.Cli.Output;

/// <summary>Saves a search while it runs, but so seldom that saving takes little from it.</summary>
/// <param name="terminal">Is told of a failure.</param>
/// <param name="state">What the search has found, as a number that changes with it; null while there is nothing.</param>
/// <param name="save">Writes the files.</param>
internal sealed class Checkpoint(Terminal terminal, Func<double?> state, Action save)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan due = TimeSpan.Zero;
    private double saved = double.NaN;

    public void SaveIfDue()
    {
        TimeSpan started = clock.Elapsed;
        if (started < due || state() is not double found || found == saved)
        {
            return;
        }

        try
        {
            save();
            saved = found;
            due = clock.Elapsed + TimeSpan.FromSeconds(Math.Max(1, 10 * (clock.Elapsed - started).TotalSeconds));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            terminal.Warn([$"the best so far could not be saved, and the search goes on: {error.Message}"]);
            due = clock.Elapsed + TimeSpan.FromMinutes(1);
        }
    }
}
