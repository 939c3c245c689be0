using System.Buffers;

namespace Wdn.Fast.Formats.Inp;

/// <summary>A section's heading: its name, and where it stands in the text.</summary>
internal readonly record struct InpHeading(string Name, int Line, int Start, int End);

/// <summary>An .inp file indexed by section, so that sections can be read in any order and unused ones not at all.</summary>
internal sealed class InpDocument
{
    /// <summary>The name under which the headings and rows of unknown sections are kept.</summary>
    public const string Unknown = "?";

    private const int MaxLineLength = 1 << 20;

    private static readonly string[] ReadSections =
    [
        "TITLE", "JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "DEMANDS", "STATUS", "PATTERNS", "CURVES", "CONTROLS",
        "RULES", "EMITTERS", "LEAKAGE", "OPTIONS", "TIMES", "COORDINATES", "VERTICES",
    ];

    private static readonly string[] OtherSections =
        ["TAGS", "ENERGY", "QUALITY", "SOURCES", "REACTIONS", "MIXING", "REPORT", "LABELS", "BACKDROP", "ROUGHNESS"];

    private readonly Dictionary<string, List<(int Line, int Start, int End)>> sections =
        ReadSections.Concat(OtherSections).Append(Unknown).ToDictionary(name => name, _ => new List<(int, int, int)>());

    private bool? usesDecimalCommas;

    private const int MostPeriodFaults = 20;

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

            if (start < dataEnd && text[start] == '[')
            {
                string name = SectionName(text[start..dataEnd], section, line);
                Headings.Add(new(name, line, start, dataEnd));
                if (name == "END")
                {
                    End = start;
                    break;
                }

                // A title may have a line that only looks like a heading.
                section = name == Unknown && section == sections["TITLE"] ? section : sections[name];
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

    public List<InpHeading> Headings { get; } = [];

    /// <summary>Where [END] stands, or else the end of the text.</summary>
    public int End { get; }

    /// <summary>Whether some number proves it, so that "1,250" can be read.</summary>
    public bool UsesDecimalCommas => usesDecimalCommas ??= ReadSections.Skip(1).SelectMany(name => Rows(name))
        .SelectMany(row => Enumerable.Range(1, Math.Max(0, row.Count - 1)).Select(index => row[index]))
        .Any(text => NumberText.ProvenMark(text) == ',' && NumberText.Read(text, ',', out _) is null);

    /// <summary>What editors and old tools leave between fields, besides the spaces and tabs that EPANET knows.</summary>
    public static SearchValues<char> OddBlanks { get; } = SearchValues.Create("\0\uFEFF\f\v\u001A");

    /// <summary>The faults that leave time zero as it is.</summary>
    public List<(Place Place, string Cause)> PeriodFaults { get; } = [];

    /// <summary>The warnings that a period makes untrue.</summary>
    public List<string> TimeZeroWarnings { get; } = [];

    public void BarPeriod(Place place, string cause)
    {
        if (PeriodFaults.Count < MostPeriodFaults)
        {
            PeriodFaults.Add((place, cause));
        }
    }

    public static bool IsBlank(char letter) => letter is ' ' or '\t' || (letter is < ' ' or '\uFEFF' && OddBlanks.Contains(letter));

    public int Count(params string[] names) => names.Sum(name => sections[name].Count);

    /// <summary>The rows of the sections, in the order of the file.</summary>
    public IEnumerable<InpRow> Rows(string name) => sections[name].Select(row => new InpRow(this, row.Line, row.Start, row.End));

    /// <summary>The rows whose text passes a test. It is quick, since the others are not split.</summary>
    public IEnumerable<InpRow> Rows(string name, Func<ReadOnlySpan<char>, bool> test) =>
        sections[name].Where(row => test(File.Text.AsSpan(row.Start..row.End))).Select(row => new InpRow(this, row.Line, row.Start, row.End));

    /// <summary>The line of a section's first row; the largest number if it has none.</summary>
    public int FirstLine(string name) => sections[name] is [var first, ..] ? first.Line : int.MaxValue;

    /// <summary>The line of a section's last row; zero if it has none.</summary>
    public int LastLine(string name) => sections[name] is [.., var last] ? last.Line : 0;

    /// <summary>The line on which each ID of these sections first stands.</summary>
    public Dictionary<string, int> Ids(params string[] names)
    {
        Dictionary<string, int> lines = [];
        foreach (InpRow row in names.SelectMany(Rows))
        {
            lines.TryAdd(row[0], row.Line);
        }

        return lines;
    }

    private string SectionName(string heading, List<(int, int, int)>? current, int line)
    {
        string name = heading[1..].Split(']')[0].Trim().ToUpperInvariant();
        if (name == "END" || (sections.ContainsKey(name) && name != Unknown))
        {
            return name;
        }

        var place = new Place(File.Path, line);
        if (Spelling.Nearest(name, ReadSections) is { } meant)
        {
            Log.Error(place, $"unknown section {InputLog.Quote(heading)}; did you mean [{meant}]?");
        }
        else if (current != sections["TITLE"] && Log.Warnings.Count < 20)
        {
            Log.Warn(place, $"unknown section {InputLog.Quote(heading)} is skipped; EPANET cannot read it, so design.inp has it as comments");
        }

        return Unknown;
    }
}
