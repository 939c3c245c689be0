using Wdn.Fast.Formats;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast.Api;

/// <summary>Tells the user which limits <see cref="Today"/> has eased, since "feasible" then means less.</summary>
internal static class TodayNote
{
    /// <summary>All are named, since each needs some other remedy.</summary>
    public static IEnumerable<string> OfIgnored(IncidentSolution[] unserved) =>
        from solved in unserved
        group InputLog.Quote(solved.Id) + (solved.Time is { } time ? $" at {(int)time.TotalHours}:{time:mm}" : "") by solved.Incident.Kind into ids
        select $"{(ids.Key == IncidentKind.Fire ? "hydrants" : "bursts")} that fail even with every pipe at its largest are left out, {ids.Count()} in all: {string.Join(", ", ids)}";

    /// <param name="missed">The limits that are missed today, the worst first.</param>
    /// <param name="allowedDrop">In m.</param>
    /// <param name="units">The model's.</param>
    public static string Write(LimitCheck[] missed, double allowedDrop, Units units)
    {
        if (missed.Length == 0)
        {
            return "no node misses a pressure limit today, so none is excused";
        }

        string Pressure(double metres) => $"{NumberText.Write(Math.Round(units.Pressure.FromSi(metres), 2))} {units.Pressure.Name}";
        string[] nodes = [.. missed.Select(check => check.Id).Distinct()];
        string rule = double.IsFinite(allowedDrop) ? $"need only stay within {Pressure(allowedDrop)} of today's pressure" : "are not held to it";
        return $"nodes that miss a pressure limit today, without the new pipes, {rule}: {InputLog.List(nodes)}; the worst misses it by {Pressure(-missed[0].Margin)}";
    }
}
