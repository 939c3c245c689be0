namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads a problem file's bursts.</summary>
internal sealed class BurstReader(Network network, Chooser links, TimesReader times, InputLog log)
{
    public static readonly string[] Keys = ["burstPressure", "burstShare", "burstAt", "unservedBursts", "bursts"];

    /// <summary>Null without bursts, or after an error.</summary>
    public PipeBursts? Read(KeySet keys)
    {
        if (Keys.FirstOrDefault(keys.Has) is not { } first)
        {
            return null;
        }

        if (keys["bursts"] is not { } list || !(keys.Has("burstPressure") || keys.Has("burstShare")))
        {
            log.Error(keys[first]!.Place, "bursts need both --burst-pressure, or --burst-share, and --bursts, which is a list of links or 'all'");
            return null;
        }

        return new(keys.Cell("burstPressure")?.Pressure("burstPressure", network.Units, log) ?? double.NegativeInfinity)
        {
            MinShare = keys.Cell("burstShare")?.Share("burstShare", log) ?? 0,
            Links = [.. links.Choose(list, "bursts").Select(link => network.Links[link].Id)],
            Times = times.ReadList(keys, "burstAt"),
            IgnoresUnserved = keys.Word("unservedBursts", "fail", "ignore") == "ignore",
        };
    }
}
