namespace Wdn.Fast.Formats.Inp;

/// <summary>The [OPTIONS] that bear on the hydraulics at time zero.</summary>
internal sealed class InpOptions
{
    private const int FewestTrials = 20;
    private const double LoosestAccuracy = 0.01;

    /// <summary>Options for water quality, reports, or the tuning of EPANET's own solver.</summary>
    private static readonly string[] Irrelevant =
    [
        "HYDR", "QUAL", "MAP", "VERI", "UNBA", "SEGM", "TOLER", "DIFF", "DAMP", "FLOWCHANGE", "HEADERROR", "TRIAL", "ACCU",
        "HTOL", "QTOL", "RQTOL", "CHECKFREQ", "MAXCHECK", "PREC",
    ];

    private static readonly string[] Relevant = ["UNIT", "PRESSURE", "HEADL", "DEMAND", "PATT", "VISC", "SPEC", "BACK", "EMIT", "MINI", "REQ"];

    private string flowKeyword = "GPM";
    private string? pressureName;
    private double specificGravity = 1;
    private double viscosity = 1;

    public InpOptions(InpDocument document)
    {
        foreach (InpRow row in document.Rows("OPTIONS").Where(row => row.Count > 1 && !InpDemandModel.Takes(row)))
        {
            ReadOption(row, document.Log);
        }

        Units = new(flowKeyword, pressureName, specificGravity);
        PressureDemand = new InpDemandModel(document).Read(Units);
    }

    public Units Units { get; }

    public LossFormula Formula { get; private set; }

    /// <summary>EPANET takes a very small value as absolute, and any other as relative to water.</summary>
    public double Viscosity => viscosity * (viscosity > 1e-3 ? Network.WaterViscosity : Units.Length.Size * Units.Length.Size);

    public double DemandMultiplier { get; private set; } = 1;

    public double EmitterExponent { get; private set; } = 0.5;

    public bool EmittersTakeBackflow { get; private set; } = true;

    public PressureDemand? PressureDemand { get; }

    public string DefaultPattern { get; private set; } = "1";

    public static bool IsKnown(InpRow row) => row.IsAny(0, Relevant) || row.IsAny(0, Irrelevant);

    private void ReadOption(InpRow row, InputLog log)
    {
        if (row.Is(0, "UNIT"))
        {
            flowKeyword = row.Is(1, "SI") ? "LPS" : Choice(row, "flow unit", [.. Units.FlowKeywords]) ?? flowKeyword;
        }
        else if (row.Is(0, "PRESSURE"))
        {
            pressureName = Choice(row, "pressure unit", ["PSI", "KPA", "METERS", "BAR", "FEET"]);
        }
        else if (row.Is(0, "HEADL"))
        {
            Formula = Choice(row, "head-loss formula", ["H-W", "D-W", "C-M"]) switch
            {
                "D-W" => LossFormula.DarcyWeisbach,
                "C-M" => LossFormula.ChezyManning,
                _ => LossFormula.HazenWilliams,
            };
        }
        else if (row.Is(0, "DEMAND"))
        {
            DemandMultiplier = row.Positive(2, "demand multiplier", 1);
        }
        else if (row.Is(0, "PATT"))
        {
            DefaultPattern = row[1];
        }
        else if (row.Is(0, "VISC"))
        {
            viscosity = row.Positive(1, "viscosity");
        }
        else if (row.Is(0, "SPEC"))
        {
            specificGravity = row.Positive(2, "specific gravity", 1);
        }
        else if (row.Is(0, "BACK") || (row.Is(0, "EMIT") && row.Is(1, "BACK")))
        {
            EmittersTakeBackflow = !row.Is(2, "NO");
        }
        else if (row.Is(0, "EMIT"))
        {
            EmitterExponent = row.Positive(2, "emitter exponent", 0.5);
        }
        else if (row.IsAny(0, "TRIAL", "ACCU") && NumberText.TryPlain(row[1], out double value) && value > 0)
        {
            if (row.Is(0, "TRIAL") ? value < FewestTrials : value > LoosestAccuracy)
            {
                row.Warn($"with {InputLog.Quote($"{row[0]} {row[1]}")}, EPANET may stop short of the solution that is found here");
            }
        }
        else if (!IsKnown(row))
        {
            string[] known = ["UNITS", "HEADLOSS", "PRESSURE", "DEMAND", "PATTERN", "VISCOSITY", "SPECIFIC", "EMITTER"];
            if (Spelling.Nearest(row[0], known) is { } meant)
            {
                row.Error($"unknown option {InputLog.Quote(row[0])}; did you mean {meant}?");
            }
            else if (log.Warnings.Count < 20)
            {
                log.Warn(row.Place, $"unknown option {InputLog.Quote(row[0])} is skipped; EPANET cannot read it, so design.inp has it as a comment");
            }
        }
    }

    private static string? Choice(InpRow row, string what, string[] choices)
    {
        string? choice = choices.FirstOrDefault(keyword => row.Is(1, keyword));
        if (choice is null)
        {
            row.Error($"unknown {what} {InputLog.Quote(row[1])}; expected one of {string.Join(", ", choices)}");
        }

        return choice;
    }
}
