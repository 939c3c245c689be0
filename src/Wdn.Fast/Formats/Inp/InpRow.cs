namespace Wdn.Fast.Formats.Inp;

/// <summary>A data line of an .inp file, split as EPANET splits it, with checked access to its fields.</summary>
internal sealed class InpRow
{
    /// <summary>EPANET reads no more fields of a line.</summary>
    public const int MaxFields = 40;

    private readonly InpDocument document;
    private readonly List<Range> fields = [];

    public InpRow(InpDocument document, int line, int start, int end)
    {
        this.document = document;
        Line = line;
        string text = document.File.Text;
        for (int position = start; position < end;)
        {
            if (InpDocument.IsBlank(text[position]))
            {
                position++;
                continue;
            }

            bool quoted = text[position] == '"';
            int first = quoted ? ++position : position;
            while (position < end && (quoted ? text[position] != '"' : !InpDocument.IsBlank(text[position])))
            {
                position++;
            }

            fields.Add(first..position);
            EndOfFields = Math.Min(end, quoted ? position + 1 : position);
            position++;
        }

        Extent = start..end;
    }

    public int Line { get; }

    /// <summary>The row's place in the file's text, without its comment.</summary>
    public Range Extent { get; }

    /// <summary>Where a further field would be appended.</summary>
    public int EndOfFields { get; }

    public int Count => fields.Count;

    public Place Place => new(document.File.Path, Line);

    /// <summary>What follows the row's first semicolon, up to any second one.</summary>
    public string Comment
    {
        get
        {
            ReadOnlySpan<char> rest = document.File.Text.AsSpan(Extent.End);
            return rest is [';', .. var comment] ? comment[..(comment.IndexOfAny(";\r\n") is int end and >= 0 ? end : ^0)].Trim().ToString() : "";
        }
    }

    /// <summary>The field, or an empty string past the end.</summary>
    public string this[int field] => field < Count ? document.File.Text[fields[field]] : "";

    public Range ExtentOf(int field) => fields[field];

    /// <summary>EPANET knows a keyword by its first letters, in any case.</summary>
    public bool Is(int field, string keyword) => this[field].StartsWith(keyword, StringComparison.OrdinalIgnoreCase);

    public bool IsAny(int field, params ReadOnlySpan<string> keywords)
    {
        foreach (string keyword in keywords)
        {
            if (Is(field, keyword))
            {
                return true;
            }
        }

        return false;
    }

    public void Warn(string cause) => document.Log.WarnSparingly(Place, cause);

    /// <summary>For a fault that leaves time zero as it is, and is an error only where a period is asked for.</summary>
    public void BarPeriod(string cause) => document.BarPeriod(Place, Quoting(cause));

    /// <summary>For a warning that holds only where no period is asked for.</summary>
    public void WarnOfTimeZero(string cause)
    {
        document.Log.Warn(Place, cause);
        document.TimeZeroWarnings.Add($"{Place}: {cause}");
    }

    public void Error(string cause) => document.Log.Error(Place, Quoting(cause));

    public bool Has(int count, string needed)
    {
        if (Count < count)
        {
            Error($"too few values: expected {needed}");
        }

        return Count >= count;
    }

    /// <summary>A faulty number is logged and read as NaN, which fails no further check.</summary>
    public double Number(int field, string what, double missing = 0)
    {
        if (field >= Count)
        {
            return missing;
        }

        string text = this[field];
        if (NumberText.TryPlain(text, out double value))
        {
            return value;
        }

        string? fault = text.Contains(',') ? NumberText.Read(text, document.UsesDecimalCommas ? ',' : null, out value) : "is not a number";
        if (fault is not null)
        {
            Error($"{what} {InputLog.Quote(text)} {fault}");
        }

        return fault is null ? value : double.NaN;
    }

    public double Positive(int field, string what, double missing = 0) => Checked(field, what, missing, value => value < 1e-12, "must be above zero");

    public double NotNegative(int field, string what) => Checked(field, what, 0, value => value < 0, "cannot be negative");

    /// <summary>The hours in a time such as "6", "6:30", "90 MIN" or "2 PM"; NaN if it is none.</summary>
    public double Hours(int field)
    {
        double hours = NumberText.Hours(this[field]);
        int unit = field + 1;
        return unit >= Count || IsAny(unit, "HOU", "DISABLED") ? hours
            : Is(unit, "SEC") ? hours / 3600
            : Is(unit, "MIN") ? hours / 60
            : Is(unit, "DAY") ? hours * 24
            : Is(unit, "AM") && hours < 13 ? hours % 12
            : Is(unit, "PM") && hours < 13 ? hours % 12 + 12
            : double.NaN;
    }

    public string NotATime(int field) => $"{InputLog.Quote($"{this[field]} {this[field + 1]}")} is not a time";

    private double Checked(int field, string what, double missing, Predicate<double> isWrong, string rule)
    {
        double value = Number(field, what, missing);
        if (field < Count && isWrong(value))
        {
            Error($"{what} {InputLog.Quote(this[field])} {rule}");
        }

        return value;
    }

    private string Quoting(string cause) => $"{cause}, in {InputLog.Quote(document.File.Text.AsSpan(Extent))}";

    /// <summary>A field as EPANET reads it, without a report of any fault.</summary>
    public double NumberOrNaN(int field) => NumberText.TryPlain(this[field], out double value) ? value : double.NaN;
}
