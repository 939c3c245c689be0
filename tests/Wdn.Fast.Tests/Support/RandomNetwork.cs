using System.Text;
using CsCheck;

namespace Wdn.Fast.Tests;

/// <summary>Small seeded networks with every kind of pipe, source and law, and random designs for them.</summary>
internal sealed record RandomNetwork(int Seed, string Text, Problem Problem)
{
    public IReadOnlyList<Limit> Limits { get; init; } = [];

    /// <summary>Checks a property on networks from a fixed series of seeds. A failure prints the model.</summary>
    public static void Check(int cases, Action<RandomNetwork> property, bool devices = false)
    {
        // CsCheck seeds only its first case, so the series is drawn here.
        var source = PCG.Parse("0000000000aa");
        for (int trial = 0; trial < cases; trial++)
        {
            Gen.Const(Make(Gen.Int.Uniform.Generate(source, null, out _), devices)).Sample(property, iter: 1, threads: 1, print: network => $"seed {network.Seed}\n{network.Text}");
        }
    }

    public static RandomNetwork Make(int seed, bool devices)
    {
        var random = new Random(seed);
        double Between(double low, double high) => Math.Round(low + (high - low) * random.NextDouble(), 3);
        (int junctions, int sources) = (random.Next(2, 25), random.Next(1, 4));
        (string formula, double roughness) = ((string, double))random.GetItems([("H-W", 120.0), ("D-W", 0.1), ("C-M", 0.011)], 1)[0];
        (bool minorLosses, double demand) = (random.Next(3) == 0, random.GetItems([0.02, 3, 10], 1)[0]);
        var text = new StringBuilder($"[OPTIONS]\nUnits LPS\nHeadloss {formula}\n[RESERVOIRS]\n");
        text.AppendJoin("", Enumerable.Range(0, sources).Select(source => $"N{source} {Between(80, 95)}\n")).Append("[JUNCTIONS]\n");
        text.AppendJoin("", Enumerable.Range(sources, junctions).Select(node => $"N{node} {Between(0, 30)} {(random.Next(4) == 0 ? 0 : Between(0, demand))}\n"));

        int nodes = sources + junctions;
        List<(int From, int To)> ends = [.. Enumerable.Range(sources, junctions).Select(node => (random.Next(Math.Max(0, node - 5), node), node))];
        ends.AddRange(Enumerable.Range(0, random.Next(junctions)).Select(_ => (random.Next(nodes), random.Next(nodes))).Where(pair => pair.Item1 != pair.Item2));
        HashSet<int> valved = [.. Enumerable.Range(0, sources)];
        foreach ((int index, (int from, int to)) in ends.Index())
        {
            bool isChord = index >= junctions;
            if (devices && random.Next(6) == 0 && valved.Add(from) && valved.Add(to))
            {
                text.Append(Device($"L{index} N{from} N{to}", isChord, demand, Between, random));
                continue;
            }

            string status = isChord && random.Next(10) == 0 ? "Closed" : devices && random.Next(12) == 0 ? "CV" : "Open";
            string pair = status == "CV" || random.Next(2) == 0 ? $"N{from} N{to}" : $"N{to} N{from}";
            text.Append($"[PIPES]\nL{index} {pair} {Between(20, 900)} {random.Next(100, 400)} {roughness} {(minorLosses ? Between(0, 8) : 0)} {status}\n");
        }

        text.Append(devices && random.Next(3) == 0 ? $"[EMITTERS]\nN{nodes - 1} {Between(0.01, 0.1) * demand}\n" : "");
        int count = random.GetItems([1, 3, 8, 9, 16, 17, 40], 1)[0];
        double[] sizes = [.. random.Next(5) == 0 ? [0.0] : Array.Empty<double>(), .. Enumerable.Range(1, count).Select(size => Math.Round(60 + 400.0 * size / count))];
        Problem all = Models.Sized(text.ToString(), 20, sizes);
        int[] sized = [.. all.SizedPipes.Where((_, index) => index == 0 || random.Next(4) > 0)];
        string[] capped = [.. all.Network.Nodes.Where(node => random.Next(4) == 0 && !node.IsSource).Select(node => node.Id)];
        Limit[] limits =
        [
            new(LimitKind.MinPressure, 20),
            new(LimitKind.MaxPressure, 75) { At = capped },
            new(LimitKind.MaxVelocity, random.Next(2) == 0 ? 1 : double.PositiveInfinity),
        ];
        return new(seed, text.ToString(), all.With(sized, Models.Catalogue(sizes), limits)) { Limits = limits };
    }

    public byte[][] Designs(int count)
    {
        var random = new Random(Seed);
        return [.. Enumerable.Range(0, count).Select(_ => Problem.Decisions.Select(decision => (byte)random.Next(decision.Options.Count)).ToArray())];
    }

    private static string Device(string link, bool isChord, double demand, Func<double, double, double> between, Random random)
    {
        string id = link.Split(' ')[0];
        return random.Next(isChord ? 10 : 8) switch
        {
            0 => $"[PUMPS]\n{link} HEAD {id}\n[CURVES]\n{id} {5 * demand} {between(5, 30)}\n",
            1 => $"[PUMPS]\n{link} HEAD {id} SPEED {between(0.7, 1.2)}\n[CURVES]\n{id} 0 30\n{id} {3 * demand} 27\n{id} {6 * demand} 20\n{id} {12 * demand} 2\n",
            2 or 3 => $"[VALVES]\n{link} 200 PRV {between(30, 80)} {between(0, 3)}\n",
            4 => $"[VALVES]\n{link} 150 TCV {between(1, 200)}\n",
            5 => $"[VALVES]\n{link} 200 PBV {between(1, 8)}\n",
            6 => $"[VALVES]\n{link} 200 GPV {id}\n[CURVES]\n{id} 0 0\n{id} {demand} 1\n{id} {9 * demand} 12\n",
            7 => $"[VALVES]\n{link} 150 PCV {between(10, 100)} 3\n",
            8 => $"[VALVES]\n{link} 200 PSV {between(40, 80)} {between(0, 3)}\n",
            _ => $"[VALVES]\n{link} 200 FCV {between(0.1, 1) * demand} {between(0, 3)}\n",
        };
    }
}
