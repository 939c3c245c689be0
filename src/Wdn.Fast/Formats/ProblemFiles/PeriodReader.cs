using Wdn.Fast.Formats.Inp;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads a problem file's period.</summary>
internal static class PeriodReader
{
    public static readonly string[] Keys = ["period", "tankEnd"];

    /// <param name="keys">The file's.</param>
    /// <param name="model">The network.</param>
    /// <param name="draft">Takes the period.</param>
    /// <param name="isJudged">Whether there are limits. A model that is only run may end with its tanks anywhere, unless the keys say otherwise.</param>
    public static void Read(KeySet keys, InpModel model, ProblemDraft draft, bool isJudged)
    {
        InputLog log = model.Document.Log;
        string? tankEnd = keys.Word("tankEnd", "start", "model", "any");
        if (keys.Cell("period") is not { } cell)
        {
            if (keys["tankEnd"] is { } idle)
            {
                log.Error(idle.Place, "tankEnd goes with --period");
            }

            return;
        }

        double hours = NumberText.Hours(cell.Text.Trim().TrimEnd('h', 'H').Trim());
        if (!(hours > 0))
        {
            log.Error(cell.Place, $"period {InputLog.Quote(cell.Text)} is not a number of hours above zero, such as 24 or \"1:30\"");
            return;
        }

        TankEnd end = tankEnd is not null ? Enum.Parse<TankEnd>(tankEnd, ignoreCase: true) : isJudged ? TankEnd.Start : TankEnd.Any;
        log.Try(cell.Place, () => draft.SetPeriod(TimeSpan.FromHours(Math.Min(hours, 2 * Period.MostHours)), end));
    }
}
