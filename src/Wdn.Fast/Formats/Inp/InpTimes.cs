namespace Wdn.Fast.Formats.Inp;

/// <summary>The [TIMES] that bear on the hydraulics, in seconds.</summary>
internal sealed class InpTimes
{
    private const double Hour = Operation.Hour;

    private InpRow? unreadClock;
    private double clock, duration, hydraulicStep, ruleStep;
    private double reportStep = Hour;

    public InpTimes(InpDocument document)
    {
        foreach (InpRow row in document.Rows("TIMES").Where(row => row.Count > 1))
        {
            Read(row);
        }
    }

    public double PatternStep { get; private set; } = Hour;

    public double PatternStart { get; private set; }

    /// <summary>The time is the last field, unless a unit follows it.</summary>
    public static int TimeField(InpRow row) => row[row.Count - 1].Any(char.IsDigit) ? row.Count - 1 : Math.Max(0, row.Count - 2);

    /// <summary>EPANET takes a last word that starts outside ASCII for the number zero.</summary>
    public static bool ReadsAsZero(InpRow row) => row[row.Count - 1] is [> '\u007F', ..];

    /// <summary>The time of day at the start. One that could not be read is an error once a control asks for it.</summary>
    public double ClockFor(InpRow control)
    {
        unreadClock?.Error($"{unreadClock.NotATime(TimeField(unreadClock))}, and the control on line {control.Line} needs the clock");
        unreadClock = null;
        return clock;
    }

    /// <summary>The same for a rule, which does not act at time zero.</summary>
    public void NeedClockLater(InpRow premise) =>
        unreadClock?.BarPeriod($"{unreadClock.NotATime(TimeField(unreadClock))}, and the rule on line {premise.Line} needs the clock");

    /// <summary>The steps, as EPANET fits them to each other.</summary>
    public Operation Steps()
    {
        long report = (long)(reportStep > 0 ? reportStep : PatternStep);
        long hydraulic = (long)Math.Min(hydraulicStep > 0 ? hydraulicStep : Hour, Math.Min(PatternStep, report));
        long rule = Math.Clamp(ruleStep > 0 ? (long)ruleStep : hydraulic / 10, 1, hydraulic);
        return new() { Duration = (long)duration, HydraulicStep = hydraulic, ReportStep = report, RuleStep = rule, Clock = (long)clock };
    }

    private static double StepOf(InpRow row)
    {
        double? seconds = Seconds(row, isNeeded: false);
        if (seconds is null && !ReadsAsZero(row))
        {
            row.BarPeriod(row.NotATime(TimeField(row)));
        }

        return seconds ?? 0;
    }

    private static double? Seconds(InpRow row, bool isNeeded)
    {
        double hours = row.Hours(TimeField(row));
        if (!double.IsNaN(hours))
        {
            return Math.Round(hours * Hour);
        }

        if (ReadsAsZero(row))
        {
            row.Warn($"{row.NotATime(TimeField(row))}; as in EPANET, it counts as zero");
        }
        else if (isNeeded)
        {
            row.Error(row.NotATime(TimeField(row)));
        }

        return null;
    }

    private void Read(InpRow row)
    {
        if (row.Is(0, "PATT") && row.Is(1, "TIME"))
        {
            PatternStep = Seconds(row, isNeeded: true) is > 0 and double step ? step : Hour;
        }
        else if (row.Is(0, "PATT") && row.Is(1, "STAR"))
        {
            PatternStart = Seconds(row, isNeeded: true) ?? 0;
        }
        else if (row.Is(0, "STAR"))
        {
            double? start = Seconds(row, isNeeded: false);
            unreadClock = start is null ? row : null;
            clock = start % Operation.Day ?? 0;
        }
        else if (row.Is(0, "HYDR"))
        {
            hydraulicStep = StepOf(row);
        }
        else if (row.Is(0, "RULE"))
        {
            ruleStep = StepOf(row);
        }
        else if (row.Is(0, "REPO") && row.Is(1, "TIME"))
        {
            reportStep = StepOf(row);
        }
        else if (row.Is(0, "DURA") && (duration = Seconds(row, isNeeded: false) ?? 0) > 0)
        {
            string hours = NumberText.Write(Math.Round(duration / Hour, 2));
            row.WarnOfTimeZero($"the model runs for {hours} h; only time zero is solved, and later time steps may need larger pipes; see --period");
        }
    }
}
