namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads a problem file's bursts.</summary>
internal sealed class BurstReader(Network network, Chooser links, TimesReader times, InputLog log)
{
    public static readonly string[] Keys = ["burstPressure", "burstAt", "unservedBursts", "bursts"];

    /// <summary>Null without bursts, or after an error.</summary>
    public PipeBursts? Read(KeySet keys)
    {
        if (Keys.FirstOrDefault(keys.Has) is not { } first)
        {
            return null;
        }

        if (keys["bursts"] is not { } list || keys.Cell("burstPressure") is not { } pressure)
        {
            log.Error(keys[first]!.Place, "bursts need both --burst-pressure and --bursts, which is a list of links or 'all'");
            return null;
        }

        return new(pressure.Pressure("burstPressure", network.Units, log) ?? 0)
        {
            Links = [.. links.Choose(list, "bursts").Select(link => network.Links[link].Id)],
            Times = times.ReadList(keys, "burstAt"),
            IgnoresUnserved = keys.Word("unservedBursts", "fail", "ignore") == "ignore",
        };
    }
}
