using System.Text;

namespace Wdn.Fast.Formats.Inp;

/// <summary>Changes to a model's text that leave all else as it is: comments, spacing and line ends.</summary>
internal sealed class InpEdits(InpDocument document)
{
    private readonly string text = document.File.Text;
    private readonly List<(Range Where, string Text)> edits = [];

    public bool IsEmpty => edits.Count == 0;

    public string NewLine => field ??= text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";

    /// <summary>An ID as a field.</summary>
    public static string Field(string id) => id.Any(InpDocument.IsBlank) ? $"\"{id}\"" : id;

    /// <summary>Adds an ID that starts with a word to those that are taken, and returns it.</summary>
    public static string NewId(string word, HashSet<string> taken)
    {
        string id = word;
        for (int number = taken.Count + 1; !taken.Add(id); number++)
        {
            id = $"{word}{number}";
        }

        return id;
    }

    public void Replace(Range where, string replacement) => edits.Add((where, replacement));

    /// <summary>Writes the fields that are not null. Where the row is too short for one, the defaults fill the gap.</summary>
    public void SetFields(InpRow row, string?[] fields, Func<string[]> defaults)
    {
        for (int field = 0; field < Math.Min(fields.Length, row.Count); field++)
        {
            if (fields[field] is { } value)
            {
                Replace(row.ExtentOf(field), value);
            }
        }

        int end = 1 + Array.FindLastIndex(fields, field => field is not null);
        if (end > row.Count)
        {
            IEnumerable<string> missing = defaults().Take(end).Select((usual, field) => fields[field] ?? usual).Skip(row.Count);
            Replace(row.EndOfFields..row.EndOfFields, " " + string.Join(' ', missing));
        }
    }

    public void CommentOut(InpRow row) => Replace(row.Extent.Start..row.Extent.Start, ";");

    public void InsertAfter(InpRow row, string line)
    {
        int length = text.AsSpan(row.Extent.End).IndexOfAny('\r', '\n');
        int end = length < 0 ? text.Length : row.Extent.End.Value + length;
        Replace(end..end, NewLine + line);
    }

    /// <summary>Adds a section after all others, whose rows therefore have the last word. Nothing is added without rows.</summary>
    public void AppendSection(string name, IEnumerable<string> rows)
    {
        if (rows.ToArray() is { Length: > 0 } lines)
        {
            Replace(document.End..document.End, $"{NewLine}[{name}]{NewLine}{string.Join(NewLine, lines)}{NewLine}{NewLine}");
        }
    }

    public string Apply()
    {
        var result = new StringBuilder(text.Length);
        int done = 0;
        foreach ((Range where, string replacement) in edits.OrderBy(edit => edit.Where.Start.Value))
        {
            result.Append(text.AsSpan(done..where.Start)).Append(replacement);
            done = where.End.Value;
        }

        return result.Append(text.AsSpan(done)).ToString();
    }
}
