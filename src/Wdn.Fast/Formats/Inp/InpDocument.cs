namespace Wdn.Fast.Formats.Inp;

/// <summary>An .inp file indexed by section, so that sections can be read in any order and unused ones not at all.</summary>
internal sealed class InpDocument
{
    private const int MaxLineLength = 1 << 20;

    private static readonly string[] ReadSections =
    [
        "TITLE", "JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "DEMANDS", "STATUS", "PATTERNS", "CURVES", "CONTROLS",
        "RULES", "EMITTERS", "LEAKAGE", "OPTIONS", "TIMES", "COORDINATES", "VERTICES",
    ];

    private static readonly string[] OtherSections =
        ["ENERGY", "QUALITY", "SOURCES", "REACTIONS", "MIXING", "REPORT", "LABELS", "BACKDROP", "ROUGHNESS"];

    private readonly Dictionary<string, List<(int Line, int Start, int End)>> sections = ReadSections.Append("TAGS").ToDictionary(name => name, _ => new List<(int, int, int)>());
    private bool? usesDecimalCommas;

    public InpDocument(TextFile file, InputLog log)
    {
        File = file;
        Log = log;
        string text = file.Text;
        End = text.Length;
        List<(int, int, int)>? section = null;
        for (int start = 0, line = 1; start < text.Length; line++)
        {
            int length = text.AsSpan(start).IndexOfAny('\r', '\n');
            int end = length < 0 ? text.Length : start + length;
            int comment = text.AsSpan(start..end).IndexOf(';');
            int dataEnd = comment < 0 ? end : start + comment;
            while (start < dataEnd && IsBlank(text[start]))
            {
                start++;
            }

            if (dataEnd - start > MaxLineLength)
            {
                throw log.Fatal(new(file.Path, line), $"the line is longer than the limit of {MaxLineLength} characters");
            }

            if (start < dataEnd && text[start] == '[' && SectionName(text[start..dataEnd], section, line) is { } name)
            {
                if (name == "END")
                {
                    End = start;
                    break;
                }

                section = sections.GetValueOrDefault(name);
            }
            else if (start < dataEnd)
            {
                section?.Add((line, start, dataEnd));
            }

            ReadOnlySpan<char> rest = text.AsSpan(end);
            start = end + (rest.StartsWith("\r\n") ? 2 : rest.StartsWith("\r\r\n") ? 3 : 1);
        }
    }

    public TextFile File { get; }

    public InputLog Log { get; }

    /// <summary>Where [END] stands, or else the end of the text.</summary>
    public int End { get; }

    /// <summary>Whether some number proves it, so that "1,250" can be read.</summary>
    public bool UsesDecimalCommas => usesDecimalCommas ??= ReadSections.Skip(1).SelectMany(name => Rows(name))
        .SelectMany(row => Enumerable.Range(1, Math.Max(0, row.Count - 1)).Select(index => row[index]))
        .Any(text => NumberText.ProvenMark(text) == ',' && NumberText.Read(text, ',', out _) is null);

    public static bool IsBlank(char letter) => letter is ' ' or '\t' or '\0' or '\u00A0' or '\uFEFF' or '\f' or '\v' or '\u001A';

    public int Count(params string[] names) => names.Sum(name => sections[name].Count);

    /// <summary>The rows of the sections, in the order of the file.</summary>
    public IEnumerable<InpRow> Rows(string name) => sections[name].Select(row => new InpRow(this, row.Line, row.Start, row.End));

    /// <summary>Null for a line of the title that only looks like a heading.</summary>
    private string? SectionName(string heading, List<(int, int, int)>? current, int line)
    {
        string name = heading[1..].Split(']')[0].Trim().ToUpperInvariant();
        if (name == "END" || sections.ContainsKey(name) || OtherSections.Contains(name))
        {
            return name;
        }

        var place = new Place(File.Path, line);
        if (Spelling.Nearest(name, ReadSections) is { } meant)
        {
            Log.Error(place, $"unknown section {InputLog.Quote(heading)}; did you mean [{meant}]?");
        }
        else if (current == sections["TITLE"])
        {
            return null;
        }
        else if (Log.Warnings.Count < 20)
        {
            Log.Warn(place, $"unknown section {InputLog.Quote(heading)} is skipped");
        }

        return name;
    }
}
