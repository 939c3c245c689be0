using System.Text;

namespace Wdn.Fast.Tests;

/// <summary>
/// A small seeded model that EPANET can open, but that no engineer would draw: any device anywhere and either way round,
/// controls of every kind, tanks at their limits, and pipes from a straw to a tunnel.
/// </summary>
internal sealed class WildModel
{
    private readonly Random random;
    private readonly Dictionary<string, StringBuilder> sections =
        "JUNCTIONS RESERVOIRS TANKS PIPES PUMPS VALVES CURVES EMITTERS LEAKAGE STATUS CONTROLS OPTIONS".Split(' ').ToDictionary(name => name, _ => new StringBuilder());

    private readonly List<(string Id, string Kind)> settable = [];
    private readonly List<string> tanks = [];
    private readonly HashSet<int> regulated = [];
    private readonly int sources;
    private readonly int nodes;
    private readonly double roughness;

    public WildModel(int seed, bool hasOutlets = false)
    {
        random = new(seed);
        sources = random.Next(1, 4);
        nodes = sources + random.Next(2, 11);
        (string formula, roughness) = Pick(("H-W", 120.0), ("H-W", 90.0), ("D-W", 0.1), ("C-M", 0.011));
        Add("OPTIONS", $"Units LPS\nHeadloss {formula}\nBackflow Allowed {Pick("Yes", "Yes", "No")}");
        AddNodes();
        AddLinks();
        for (int count = Pick(0, 0, 1, 1, 2, 3); count > 0 && settable.Count > 0; count--)
        {
            AddControl();
        }

        if (hasOutlets)
        {
            AddOutlets();
        }

        Text = string.Concat(sections.Where(section => section.Value.Length > 0).Select(section => $"[{section.Key}]\n{section.Value}"));
        double[] sizes = [.. OneIn(2) ? [0.0] : Array.Empty<double>(), .. OneIn(8) ? [20.0] : Array.Empty<double>(), 100, 150, 200, 250, 300, 400];
        Problem bare = Models.Bare(Text);
        int[] sized = [.. Enumerable.Range(0, bare.Network.Links.Count).Where(link => bare.Network.Links[link].Kind == LinkKind.Pipe && !OneIn(3))];
        Problem = bare.With(sized, Models.Catalogue(sizes), [new(LimitKind.MinPressure, 10) { AtDemandsOnly = true }]);
        Design = [.. sized.Select(_ => (byte)random.Next(sizes.Length))];
    }

    public string Text { get; }

    public Problem Problem { get; }

    public byte[] Design { get; }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private bool OneIn(int count) => random.Next(count) == 0;

    private double Between(double low, double high) => Math.Round(low + (high - low) * random.NextDouble(), 2);

    private void Add(string section, string row) => sections[section].Append(row).Append('\n');

    private void AddNodes()
    {
        Add("RESERVOIRS", $"N0 {Between(60, 95)}");
        for (int node = 1; node < sources; node++)
        {
            if (OneIn(3))
            {
                Add("RESERVOIRS", $"N{node} {Between(30, 95)}");
                continue;
            }

            Add("TANKS", $"N{node} {Between(40, 85)} {Pick(1, 3, 5)} 1 5 {Pick(10, 10, 10, 0)} 0 * {Pick("NO", "NO", "YES")}");
            tanks.Add($"N{node}");
        }

        for (int node = sources; node < nodes; node++)
        {
            Add("JUNCTIONS", $"N{node} {Between(0, 25)} {(OneIn(4) ? 0 : OneIn(30) ? -Between(0.5, 5) : Between(0.2, 8))}");
            if (OneIn(15))
            {
                Add("EMITTERS", $"N{node} {Between(0.05, 1)}");
            }
        }
    }

