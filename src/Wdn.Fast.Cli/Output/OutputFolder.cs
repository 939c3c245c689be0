using System.Text;

namespace Wdn.Fast.Cli.Output;

/// <summary>A folder for results. It is checked before the work starts, and each file in it is replaced whole or not at all.</summary>
internal sealed class OutputFolder
{
    private const int MaxLinkDepth = 40;

    private readonly string folder;

    /// <param name="folder">Made if it is missing.</param>
    /// <param name="names">Every file that will be written.</param>
    /// <param name="inputs">Files that must not be replaced.</param>
    public OutputFolder(string folder, IEnumerable<string> names, IEnumerable<string> inputs)
    {
        this.folder = folder;
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(Temporary("probe"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{folder}: cannot write to this folder: {error.Message}");
        }

        foreach (string name in names)
        {
            if (Directory.Exists(PathOf(name)))
            {
                throw new InputException($"{PathOf(name)}: a folder is in the way of this file");
            }

            if (inputs.FirstOrDefault(input => IsSameFile(input, PathOf(name))) is { } input)
            {
                throw new InputException($"{input}: this input would be overwritten by {name}; choose another folder for --out");
            }
        }
    }

    /// <summary>Also sees through symbolic links, and through letter case, which some file systems ignore.</summary>
    public static bool IsSameFile(string first, string second) =>
        File.Exists(first) && File.Exists(second) && Resolve(first, 0).Equals(Resolve(second, 0), StringComparison.OrdinalIgnoreCase);

    public string PathOf(string name) => Path.Combine(folder, name);

    public void Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public void Write(string name, byte[] content)
    {
        string temporary = Temporary(name);
        try
        {
            using (FileStream stream = File.Create(temporary))
            {
                stream.Write(content);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, PathOf(name), overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }

    private static string Resolve(string path, int depth)
    {
        path = Path.GetFullPath(path);
        if (Path.GetDirectoryName(path) is not { } parent || depth > MaxLinkDepth)
        {
            return path;
        }

        parent = Resolve(parent, depth);
        path = Path.Combine(parent, Path.GetFileName(path));
        return new FileInfo(path).LinkTarget is { } target ? Resolve(Path.Combine(parent, target), depth + 1) : path;
    }

    private string Temporary(string name) => PathOf($".{name}.{Guid.NewGuid():N}.tmp");
}
