using System.Text;
using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Inp;

/// <summary>Repairs of a model's characters and lines, whatever they say.</summary>
internal static partial class InpTextRepairs
{
    /// <summary>In bytes, without its end. EPANET reads the rest of a longer line as a line of its own.</summary>
    private const int LongestLine = 1020;

    /// <summary>The encoding of a model's copy. EPANET reads only those that leave ASCII as it is.</summary>
    public static Encoding EncodingFor(TextFile model) => model.Encoding is UnicodeEncoding or UTF32Encoding ? Encoding.UTF8 : model.Encoding;

    public static void MendCharacters(InpRepairs repairs)
    {
        TextFile file = repairs.Document.File;
        if (EncodingFor(file) != file.Encoding)
        {
            repairs.Report(1, file.Encoding is UTF32Encoding ? "UTF-32" : "UTF-16", "is in UTF-8");
            file = file with { Encoding = Encoding.UTF8, Mark = [], Padding = "" };
        }

        if (BareReturn().Match(file.Text) is { Success: true } bare)
        {
            repairs.Report(file.PlaceOf(bare.Index).Line, "lines that end in a carriage return alone", "has line feeds");
            file = file with { Text = BareReturn().Replace(file.Text, "\n") };
        }

        int odd = file.Text.AsSpan(0, Math.Min(repairs.Document.End, file.Text.Length)).IndexOfAny(InpDocument.OddBlanks);
        if (odd >= 0)
        {
            repairs.Report(file.PlaceOf(odd).Line, "control characters", "has spaces for them");
            file = file with { Text = string.Concat(file.Text.Select(letter => InpDocument.OddBlanks.Contains(letter) ? ' ' : letter)) };
        }

        // Without [END], EPANET would take an end-of-file character for a row.
        if (file.Padding.Contains('\u001A') && repairs.Document.Headings is not [.., { Name: "END" }])
        {
            file = file with { Padding = "" };
        }

        if (!ReferenceEquals(file, repairs.Document.File))
        {
            repairs.Restart(file);
        }
    }

    public static void ShortenLines(InpRepairs repairs)
    {
        TextFile file = repairs.Document.File;
        ReadOnlySpan<char> text = file.Text.AsSpan(0, repairs.Document.End);
        int number = 0;
        foreach (Range extent in text.Split('\n'))
        {
            number++;
            ReadOnlySpan<char> line = text[extent].TrimEnd('\r');
            if (line.Length > LongestLine / 4 && file.Encoding.GetByteCount(line) > LongestLine)
            {
                repairs.Report(number, $"a line of more than {LongestLine} bytes", "has it shortened");
                repairs.Edits.Replace(extent.Start..(extent.Start.Value + line.Length), Shortened(line.ToString(), file.Encoding));
            }
        }
    }

    /// <summary>A byte-order mark hides the first line from EPANET, which matters if that opens a section with data.</summary>
    public static void FreeFirstLine(InpRepairs repairs)
    {
        if (repairs.Document.File.Mark.Length > 0 && repairs.Document.Headings is [{ Line: 1, Name: not "TITLE" }, ..])
        {
            repairs.Report(1, "a heading right after a byte-order mark", "starts with an empty line");
            repairs.Edits.Replace(0..0, repairs.Edits.NewLine);
        }
    }

    /// <summary>First the padding goes, and then the end: a comment, a title, or fields past those that count.</summary>
    private static string Shortened(string line, Encoding encoding)
    {
        string tight = string.Join(' ', line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
        int length = Math.Min(tight.Length, LongestLine);
        while (encoding.GetByteCount(tight.AsSpan(0, length)) > LongestLine || (length > 0 && char.IsHighSurrogate(tight[length - 1])))
        {
            length--;
        }

        return tight[..length];
    }

    [GeneratedRegex(@"\r(?!\r?\n|\z)")]
    private static partial Regex BareReturn();
}
