using System.Text.Json;

namespace Wdn.Fast.Tests;

/// <summary>Asks the judge's EPANET about a model at one hour of its own day. None of the product's code takes part.</summary>
internal static class JudgedDay
{
    /// <summary>The heads at a whole hour, with some sections added to the model. Its patterns must have hourly steps from midnight.</summary>
    public static JsonElement HeadsAt(string model, int hour, string sections)
    {
        using var scratch = new Scratch();
        string text = model.Replace("[END]", "") + "\n" + sections + "\n[END]\n";
        JsonElement day = Repo.Judge("day", scratch.Write("m.inp", text), $"{Math.Max(1, hour)}");
        return day.Items("times").Single(time => time.Number("seconds") == 3600 * hour).GetProperty("heads");
    }

    /// <summary>A fire that starts at an hour. It is drawn through a short, wide pipe, so that the hydrant keeps its own demands.</summary>
    public static string Fire(string hydrant, double flow, int hour)
    {
        string factors = string.Join(' ', Enumerable.Range(0, 25).Select(each => each == hour ? 1 : 0));
        return $"[JUNCTIONS]\nNozzle 0 {flow} burning\n[PIPES]\nHose {hydrant} Nozzle 1 1000 130\n[PATTERNS]\nburning {factors}\n";
    }

    /// <summary>The lowest pressure at any customer in the hours of a day. The model must be in metric units.</summary>
    public static double LowestPressure(string path)
    {
        Network network = Models.Bare(File.ReadAllText(path)).Network;
        Node[] customers = [.. network.Nodes.Zip(network.Served()).Where(node => node.Second).Select(node => node.First)];
        JsonElement[] times = Repo.Judge("day", path, "24").Items("times");
        Assert.Equal(24 * 3600, times[^1].Number("seconds"));
        return times.SelectMany(time => customers.Select(node => time.GetProperty("heads").Number(node.Id) - node.Elevation)).Min();
    }
}
