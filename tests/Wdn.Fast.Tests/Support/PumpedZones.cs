using System.Text;

namespace Wdn.Fast.Tests;

/// <summary>A made-up town of pressure zones. Each has a pump that its tank's level switches, and a long main with customers along it.</summary>
internal static class PumpedZones
{
    private const int Zones = 3, PipesEach = 24;

    /// <summary>Its day, with each tank held to where it ends in the model.</summary>
    public static Problem Day()
    {
        using var scratch = new Scratch();
        scratch.Write("zones.inp", Model());
        int[] diameters = [80, 100, 125, 150, 200, 250, 300];
        IEnumerable<string> sizes = diameters.Select(diameter => $$"""{ "diameter": {{diameter}}, "cost": {{diameter * diameter / 500 + 10}} }""");
        return Problem.Load(scratch.Write("problem.json", $$"""
            { "format": 1, "network": "zones.inp", "sizes": [{{string.Join(", ", sizes)}}], "minPressure": 20, "minPressureAt": "demand",
              "period": 24, "tankEnd": "model", "life": 30, "discount": 4, "energyPrice": 0.15 }
            """));
    }

    private static string Model()
    {
        var text = new StringBuilder("[OPTIONS]\nUnits LPS\n[TIMES]\nDuration 24\n[RESERVOIRS]\nR 0\n[CURVES]\nC 40 60\n");
        for (int zone = 0; zone < Zones; zone++)
        {
            string Node(int place) => place == PipesEach ? $"T{zone}" : $"J{zone}-{place}";
            List<string> lines = ["[JUNCTIONS]", .. Enumerable.Range(0, PipesEach).Select(place => $"{Node(place)} 5 0.{4 + (place + zone) % 5}")];
            lines.AddRange("[TANKS]", $"T{zone} {40 + 3 * zone} 3 0 7 {7 + zone} 0", "[PIPES]");
            lines.AddRange(Enumerable.Range(0, PipesEach).Select(place => $"P{zone}-{place} {Node(place)} {Node(place + 1)} {80 + 37 * place % 90} 200 120"));
            lines.AddRange("[PUMPS]", $"U{zone} R {Node(0)} HEAD C", "[CONTROLS]");
            lines.AddRange($"LINK U{zone} OPEN IF NODE T{zone} BELOW 2", $"LINK U{zone} CLOSED IF NODE T{zone} ABOVE 6");
            text.AppendJoin('\n', lines).Append('\n');
        }

        return text.ToString();
    }
}
