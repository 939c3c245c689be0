using System.Text;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;
using Wdn.Fast.Formats.Catalogue;
using Wdn.Fast.Suite;

namespace Wdn.Fast.Cli.Output;

/// <summary>One invocation's streams: results go to standard output, progress and warnings to standard error.</summary>
internal sealed class Terminal(string[] args, TextWriter output, TextWriter error, Func<string, string?> environment, CancellationToken cancellation)
{
    private const int UnboundedWidth = 240;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(0.7), Poll = TimeSpan.FromSeconds(0.2), LogInterval = TimeSpan.FromSeconds(15);

    /// <summary>Standard output, if it is a pipe. The console's own stream hides a broken one, and we would work on for nobody.</summary>
    private static readonly Lazy<FileStream?> StandardPipe = new(() =>
        !OperatingSystem.IsWindows() && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0) is { CanSeek: false } pipe ? pipe : null);

    /// <summary>Until work has begun there is nothing to save, and a signal may end the process at once.</summary>
    public static bool HasBegunWork { get; private set; }

    public CancellationToken Cancellation => cancellation;

    public required Func<Stream> Input { get; init; }

    public DataFolder Data => DataFolder.Of(environment);

    /// <summary>This program again, with the same data folder.</summary>
    public ToolProcess Tool
    {
        get
        {
            string host = Environment.ProcessPath!;
            string assembly = Path.Combine(AppContext.BaseDirectory, $"{typeof(Terminal).Assembly.GetName().Name}.dll");
            string[] start = Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, assembly] : [host];
            return new(start, new Dictionary<string, string> { [DataFolder.Variable] = Data.Root });
        }
    }

    /// <summary>For saved results. Absolute paths are cut to their names, which say as much on another machine.</summary>
    public string CommandLine =>
        string.Join(' ', args.Select(word => Path.IsPathRooted(word) ? Path.GetFileName(word) : word).Select(word => word.Contains(' ') ? $"\"{word}\"" : word).Prepend("wdn"));

    private IAnsiConsole Screen => field ??= Open(output, output == Console.Out && !Console.IsOutputRedirected);

    /// <summary>Null if it is not set, or empty.</summary>
    public string? Variable(string name) => environment(name) is { Length: > 0 } value ? value : null;

    public void Line(string text = "") => output.WriteLine(Show.Printable(text));

    /// <summary>For a program that is waiting for it. If that has gone, this throws <see cref="IOException"/>.</summary>
    public void Send(string text)
    {
        if (output == Console.Out && StandardPipe.Value is { } pipe)
        {
            pipe.Write(Encoding.UTF8.GetBytes(text));
            return;
        }

        output.Write(text);
        output.Flush();
    }

    public void Note(string text) => error.WriteLine(Show.Printable(text));

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Note($"warning: {warning}");
        }
    }

    public void Inform(IEnumerable<string> notes)
    {
        foreach (string note in notes)
        {
            Note($"note: {note}");
        }
    }

    public void Print(SavedResult result, bool json)
    {
        if (json)
        {
            output.Write(result.ToJson());
            return;
        }

        foreach (TextTable table in result.Tables())
        {
            Print(table);
        }

        foreach (string line in result.Conclusion())
        {
            Line(line);
        }
    }

    /// <summary>Runs work on another thread. If it takes a while, shows its state: as a bar on a terminal, as lines in a log.</summary>
    public T WithProgress<T>(Func<T> work, Func<(double Fraction, string Text)> state, Action? meanwhile = null)
    {
        HasBegunWork = true;
        Task<T> task = Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        bool Ends(TimeSpan within) => Task.WaitAny([task], within) == 0;
        void Watch(Action<(double Fraction, string Text)> show)
        {
            do
            {
                meanwhile?.Invoke();
                show(state());
            }
            while (!Ends(Poll));
        }

        if (Ends(Patience))
        {
            return task.GetAwaiter().GetResult();
        }

        if (error == Console.Error && !Console.IsErrorRedirected)
        {
            Open(error, interactive: true).Progress().AutoClear(true).Columns(new ProgressBarColumn { Width = 24 }, new PercentageColumn(), new TaskDescriptionColumn()).Start(context =>
            {
                ProgressTask bar = context.AddTask(" ", maxValue: 1);
                Watch(now => (bar.Value, bar.Description) = (Math.Min(now.Fraction, 0.999), Markup.Escape(Show.Printable(now.Text) + " ")));
            });
        }
        else
        {
            var sinceLine = System.Diagnostics.Stopwatch.StartNew();
            Watch(now =>
            {
                if (sinceLine.Elapsed > LogInterval)
                {
                    Note($"{Show.Percent(now.Fraction)} {now.Text}");
                    sinceLine.Restart();
                }
            });
        }

        return task.GetAwaiter().GetResult();
    }

    private static IAnsiConsole Open(TextWriter writer, bool interactive)
    {
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = interactive ? AnsiSupport.Detect : AnsiSupport.No,
            Interactive = interactive ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        console.Profile.Width = interactive && console.Profile.Width > 0 ? console.Profile.Width : UnboundedWidth;
        return console;
    }

    private void Print(TextTable content)
    {
        var table = new Table { Border = TableBorder.Rounded, BorderStyle = new(Color.Grey) };
        for (int column = 0; column < content.Headers.Length; column++)
        {
            table.AddColumn(new TableColumn(new Text(Show.Printable(content.Header(column)), new(decoration: Decoration.Bold))) { Alignment = content.HoldsWords(column) ? Justify.Left : Justify.Right });
        }

        foreach (string[] row in content.Rows)
        {
            table.AddRow(row.Select(cell => new Text(Show.Printable(cell))));
        }

        Line(content.Title);
        Screen.Write(table);
        Array.ForEach([.. content.Notes, ""], note => Line(note));
    }
}