    private void AddLinks()
    {
        List<(int From, int To)> ends = [.. Enumerable.Range(sources, nodes - sources).Select(node => (node == sources ? 0 : random.Next(node), node))];
        ends.AddRange(Enumerable.Range(1, sources - 1).Select(source => (source, random.Next(sources, nodes))));
        ends.AddRange(Enumerable.Range(0, random.Next(nodes)).Select(_ => (random.Next(nodes), random.Next(sources, nodes))).Where(pair => pair.Item1 != pair.Item2));
        foreach ((int index, (int first, int second)) in ends.Index())
        {
            string id = $"L{index}";
            string start = OneIn(8) ? $"{id} N{second} N{first}" : $"{id} N{first} N{second}";
            string kind = OneIn(4) ? Pick("CV", "CV", "PUMP", "PUMP", "PRV", "PRV", "PSV", "FCV", "TCV", "PBV", "GPV", "PCV") : "PIPE";

            // EPANET wants a pipe between such a valve and a source, or another one.
            if (kind is "PRV" or "PSV" or "FCV" && !(first >= sources && regulated.Add(first) && regulated.Add(second)))
            {
                kind = "PIPE";
            }

            AddLink(id, start, kind);
            if (kind != "CV")
            {
                settable.Add((id, kind));
                if (index >= nodes - sources && OneIn(10))
                {
                    Add("STATUS", $"{id} {Pick("Closed", "Closed", "Open")}");
                }
            }
        }
    }

    private void AddLink(string id, string start, string kind)
    {
        switch (kind)
        {
            case "PIPE" or "CV":
                (double length, double diameter) = OneIn(12) ? Pick((0.5, 3000.0), (20000, 300), (1, 50), (300, 15)) : (Between(20, 900), random.Next(100, 400));
                Add("PIPES", $"{start} {length} {diameter} {roughness} {(OneIn(5) ? Between(0, 8) : 0)} {(kind == "CV" ? "CV" : "Open")}");
                break;
            case "PUMP" when OneIn(6):
                Add("PUMPS", $"{start} POWER {Between(1, 10)}");
                break;
            case "PUMP":
                Add("PUMPS", $"{start} HEAD {id} SPEED {Pick(1, 1, Between(0.7, 1.2))}");
                Add("CURVES", Pick($"{id} {Between(10, 50)} {Between(5, 40)}", $"{id} 0 40\n{id} 25 32\n{id} 60 8", $"{id} {Pick(0, 0, 5)} 30\n{id} 15 27\n{id} 30 20\n{id} 60 2"));
                break;
            case "GPV":
                Add("VALVES", $"{start} 200 GPV {id}");
                Add("CURVES", $"{id} 0 0\n{id} 5 {Between(0.2, 2)}\n{id} 50 {Between(3, 15)}");
                break;
            default:
                Add("VALVES", $"{start} {Pick(100, 200)} {kind} {Setting(kind)} {(kind == "PCV" || OneIn(2) ? Between(0.5, 4) : 0)}");
                break;
        }
    }

    private double Setting(string kind) => kind switch
    {
        "PRV" or "PSV" => Between(15, 70),
        "FCV" => Between(1, 30),
        "PBV" => Between(1, 8),
        "PUMP" => Between(0.6, 1.2),
        _ => Between(5, 100),
    };

    private void AddOutlets()
    {
        bool leaks = OneIn(2);
        foreach ((string id, _) in settable.Where(link => leaks && link.Kind == "PIPE" && !OneIn(4)))
        {
            Add("LEAKAGE", $"{id} {Pick(0, Between(0.1, 20))} {Pick(0, Between(0.01, 0.5))}");
        }

        if (!leaks || OneIn(2))
        {
            double least = Pick(0, 0, Between(0, 30));
            Add("OPTIONS", $"Demand Model PDA\nMinimum Pressure {least}\nRequired Pressure {least + Pick(0.2, 10, Between(20, 60))}\nPressure Exponent {Pick(0.5, 0.5, 0.3, 1, 2)}");
        }

        Add("OPTIONS", $"Emitter Exponent {Pick(0.5, 0.5, 1.2)}");
    }

    private void AddControl()
    {
        (string id, string kind) = Pick([.. settable]);
        string command = kind is "PIPE" or "GPV" || OneIn(2) ? Pick("OPEN", "CLOSED") : $"{Setting(kind)}";
        string when = OneIn(5) ? Pick("AT TIME 0", "AT TIME 2", "AT CLOCKTIME 12 AM")
            : tanks.Count > 0 && OneIn(3) ? $"IF NODE {Pick([.. tanks])} {Pick("ABOVE", "BELOW")} {Pick(1, 2, 3, 5)}"
            : $"IF NODE N{random.Next(sources, nodes)} {Pick("ABOVE", "BELOW")} {Between(20, 80)}";
        Add("CONTROLS", $"LINK {id} {command} {when}{(OneIn(20) ? " DISABLED" : "")}");
    }
}
