using System.CommandLine.Help;
using System.Runtime.InteropServices;
using Wdn.Fast.Cli.Commands;

namespace Wdn.Fast.Cli;

internal static class Program
{
    public static int Run(string[] args, Func<Stream> input, TextWriter output, TextWriter error, Func<string, string?> environment, CancellationToken cancellation)
    {
        var terminal = new Terminal(args, output, error, environment, cancellation) { Input = input };
        var root = new Command("wdn", "Finds the cheapest pipe sizes for a water distribution network.")
        {
            new HelpOption(),
            new VersionOption(),
            new SolveCommand(terminal),
            new BoundCommand(terminal),
            new EvaluateCommand(terminal),
            new FireCommand(terminal),
            new FrontCommand(terminal),
            new Command("bench", "Measure speed")
            {
                new TableCommand(terminal),
                new ThroughputCommand(terminal),
                new SearchCommand(terminal),
                new FrontBenchCommand(terminal),
                new RestartsCommand(terminal),
                new ProcessCommand(terminal),
                new RecordCommand(terminal),
            },
            new ValidateCommand(terminal),
            new ReproduceCommand(terminal),
            new CompareCommand(terminal),
            new MergeCommand(terminal),
            new ReportCommand(terminal),
            new GetCommand(terminal),
            new InfoCommand(terminal),
        };
        ParseResult parsed = root.Parse(Usage.WithHelpOption(args), new() { ResponseFileTokenReplacer = null });
        try
        {
            if (args.Length > 0)
            {
                Usage.Check(parsed);
            }

            int status = parsed.Invoke(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false });
            return parsed.Errors.Count > 0 ? ExitCode.BadInput : status;
        }
        catch (OperationCanceledException)
        {
            error.WriteLine("interrupted");
            return ExitCode.Interrupted;
        }
        catch (Exception fault) when (fault is InputException or NotSupportedException or IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            foreach (string line in (fault as InputException)?.Errors ?? [fault is OutOfMemoryException ? "not enough memory for this problem and these settings" : fault.Message])
            {
                error.WriteLine($"error: {Show.Printable(line)}");
            }

            return ExitCode.BadInput;
        }
    }

    private static int Main(string[] args)
    {
        StartupProfile.Use(args);

        // The first signal asks the work to stop and save; a second one ends the process at once.
        using var cancellation = new CancellationTokenSource();
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = Terminal.HasBegunWork && !cancellation.IsCancellationRequested;
            cancellation.Cancel();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

        // JSON is UTF-8 under any locale.
        Console.OutputEncoding = new System.Text.UTF8Encoding(false);
        return Run(args, Console.OpenStandardInput, Console.Out, Console.Error, Environment.GetEnvironmentVariable, cancellation.Token);
    }
}
