namespace Wdn.Fast.Formats.Inp;

/// <summary>The [PATTERNS] and [CURVES] of a model, in the file's units.</summary>
internal sealed class InpSeries
{
    private readonly Dictionary<string, List<double>> patterns = [];
    private readonly Dictionary<string, List<Point>> curves = [];
    private readonly Dictionary<(string, double, double), Point[]> converted = [];
    private readonly InpOptions options;

    public InpSeries(InpDocument document, InpOptions options)
    {
        this.options = options;
        foreach (InpRow row in document.Rows("PATTERNS"))
        {
            int factors = Math.Min(row.Count, InpRow.MaxFields) - 1;
            if (row.Count > InpRow.MaxFields)
            {
                row.Warn($"pattern {InputLog.Quote(row[0])} has {row.Count - 1} factors on one line, and as in EPANET only the first {factors} count; put the others on a new line");
            }

            patterns.TryAdd(row[0], []);
            patterns[row[0]].AddRange(Enumerable.Range(1, factors).Select(field => row.Number(field, "multiplier")));
        }

        foreach (InpRow row in document.Rows("CURVES").Where(row => row.Has(3, "an ID, x and y")))
        {
            curves.TryAdd(row[0], []);
            var point = new Point(row.Number(1, "x value"), row.Number(2, "y value"));
            if (curves[row[0]] is [.., var last] && last.X >= point.X)
            {
                row.Warn($"EPANET cannot open this model: the x values of curve {InputLog.Quote(row[0])} must rise");
            }

            curves[row[0]].Add(point);
        }
    }

    /// <summary>The factors of the pattern that the field names; null if it names none.</summary>
    public IReadOnlyList<double>? Pattern(InpRow row, int field)
    {
        if (row[field].Length > 0 && !patterns.ContainsKey(row[field]))
        {
            row.Error($"pattern {InputLog.Quote(row[field])} is not defined");
        }

        return Factors(row[field]);
    }

    public IReadOnlyList<double> DemandPattern(InpRow row, int field) => Pattern(row, field) ?? Factors(options.DefaultPattern) ?? [];

    /// <summary>A curve as it is written; null if there is none.</summary>
    public IReadOnlyList<Point>? FindCurve(string id) => curves.GetValueOrDefault(id);

    /// <summary>The curve that the field names, scaled; empty after an error.</summary>
    public Point[] Curve(InpRow row, int field, double xScale, double yScale)
    {
        if (converted.TryGetValue((row[field], xScale, yScale), out Point[]? known))
        {
            return known;
        }

        if (!curves.TryGetValue(row[field], out List<Point>? points))
        {
            row.Error($"curve {InputLog.Quote(row[field])} is not defined");
            return [];
        }

        if (points.Zip(points.Skip(1)).Any(pair => pair.First.X >= pair.Second.X))
        {
            row.Error($"the x values of curve {InputLog.Quote(row[field])} must rise");
            return [];
        }

        return converted[(row[field], xScale, yScale)] = [.. points.Select(point => new Point(point.X * xScale, point.Y * yScale))];
    }

    public List<double>? Factors(string pattern) => patterns.GetValueOrDefault(pattern) is { Count: > 0 } factors ? factors : null;
}
