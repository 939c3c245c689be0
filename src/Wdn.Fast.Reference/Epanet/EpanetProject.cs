using System.Text;
using Wdn.Fast.Formats;

namespace Wdn.Fast.Reference.Epanet;

/// <summary>A model that is open in EPANET, with the temporary folder that holds its copy and its report.</summary>
internal sealed class EpanetProject : IDisposable
{
    private const int MostMessages = 20;

    private readonly EpanetLibrary library;
    private readonly Encoding encoding;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("wdn");

    /// <param name="library">The toolkit.</param>
    /// <param name="model">The file.</param>
    /// <param name="accuracy">Null keeps the model's own.</param>
    /// <param name="isQuiet">Turns all reporting off, for speed.</param>
    public EpanetProject(EpanetLibrary library, TextFile model, double? accuracy, bool isQuiet)
    {
        this.library = library;
        encoding = model.Encoding;
        string path = Path.Combine(folder.FullName, "model.inp");
        File.WriteAllBytes(path, model.ToBytes());
        Handle = library.Create();
        OpenCode = library.Open(Handle, path, Report, accuracy, isQuiet);
    }

    public nint Handle { get; private set; }

    /// <summary>What EPANET returned on opening the model and its solver.</summary>
    public int OpenCode { get; }

    private string Report => Path.Combine(folder.FullName, "model.rpt");

    /// <summary>From 1; zero if there is no such node.</summary>
    public int NodeIndex(string id) => library.NodeIndex(Handle, encoding.GetBytes(id + '\0'));

    /// <summary>From 1; zero if there is no such link.</summary>
    public int LinkIndex(string id) => library.LinkIndex(Handle, encoding.GetBytes(id + '\0'));

    /// <summary>The errors and warnings of the report, which EPANET completes only on closing; or else its words for a code.</summary>
    public string[] CloseWithMessages(int code)
    {
        Close();
        string[] lines = File.Exists(Report) && code != 0 ? [.. File.ReadLines(Report, encoding).Select(line => line.Trim())] : [];

        // An error that ends in a colon quotes the faulty row on the next line.
        string[] messages = [.. lines.Index()
            .Where(line => line.Item.StartsWith("WARNING", StringComparison.Ordinal) || line.Item.Contains("Error ", StringComparison.Ordinal))
            .Select(line => line.Item.EndsWith(':') ? $"{line.Item} {InputLog.Quote(lines.ElementAtOrDefault(line.Index + 1))}" : line.Item)
            .Distinct()
            .Take(MostMessages)];
        return messages.Length > 0 || code == 0 ? messages : [library.Describe(code)];
    }

    public void Dispose()
    {
        Close();
        folder.Delete(recursive: true);
    }

    private void Close()
    {
        if (Handle != 0)
        {
            library.Close(Handle);
            Handle = 0;
        }
    }
}
