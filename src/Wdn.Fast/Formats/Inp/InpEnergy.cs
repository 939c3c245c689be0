namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads [ENERGY]. It changes no head, so a row that EPANET cannot read is passed over here, and reported with the repairs.</summary>
internal sealed class InpEnergy(InpDocument document)
{
    private const double UsualEfficiency = 0.75;

    private Dictionary<string, int> Pumps => field ??= document.Ids("PUMPS");

    private Dictionary<string, int> Patterns => field ??= document.Ids("PATTERNS");

    private Dictionary<string, int> Curves => field ??= document.Ids("CURVES");

    public bool IsSound(InpRow row)
    {
        bool isOfPump = row.Is(0, "PUMP");
        if (row.Count < 3 || row.Is(0, "DEMAN"))
        {
            return row.NumberOrNaN(2) >= 0;
        }

        int last = row.Count - 1;
        bool hasValue = row.Is(last - 1, "PRICE") ? row.NumberOrNaN(last) >= 0
            : row.Is(last - 1, "PATT") ? Patterns.ContainsKey(row[last])
            : row.Is(last - 1, "EFFI") && (isOfPump ? Curves.ContainsKey(row[last]) : row.NumberOrNaN(last) > 0);
        return hasValue && (isOfPump ? Pumps.ContainsKey(row[1]) : row.Is(0, "GLOB"));
    }

    /// <summary>Null if the model has no pump. A pump's own price counts only if it is above zero, as in EPANET.</summary>
    public Pumping? Read(InpOptions options, InpSeries series, IReadOnlyList<Link> links)
    {
        (int Index, Link Item)[] pumps = [.. links.Index().Where(link => link.Item.Kind == LinkKind.Pump)];
        if (pumps.Length == 0)
        {
            return null;
        }

        InpRow[] rows = [.. document.Rows("ENERGY").Where(IsSound)];
        ILookup<string, InpRow> ofPumps = rows.Where(row => row.Is(0, "PUMP")).ToLookup(row => row[1]);
        InpRow[] global = Array.FindAll(rows, row => row.Is(0, "GLOB"));
        double? globalEfficiency = Numbers(global, "EFFI").LastOrDefault() / 100;
        double? globalPrice = Numbers(global, "PRICE").LastOrDefault();
        string? globalPattern = Values(global, "PATT").LastOrDefault();

        PumpRating Rate(int link, IEnumerable<InpRow> own)
        {
            IReadOnlyList<Point> curve = Values(own, "EFFI").Select(series.FindCurve).LastOrDefault() ?? [];
            double? price = Numbers(own, "PRICE").LastOrDefault() is > 0 and double given ? given : globalPrice;
            string? pattern = Values(own, "PATT").LastOrDefault() ?? globalPattern;
            return new(
                link,
                globalEfficiency ?? UsualEfficiency,
                [.. curve.Select(point => new Point(options.Units.Flow.ToSi(point.X), point.Y / 100))],
                new(link, price ?? 0, series.Factors(pattern ?? "") ?? []));
        }

        double charge = rows.Where(row => row.Is(0, "DEMAN")).Select(row => row.NumberOrNaN(2)).LastOrDefault();
        double weight = options.Units.SpecificGravity * InpPumps.KilowattsPerHorsepower / (InpPumps.LiftPerHorsepower * Units.Foot * Units.CubicFoot);
        return new([.. pumps.Select(pump => Rate(pump.Index, ofPumps[pump.Item.Id]))], charge, weight);
    }

    private static IEnumerable<string> Values(IEnumerable<InpRow> rows, string keyword) => rows.Where(row => row.Is(row.Count - 2, keyword)).Select(row => row[row.Count - 1]);

    private static IEnumerable<double?> Numbers(IEnumerable<InpRow> rows, string keyword) =>
        rows.Where(row => row.Is(row.Count - 2, keyword)).Select(row => (double?)row.NumberOrNaN(row.Count - 1));
}
