using Wdn.Fast.Formats.Catalogue;
using Wdn.Fast.Suite.Getting;

namespace Wdn.Fast.Cli.Commands;

internal sealed class GetCommand : Command
{
    private const string Offline =
        "without a connection, run 'wdn get' on another machine, copy its data folder here, and run 'wdn get --from FOLDER'; "
        + "a clone of the source repository will do too";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly Terminal terminal;
    private readonly Argument<string[]> names = new("NAME") { Description = "Public networks, as 'wdn info' lists them (default: all)", Arity = ArgumentArity.ZeroOrMore };
    private readonly Option<string?> from = Opt.Text("--from", "PLACE", "A mirror's address, or a folder in any layout (default: the networks' own repositories)");
    private readonly Option<bool> json = Opt.Json();

    public GetCommand(Terminal terminal)
        : base("get", $"Fetch public networks into your data folder, or into {DataFolder.Variable}")
    {
        this.terminal = terminal;
        Arguments.Add(names);
        this.AddOptions(from, json);
        SetAction(Run);
    }

    private static PublicNetwork Named(string name)
    {
        string[] known = [.. PublicNetwork.All.Select(network => network.Name.ToLowerInvariant())];
        return PublicNetwork.Find(name) ?? throw new InputException($"no public network is called {InputLog.Quote(name)}; {Spelling.Hint(name, known)}");
    }

    private int Run(ParseResult parsed)
    {
        string[] given = parsed.GetValue(names) ?? [];
        string[] builtIn = [.. given.Intersect(PaperProblems.Names, StringComparer.OrdinalIgnoreCase)];
        PublicNetwork[] networks = given.Length == 0 ? [.. PublicNetwork.All] : [.. given.Except(builtIn, StringComparer.OrdinalIgnoreCase).Select(Named)];
        terminal.Inform(builtIn.Select(name => $"{name} is built in"));

        DataFolder data = terminal.Data;
        PublicNetwork[] missing = [.. networks.Where(network => !data.Has(network))];
        List<string> errors = missing.Length == 0 ? [] : Get(missing, parsed.GetValue(from), data);
        var record = new GetRecord(data.Root, [.. networks.Select(network => NetworkRow.Of(network, data))]) { Command = terminal.CommandLine };
        terminal.Print(record, parsed.GetValue(json));
        errors.ForEach(error => terminal.Note($"error: {error}"));
        return errors.Count == 0 ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>Gets what it can, and returns why it could not get the rest.</summary>
    private List<string> Get(PublicNetwork[] networks, string? place, DataFolder data)
    {
        var folder = new OutputFolder(data.Root, networks.Select(network => network.FileName), []);
        Uri? mirror = Uri.TryCreate(place, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https" ? address : null;
        using WebSource? web = place is null || mirror is not null ? new(mirror, Patience) : null;
        INetworkSource source = web ?? (INetworkSource)new FolderSource(place!, terminal.Cancellation);
        List<(string Name, string Cause)> failures = [];
        foreach (PublicNetwork network in networks)
        {
            try
            {
                byte[] content = source.Fetch(network, terminal.Cancellation);
                KeepOtherFile(data.PathOf(network));
                folder.Write([new(network.FileName, () => content)]);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                failures.Add((network.Name.ToLowerInvariant(), error.Message));
            }
        }

        List<string> errors = [.. failures.GroupBy(failure => failure.Cause, failure => failure.Name).Select(alike => $"{InputLog.List(alike)}: {alike.Key}")];
        return errors.Count > 0 && web is not null ? [.. errors, Offline] : errors;
    }

    /// <summary>A file of that name that is not the published one may be the user's own work.</summary>
    private void KeepOtherFile(string path)
    {
        if (File.Exists(path))
        {
            string kept = OutputFolder.FirstFree($"{path}.old-");
            File.Copy(path, kept);
            terminal.Warn([$"{path} was not the published file, and is kept as {Path.GetFileName(kept)}"]);
        }
    }
}
