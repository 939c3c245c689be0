namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads the period of a problem file, or of one of its loads.</summary>
internal static class PeriodReader
{
    public static readonly string[] Keys = ["period", "tankEnd"];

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
}
