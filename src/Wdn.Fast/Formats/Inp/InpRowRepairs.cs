namespace Wdn.Fast.Formats.Inp;

/// <summary>Repairs of headings and rows whose meaning is clear, but which EPANET wants written otherwise.</summary>
internal static class InpRowRepairs
{
    private static readonly string[] SectionsWithIds = ["JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES", "PATTERNS", "CURVES"];

    private static readonly string[] SectionsWithNumbers =
    [
        .. SectionsWithIds, "DEMANDS", "STATUS", "CONTROLS", "RULES", "EMITTERS", "LEAKAGE", "OPTIONS", "TIMES", "COORDINATES", "VERTICES",
        "ENERGY", "QUALITY", "SOURCES", "REACTIONS", "MIXING", "REPORT",
    ];

    public static void MendHeadings(InpRepairs repairs)
    {
        foreach (InpHeading heading in repairs.Document.Headings)
        {
            string wanted = $"[{heading.Name}]";
            if (heading.Name == InpDocument.Unknown)
            {
                repairs.Edits.Replace(heading.Start..heading.Start, ";");
            }
            else if (!repairs.Document.File.Text.AsSpan(heading.Start).StartsWith(wanted, StringComparison.OrdinalIgnoreCase))
            {
                repairs.Report(heading.Line, "this heading", $"has {wanted}");
                repairs.Edits.Replace(heading.Start..heading.End, wanted);
            }
        }

        foreach (InpRow row in repairs.Document.Rows(InpDocument.Unknown))
        {
            repairs.Edits.CommentOut(row);
        }
    }

    public static void MendDecimalCommas(InpRepairs repairs)
    {
        InpDocument document = repairs.Document;
        Dictionary<string, int>? ids = null;
        var rows = SectionsWithNumbers.SelectMany(name => document.Rows(name, text => text.Contains(',')), (section, row) => (section, row));
        foreach ((string section, InpRow row) in rows.OrderBy(each => each.row.Line))
        {
            ids ??= document.Ids(SectionsWithIds);
            bool isDecimal = section is "COORDINATES" or "VERTICES" or "TIMES" || document.UsesDecimalCommas;
            foreach (int field in Enumerable.Range(1, row.Count - 1).Where(field => row[field].Contains(',') && !ids.ContainsKey(row[field])))
            {
                if (NumberText.Read(row[field], isDecimal ? ',' : null, out double value) is null)
                {
                    repairs.Report(row.Line, "commas in numbers", "has decimal points");
                    repairs.Edits.Replace(row.ExtentOf(field), NumberText.Write(value));
                }
            }
        }
    }

    public static void MendWording(InpRepairs repairs)
    {
        InpDocument document = repairs.Document;
        foreach (InpRow row in document.Rows("OPTIONS").Where(row => row.Count > 2 && row.Is(0, "EMIT") && row.Is(1, "BACK")))
        {
            repairs.Report(row.Line, "EMITTER BACKFLOW", "has BACKFLOW ALLOWED");
            repairs.Edits.Replace(row.Extent.Start..row.ExtentOf(1).End, "BACKFLOW ALLOWED");
        }

        HashSet<string>? filled = null;
        foreach (InpRow row in document.Rows("PATTERNS").Where(row => row.Count == 1))
        {
            // A pattern without factors is flat, and must stay defined.
            filled ??= [.. document.Rows("PATTERNS").Where(other => other.Count > 1).Select(other => other[0])];
            bool hasFactors = filled.Contains(row[0]);
            repairs.Report(row.Line, "a pattern's row without factors", "has it mended");
            repairs.Edits.Replace(row.Extent.Start..row.EndOfFields, hasFactors ? $";{row[0]}" : $"{InpEdits.Field(row[0])} 1");
        }

        var times = document.Rows("TIMES").Select(row => (Row: row, Field: InpTimes.TimeField(row)));
        var controls = document.Rows("CONTROLS").Where(row => row.IsAny(4, "TIME", "CLOCKTIME")).Select(row => (Row: row, Field: 5));
        foreach ((InpRow row, int field) in times.Concat(controls))
        {
            if (row[field].Contains(':') && row.IsAny(field + 1, "HOU", "MIN", "SEC", "DAY") && double.IsFinite(row.Hours(field)))
            {
                repairs.Report(row.Line, "a unit after hours and minutes", "has the time in hours");
                repairs.Edits.Replace(row.ExtentOf(field).Start..row.ExtentOf(field + 1).End, NumberText.Write(row.Hours(field)));
            }
        }
    }

    /// <summary>EPANET's defaults depend on the options that it has read so far, so none is left to it.</summary>
    public static void CompletePipes(InpRepairs repairs, Network network)
    {
        string[] usual = [.. InpLinks.UsualSizes(network.Units, network.Formula).Select(NumberText.Write)];
        foreach (InpRow row in repairs.Document.Rows("PIPES").Where(row => row.Count is >= 3 and < InpLinks.FullPipeRow))
        {
            repairs.Edits.Replace(row.EndOfFields..row.EndOfFields, $" {string.Join(' ', usual.Skip(row.Count - 3))}");
        }
    }

    public static void ModernisePumps(InpRepairs repairs, Units units)
    {
        HashSet<string> curveIds = [.. repairs.Document.Ids("CURVES").Keys];
        List<string> points = [];
        foreach (InpRow row in repairs.Document.Rows("PUMPS").Where(InpPumps.HasOldForm))
        {
            Range numbers = row.ExtentOf(InpPumps.FirstField).Start..row.EndOfFields;
            Point[] curve = InpPumps.OldCurve(row);
            if (curve.Length == 0)
            {
                // EPANET 2.3 converts kilowatts once too often, which this undoes.
                double power = row.Number(InpPumps.FirstField, "power") * (units.IsMetric ? InpPumps.KilowattsPerHorsepower : 1);
                string remark = units.IsMetric ? $" ;{row[InpPumps.FirstField]} kW, as EPANET 2.3 needs it written" : "";
                repairs.Edits.Replace(numbers, $"POWER {NumberText.Write(Math.Round(power, 12))}{remark}");
                continue;
            }

            string id = InpEdits.NewId("pump", curveIds);
            repairs.Edits.Replace(numbers, $"HEAD {id}");
            points.AddRange(curve.Select(point => $"{id} {NumberText.Write(point.X)} {NumberText.Write(point.Y)}"));
        }

        repairs.Edits.AppendSection("CURVES", points);
    }
}
