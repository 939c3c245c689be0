using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Wdn.Fast.Formats;

/// <summary>A decoded file, with what it takes to write it back byte for byte. Every reader starts here.</summary>
/// <param name="Path">As the user gave it.</param>
/// <param name="Text">The content, without the mark and the padding.</param>
/// <param name="Encoding">How it was decoded.</param>
/// <param name="Mark">The byte-order mark, if any.</param>
/// <param name="Padding">Trailing NULs and end-of-file characters.</param>
internal sealed partial record TextFile(string Path, string Text, Encoding Encoding, byte[] Mark, string Padding)
{
    private const int WesternCodePage = 1252;

    public static TextFile Read(string path, InputLog log) => Decode(path, ReadBytes(path, log), log);

    public static byte[] ReadBytes(string path, InputLog log)
    {
        try
        {
            if (Directory.Exists(path))
            {
                throw log.Fatal(new(path), "this is a folder, not a file");
            }

            using FileStream stream = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            log.Files.Add(path);
            return ReadLimited(stream) ?? throw log.Fatal(new(path), $"the file is larger than the limit of {InputLog.MaxFileBytes >> 20} MB");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw log.Fatal(new(path), error is FileNotFoundException or DirectoryNotFoundException ? "no such file" : $"cannot be read: {error.Message}");
        }
    }

    /// <summary>Whether a file starts as a zip archive or an old Office file does.</summary>
    public static bool IsWorkbook(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("PK\u0003\u0004"u8) || bytes.StartsWith((ReadOnlySpan<byte>)[0xD0, 0xCF, 0x11, 0xE0]);

    public static bool IsUnicode(ReadOnlySpan<byte> bytes) => DetectUnicode(bytes) is not null;

    public static TextFile Decode(string path, ReadOnlySpan<byte> bytes, InputLog log)
    {
        if (IsWorkbook(bytes))
        {
            throw log.Fatal(new(path), "this is a workbook or an archive, not text");
        }

        Encoding? unicode = DetectUnicode(bytes);
        Encoding encoding = unicode ?? CodePagesEncodingProvider.Instance.GetEncoding(Math.Clamp(log.CodePage ?? WesternCodePage, 1, ushort.MaxValue))
            ?? (log.CodePage == Encoding.Latin1.CodePage ? Encoding.Latin1 : throw log.Fatal(new(path), $"code page {log.CodePage} is not known"));
        byte[] mark = bytes.StartsWith(encoding.Preamble) ? encoding.GetPreamble() : [];
        string whole = encoding.GetString(bytes[mark.Length..]);

        // Padding of an odd length leaves half a character at the end of UTF-16.
        string text = whole.TrimEnd('\0', '\u001A', '\uFFFD');
        if (unicode is null && log.CodePage is null && NotWestern().Match(text) is { Success: true } odd)
        {
            log.Warn(new(path, 1 + text.AsSpan(0, odd.Index).Count('\n')), $"the file is not Unicode and was read as Windows-1252; if {InputLog.Quote(odd.Value)} looks wrong, name its code page");
        }

        return new(path, text, encoding, mark, whole[text.Length..].Replace('\uFFFD', '\0'));
    }

    /// <summary>The line of a position in the text.</summary>
    public Place PlaceOf(int position) => new(Path, 1 + Text.AsSpan(0, position).Count(Text.Contains('\n') ? '\n' : '\r'));

    public byte[] ToBytes() => [.. Mark, .. Encoding.GetBytes(Text + Padding)];

    /// <summary>What other scripts, Central European letters and damaged UTF-8 look like in the western code page.</summary>
    [GeneratedRegex(@"[\u0080-\uFFFF]{3,40}|\u00C3[\u0080-\u00BF]|[a-z][\u00B3\u00B9\u00BE\u00BF][a-z]")]
    private static partial Regex NotWestern();

    private static byte[]? ReadLimited(FileStream stream)
    {
        if (stream.CanSeek && stream.Length > InputLog.MaxFileBytes)
        {
            return null;
        }

        // Pipes and devices have no length, so the limit also holds while reading.
        using var content = new MemoryStream(stream.CanSeek ? (int)stream.Length : 0);
        byte[] block = new byte[1 << 16];
        for (int read; content.Length <= InputLog.MaxFileBytes && (read = stream.Read(block)) > 0;)
        {
            content.Write(block, 0, read);
        }

        return content.Length > InputLog.MaxFileBytes ? null : content.ToArray();
    }

    private static Encoding? DetectUnicode(ReadOnlySpan<byte> bytes)
    {
        foreach (Encoding marked in (Encoding[])[Encoding.UTF32, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode])
        {
            if (bytes.StartsWith(marked.Preamble))
            {
                return marked;
            }
        }

        // Without a mark, UTF-16 shows in the zero half of its ASCII characters.
        ReadOnlySpan<byte> start = bytes[..Math.Min(bytes.Length, 4096)].TrimEnd((byte)0);
        int[] zeros = [0, 0];
        for (int index = 0; index < start.Length; index++)
        {
            zeros[index % 2] += start[index] == 0 ? 1 : 0;
        }

        return Math.Abs(zeros[0] - zeros[1]) > start.Length / 4 ? (zeros[1] > zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode)
            : Utf8.IsValid(bytes) ? Encoding.UTF8
            : null;
    }
}
