namespace Wdn.Fast.Formats.Inp;

/// <summary>Finds rows that change nothing at time zero, but whose faults keep EPANET from opening the model.</summary>
internal sealed class InpSideRows(InpDocument document)
{
    private static readonly string[] Sections =
        ["TAGS", "QUALITY", "SOURCES", "MIXING", "REACTIONS", "ENERGY", "REPORT", "LEAKAGE", "OPTIONS", "TIMES", "STATUS", "CONTROLS"];

    private static readonly string[] ReportKeywords =
    [
        "PAGE", "STATUS", "SUMM", "MESS", "ENER", "FILE", "ELEV", "DEMAND", "HEAD", "PRESSURE", "QUAL", "LENGTH", "DIAM", "FLOW", "VELO", "STATE",
        "SETTING", "REACT", "F-FACTOR",
    ];

    private InpDemandModel DemandModel => field ??= new(document);

    private Dictionary<string, int> Nodes => field ??= document.Ids("JUNCTIONS", "RESERVOIRS", "TANKS");

    private Dictionary<string, int> Links => field ??= document.Ids("PIPES", "PUMPS", "VALVES");

    private Dictionary<string, int> Tanks => field ??= document.Ids("TANKS");

    private Dictionary<string, int> Patterns => field ??= document.Ids("PATTERNS");

    private InpEnergy Energy => field ??= new(document);

    public static void SilenceFaultyRows(InpRepairs repairs)
    {
        var rows = new InpSideRows(repairs.Document);
        foreach (string section in Sections)
        {
            foreach (InpRow row in repairs.Document.Rows(section).Where(row => !rows.IsSound(section, row)))
            {
                repairs.Edits.CommentOut(row);

                // The reader has its own words for an unknown option.
                if (section != "OPTIONS" || InpOptions.IsKnown(row))
                {
                    repairs.Report(row.Line, $"this row of [{section}], which changes nothing at time zero", "has such rows as comments");
                }
            }
        }
    }

    private static double Last(InpRow row) => row.NumberOrNaN(row.Count - 1);

    private static bool IsSoundTime(InpRow row) => row.Count > 1 && (row.Is(0, "STAT")
        ? row.IsAny(row.Count - 1, "NO", "AVERAGE", "MINIMUM", "MAXIMUM", "RANGE")
        : (row.IsAny(0, "DURA", "HYDR", "QUAL", "RULE", "MINI", "STAR") || (row.IsAny(0, "PATT", "REPO") && row.IsAny(1, "TIME", "STAR")))
            && (InpTimes.ReadsAsZero(row) || double.IsFinite(Last(row)) || double.IsFinite(row.Hours(InpTimes.TimeField(row)))));

    private bool IsSound(string section, InpRow row) => section switch
    {
        "TAGS" => row.Count > 2 && (row.Is(0, "NODE") ? Nodes.ContainsKey(row[1]) : !row.Is(0, "LINK") || Links.ContainsKey(row[1])),
        "QUALITY" => row.Count < 2 || (row.Count == 2 ? Nodes.ContainsKey(row[0]) && row.NumberOrNaN(1) >= 0 : row.NumberOrNaN(2) >= 0),
        "SOURCES" => IsSoundSource(row),
        "MIXING" => row.Count < 2 || (Tanks.ContainsKey(row[0]) ? row.IsAny(1, "MIXED", "2COMP", "FIFO", "LIFO") : Nodes.ContainsKey(row[0])),
        "REACTIONS" => row.Count < 3 || (row.IsAny(0, "ORDER", "ROUG", "LIMIT", "GLOB", "BULK", "WALL", "TANK") && double.IsFinite(Last(row))),
        "ENERGY" => Energy.IsSound(row),
        "REPORT" => IsSoundReport(row),
        "LEAKAGE" => InpLeakage.IsSound(row, Links),
        "OPTIONS" => row.Count < 2 || IsSoundOption(row),
        "TIMES" => IsSoundTime(row),
        "STATUS" => !row.Is(row.Count - 1, "ACTIVE"),
        _ => !row.Is(row.Count - 1, "DISABLED") || (Links.ContainsKey(row[1]) && (row.IsAny(4, "TIME", "CLOCKTIME") || Nodes.ContainsKey(row[5]))),
    };

    private bool IsSoundSource(InpRow row)
    {
        int strength = row.IsAny(1, "CONCEN", "MASS", "SETPOINT", "FLOWPACED") ? 2 : 1;
        string pattern = row[strength + 1];
        return Nodes.ContainsKey(row[0]) && double.IsFinite(row.NumberOrNaN(strength)) && (pattern is "" or "*" || Patterns.ContainsKey(pattern));
    }

    private bool IsSoundReport(InpRow row)
    {
        if (row.Count < 2 || !row.IsAny(0, "NODE", "LINK"))
        {
            return row.Count > 1 && row.IsAny(0, ReportKeywords);
        }

        Dictionary<string, int> known = row.Is(0, "NODE") ? Nodes : Links;
        return row.IsAny(row.Count - 1, "NONE", "ALL") || Enumerable.Range(1, row.Count - 1).All(field => known.ContainsKey(row[field]));
    }

    /// <summary>Saved hydraulics would stand in for those of the design.</summary>
    private bool IsSoundOption(InpRow row) =>
        row.Is(0, "HYDR") ? row.Count < 3 || row.Is(1, "SAVE")
        : row.Is(0, "QUAL") ? !row.Is(1, "TRACE") || Nodes.ContainsKey(row[2])
        : row.Is(0, "UNBA") ? row.IsAny(1, "STOP", "CONT")
        : row.IsAny(0, "TRIAL", "ACCU", "HTOL", "QTOL", "RQTOL", "CHECKFREQ", "MAXCHECK") ? row.NumberOrNaN(1) > 0
        : row.IsAny(0, "TOLER", "DIFF", "DAMP", "FLOWCHANGE", "HEADERROR") ? row.NumberOrNaN(1) >= 0
        : InpOptions.IsKnown(row) && !DemandModel.IsFaulty(row);
}
