namespace Wdn.Fast.Cli.Output;

/// <summary>A folder for results. It is checked before the work starts, and a set of files is replaced whole or not at all.</summary>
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

            if (IsHeld(name))
            {
                throw new InputException($"{PathOf(name)}: another program has this file open; close it, or choose another folder for --out");
            }

            if (inputs.FirstOrDefault(input => IsSameFile(input, PathOf(name))) is { } input)
            {
                throw new InputException($"{input}: this input would be overwritten by {name}; choose another folder for --out");
            }
        }
    }

    /// <summary>
    /// A folder for a search, whose result is the first of the names. Carrying on in the same folder is the usual way, so
    /// a result that is carried on from is kept under another name.
    /// </summary>
    public static OutputFolder Resuming(string path, string[] names, IEnumerable<string> inputs, string? startFile)
    {
        if (startFile is null || !IsSameFile(startFile, Path.Combine(path, names[0])))
        {
            return new(path, names, inputs.Append(startFile).OfType<string>());
        }

        string previous = Path.ChangeExtension(names[0], "previous.json");
        var folder = new OutputFolder(path, [.. names, previous], inputs);
        folder.Write([new(previous, () => File.ReadAllBytes(startFile))]);
        return folder;
    }

    /// <summary>Also sees through symbolic links, and through letter case, which some file systems ignore.</summary>
    public static bool IsSameFile(string first, string second) =>
        File.Exists(first) && File.Exists(second) && Resolve(first, 0).Equals(Resolve(second, 0), StringComparison.OrdinalIgnoreCase);

    /// <summary>The first path that is not taken, of those that are a stem and a number from 1.</summary>
    public static string FirstFree(string stem) => Enumerable.Range(1, int.MaxValue).Select(number => $"{stem}{number}").First(path => !Path.Exists(path));

    /// <summary>Writes a search's files, of which the first is its result. Shards may share a folder, so each also has a copy of that.</summary>
    /// <param name="files">What to write.</param>
    /// <param name="shard">Null for a whole campaign.</param>
    /// <param name="isFinal">Whether no later save would make up for this one's failing.</param>
    public void Save(OutputFile[] files, Shard? shard, bool isFinal)
    {
        OutputFile[] all = shard is null ? files : [.. files, files[0] with { Name = $"{Path.GetFileNameWithoutExtension(files[0].Name)}-{shard.Index}-of-{shard.Count}.json" }];
        if (isFinal)
        {
            WriteOrDivert(all);
        }
        else
        {
            Write(all);
        }
    }

    public string PathOf(string name) => Path.Combine(folder, name);

    /// <summary>If any file cannot be replaced, all are left as they were.</summary>
    public void Write(IReadOnlyList<OutputFile> files)
    {
        (string Name, string New, string Old)[] swaps = [.. files.Select(file => (file.Name, Temporary(file.Name), Temporary(file.Name)))];
        int done = 0;
        try
        {
            foreach ((int index, OutputFile file) in files.Index())
            {
                Stage(file, swaps[index].New, swaps[index].Old);
            }

            for (; done < swaps.Length; done++)
            {
                File.Move(swaps[done].New, PathOf(swaps[done].Name), overwrite: true);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Array.ForEach(swaps[..done], swap => Restore(swap.Name, swap.Old));
            throw;
        }
        finally
        {
            Array.ForEach([.. swaps.SelectMany(swap => (string[])[swap.New, swap.Old])], File.Delete);
        }
    }

    /// <summary>For results that would otherwise be lost: if the old files cannot all be replaced, the new ones go into a folder inside.</summary>
    public void WriteOrDivert(IReadOnlyList<OutputFile> files)
    {
        try
        {
            Write(files);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string spare = FirstFree(PathOf("new-"));
            new OutputFolder(spare, [], []).Write(files);
            throw new IOException($"{error.Message.TrimEnd('.')}; the old files are as they were, and the new ones are in {spare}", error);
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

    /// <summary>Writes the new content beside a file, and keeps a copy of the old.</summary>
    private void Stage(OutputFile file, string fresh, string old)
    {
        if (IsHeld(file.Name))
        {
            throw new IOException($"{PathOf(file.Name)}: another program has this file open");
        }

        using (FileStream stream = File.Create(fresh))
        {
            stream.Write(file.Content());
            stream.Flush(flushToDisk: true);
        }

        if (File.Exists(PathOf(file.Name)))
        {
            File.Copy(PathOf(file.Name), old);
        }
    }

    private void Restore(string name, string old)
    {
        if (File.Exists(old))
        {
            File.Move(old, PathOf(name), overwrite: true);
        }
        else
        {
            File.Delete(PathOf(name));
        }
    }

    /// <summary>A spreadsheet keeps its file open for writing, and on Windows that forbids replacing it.</summary>
    private bool IsHeld(string name)
    {
        try
        {
            File.Open(PathOf(name), FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is IOException and not (FileNotFoundException or DirectoryNotFoundException);
        }
    }

    private string Temporary(string name) => PathOf($".{name}.{Guid.NewGuid():N}.tmp");
}
