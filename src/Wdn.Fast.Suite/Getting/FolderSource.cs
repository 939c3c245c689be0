using Wdn.Fast.Formats.Catalogue;

namespace Wdn.Fast.Suite.Getting;

/// <summary>A folder in any layout. Files are known by their length and hash, whatever they are called.</summary>
internal sealed class FolderSource : INetworkSource
{
    public const int MaxEntries = 1_000_000;
    private const int MaxDepth = 32;

    private readonly string folder;
    private readonly ILookup<long, FileInfo> byLength;

    public FolderSource(string folder, CancellationToken cancellation)
    {
        this.folder = folder;
        if (!Directory.Exists(folder))
        {
            throw new InputException($"{folder}: no such folder; --from takes a folder, or a mirror's address that starts with http:// or https://");
        }

        HashSet<long> wanted = [.. PublicNetwork.All.Select(network => (long)network.Bytes)];
        byLength = Files(cancellation).Where(file => wanted.Contains(file.Length)).ToLookup(file => file.Length);
    }

    public byte[] Fetch(PublicNetwork network, CancellationToken cancellation) =>
        byLength[network.Bytes].Select(file => File.ReadAllBytes(file.FullName)).FirstOrDefault(content => network.Is(content))
        ?? throw new IOException($"no file in {folder} is the published {network.FileName}; even changed line ends make it another");

    /// <summary>Links to files are followed. Links to folders are not, since they may lead in a circle.</summary>
    private IEnumerable<FileInfo> Files(CancellationToken cancellation)
    {
        var options = new EnumerationOptions { IgnoreInaccessible = true, AttributesToSkip = 0 };
        Stack<(DirectoryInfo Folder, int Depth)> pending = new([(new(folder), 0)]);
        int entries = 0;
        while (pending.TryPop(out (DirectoryInfo Folder, int Depth) next))
        {
            foreach (FileSystemInfo entry in next.Folder.EnumerateFileSystemInfos("*", options))
            {
                cancellation.ThrowIfCancellationRequested();
                if (++entries > MaxEntries)
                {
                    throw new InputException($"{folder}: this folder holds more than the limit of {MaxEntries} entries; name one inside it");
                }

                if (entry is DirectoryInfo { LinkTarget: null } inner && next.Depth < MaxDepth)
                {
                    pending.Push((inner, next.Depth + 1));
                }
                else if (entry is FileInfo && Target(entry) is FileInfo { Exists: true } file)
                {
                    yield return file;
                }
            }
        }
    }

    private static FileSystemInfo? Target(FileSystemInfo entry)
    {
        try
        {
            return entry.LinkTarget is null ? entry : entry.ResolveLinkTarget(returnFinalTarget: true);
        }
        catch (IOException)
        {
            return null;
        }
    }
}
