namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads the period of a problem file, or of one of its loads.</summary>
internal static class PeriodReader
{
    public static readonly string[] Keys = ["period", "tankEnd"];

    /// <summary>It holds for all periods, so a load does not have it.</summary>
    public const string ToleranceKey = "tankTolerance";

    /// <summary>Null without a period, or after an error.</summary>
    public static TimeSpan? Length(KeySet keys, InputLog log)
    {
        if (keys.Cell("period") is not { } cell)
        {
            return null;
        }

        double hours = NumberText.Hours(cell.Text.Trim().TrimEnd('h', 'H').Trim());
        if (!(hours > 0))
        {
            log.Error(cell.Place, $"period {InputLog.Quote(cell.Text)} is not a number of hours above zero, such as 24 or \"1:30\"");
            return null;
        }

        return TimeSpan.FromHours(Math.Min(hours, 2 * Period.MostHours));
    }

    /// <param name="keys">The file's, or a load's.</param>
    /// <param name="byDefault">What holds if they do not say.</param>
    /// <param name="isNeeded">Whether there is a period for it to apply to.</param>
    /// <param name="log">Takes the faults.</param>
    public static TankEnd End(KeySet keys, TankEnd byDefault, bool isNeeded, InputLog log)
    {
        if (!isNeeded && keys["tankEnd"] is { } idle)
        {
            log.Error(idle.Place, "tankEnd goes with --period");
        }

        return keys.Word("tankEnd", "start", "model", "any") is { } word ? Enum.Parse<TankEnd>(word, ignoreCase: true) : byDefault;
    }

    /// <summary>In m; zero if it is not given.</summary>
    /// <param name="keys">The file's.</param>
    /// <param name="isNeeded">Whether there is a period whose tanks must end at some level.</param>
    /// <param name="units">The model's.</param>
    /// <param name="log">Takes the faults.</param>
    public static double Tolerance(KeySet keys, bool isNeeded, Units units, InputLog log)
    {
        if (keys.Cell(ToleranceKey) is not { } cell)
        {
            return 0;
        }

        double? tolerance = cell.Quantity(ToleranceKey, units.Length.Size, name => Units.LengthNamed(name)?.Size, log, Period.MostTolerance);
        if (tolerance is < 0 or > Period.MostTolerance)
        {
            log.Error(cell.Place, $"{ToleranceKey} {InputLog.Quote(cell.Text)} must be a level from 0 to {Period.MostTolerance} m");
        }
        else if (!isNeeded)
        {
            log.Error(cell.Place, $"{ToleranceKey} goes with --period, and with --tank-end start or model");
        }

        return tolerance ?? 0;
    }
}
