namespace Wdn.Fast.Problems;

/// <summary>The four networks of Zhou, Gao and Simpson (2016), with the paper's numbering and prices.</summary>
internal static class PaperProblems
{
    private static readonly (int From, int To, double Length)[] HanoiPipes =
    [
        (1, 2, 100), (2, 3, 1350), (3, 4, 900), (4, 5, 1150), (5, 6, 1450), (6, 7, 450), (7, 8, 850), (8, 9, 850), (9, 10, 800),
        (10, 11, 950), (11, 12, 1200), (12, 13, 3500), (10, 14, 800), (14, 15, 500), (15, 16, 550), (17, 16, 2730), (18, 17, 1750),
        (19, 18, 800), (3, 19, 400), (3, 20, 2200), (20, 21, 1500), (21, 22, 500), (20, 23, 2650), (23, 24, 1230), (24, 25, 1300),
        (26, 25, 850), (27, 26, 300), (16, 27, 750), (23, 28, 1500), (28, 29, 2000), (29, 30, 1600), (30, 31, 150), (32, 31, 860),
        (25, 32, 950),
    ];

    private static readonly double[] HanoiDemands =
    [
        890, 850, 130, 725, 1005, 1350, 550, 525, 525, 500, 560, 940, 615, 280, 310, 865, 1345, 60, 1275, 930, 485, 1045, 820, 170,
        900, 370, 290, 360, 360, 105, 805,
    ];

    private static readonly (double Inches, double Price)[] HanoiSizes =
        [(12, 45.726), (16, 70.4), (20, 98.387), (24, 129.333), (30, 180.748), (40, 278.28)];

    private static readonly (double Inches, double Price)[] NewYorkSizes =
    [
        (0, 0), (36, 93.5), (48, 134), (60, 176), (72, 221), (84, 267), (96, 316), (108, 365), (120, 417), (132, 469), (144, 522),
        (156, 577), (168, 632), (180, 689), (192, 746), (204, 804),
    ];

    public static IReadOnlyList<string> Names { get; } = ["two-loop", "hanoi", "new-york", "triple-hanoi"];

    public static SizingProblem? Find(string name, HazenWilliamsLaw law) => name switch
    {
        "two-loop" => TwoLoop(law),
        "hanoi" => Hanoi(name, law, HanoiSizes),
        "new-york" => NewYork(name, law, NewYorkSizes),

        // Wang, Guidolin, Savic and Kapelan (2015) do not round the formulas that those prices come from.
        "hanoi-wang" => Hanoi(name, law, [.. HanoiSizes.Select(size => (size.Inches, 1.1 * Math.Pow(size.Inches, 1.5)))]),
        "new-york-wang" => NewYork(name, law, [.. NewYorkSizes.Select(size => (size.Inches, 1.1 * Math.Pow(size.Inches, 1.24)))]),
        "triple-hanoi" => TripleHanoi(law),
        _ => null,
    };

    private static SizingProblem TwoLoop(HazenWilliamsLaw law)
    {
        (int From, int To)[] pipes = [(1, 2), (2, 3), (2, 4), (4, 5), (4, 6), (6, 7), (3, 5), (7, 5)];
        Network network = Metric(210, [(150, 100), (160, 100), (155, 120), (150, 270), (165, 330), (160, 200)], pipes.Select(p => (p.From, p.To, 1000.0)), 24);
        (double, double)[] sizes =
            [(1, 2), (2, 5), (3, 8), (4, 11), (6, 16), (8, 23), (10, 32), (12, 50), (14, 60), (16, 90), (18, 130), (20, 170), (22, 300), (24, 550)];
        return Build("two-loop", network, sizes, law, _ => 30);
    }

    private static SizingProblem Hanoi(string name, HazenWilliamsLaw law, (double Inches, double Price)[] sizes)
    {
        Network network = Metric(100, HanoiDemands.Select(demand => (0.0, demand)), HanoiPipes, 40);
        return Build(name, network, sizes, law, _ => 30);
    }

    private static SizingProblem TripleHanoi(HazenWilliamsLaw law)
    {
        double[] demands = [890, 0, .. HanoiDemands[2..], .. HanoiDemands[1..], .. HanoiDemands[1..]];
        List<(int, int, double)> pipes = [(1, 2, 1)];
        foreach (int shift in (int[])[0, 30, 60])
        {
            pipes.Add((2, 3 + shift, shift == 0 ? 1786.5 : 1641.69));
            pipes.AddRange(HanoiPipes[2..].Select(pipe => (pipe.From + shift, pipe.To + shift, pipe.Length)));
        }

        Network network = Metric(105, demands.Select(demand => (0.0, demand)), pipes, 40);
        return Build("triple-hanoi", network, HanoiSizes, law, _ => 30);
    }

    private static SizingProblem NewYork(string name, HazenWilliamsLaw law, (double Inches, double Price)[] sizes)
    {
        (int From, int To, double Feet, double Inches)[] tunnels =
        [
            (1, 2, 11600, 180), (2, 3, 19800, 180), (3, 4, 7300, 180), (4, 5, 8300, 180), (5, 6, 8600, 180), (6, 7, 19100, 180),
            (7, 8, 9600, 132), (8, 9, 12500, 132), (9, 10, 9600, 180), (11, 9, 11200, 204), (12, 11, 14500, 204), (13, 12, 12200, 204),
            (14, 13, 24100, 204), (15, 14, 21100, 204), (1, 15, 15500, 204), (10, 17, 26400, 72), (12, 18, 31200, 72),
            (18, 19, 24000, 60), (11, 20, 14400, 60), (20, 16, 38400, 60), (9, 16, 26400, 72),
        ];
        double[] demands = [92.4, 92.4, 88.2, 88.2, 88.2, 88.2, 88.2, 170, 1, 170, 117.1, 117.1, 92.4, 92.4, 170, 57.5, 117.1, 117.1, 170];

        var units = new Units("CFS");
        Link[] existing = [.. tunnels.Select((t, i) => Pipe(i + 1, t.From, t.To, t.Feet * Units.Foot, t.Inches, 100))];
        Link[] duplicates = [.. tunnels.Select((t, i) => Pipe(i + 101, t.From, t.To, t.Feet * Units.Foot, 204, 100))];
        var network = new Network(Nodes(units, 300, demands.Select(demand => (0.0, demand))), [.. existing, .. duplicates], units);
        return Build(name, network, sizes, law, id => id switch { "16" => 260, "17" => 272.8, _ => 255 }, existing.Length);
    }

    private static Network Metric(
        double head, IEnumerable<(double Ground, double Demand)> junctions, IEnumerable<(int From, int To, double Length)> pipes, double inches)
    {
        var units = new Units("CMH");
        return new(Nodes(units, head, junctions), [.. pipes.Select((p, i) => Pipe(i + 1, p.From, p.To, p.Length, inches, 130))], units);
    }

    private static Node[] Nodes(Units units, double head, IEnumerable<(double Ground, double Demand)> junctions) =>
    [
        new("1", NodeKind.Reservoir, units.Length.ToSi(head)) { FixedHead = units.Length.ToSi(head) },
        .. junctions.Select((j, i) => new Node($"{i + 2}", NodeKind.Junction, units.Length.ToSi(j.Ground)) { Demand = units.Flow.ToSi(j.Demand) }),
    ];

    private static Link Pipe(int id, int from, int to, double length, double inches, double roughness) =>
        new($"{id}", LinkKind.Pipe, from - 1, to - 1) { Length = length, Diameter = inches * Units.Inch, Roughness = roughness };

    private static SizingProblem Build(
        string name, Network network, (double Inches, double Price)[] sizes, HazenWilliamsLaw law,
        Func<string, double> minimum, int firstSized = 0)
    {
        Unit length = network.Units.Length;
        IEnumerable<string> junctions = network.Nodes.Where(node => !node.IsSource).Select(node => node.Id);
        return SizingProblem.Plain(
            network with { Title = name },
            Enumerable.Range(firstSized, network.Links.Count - firstSized),
            [.. sizes.Select(size => new PipeOption(PipeAction.Lay, size.Inches * Units.Inch, size.Price / length.Size))],
            [.. junctions.Select(id => new Limit(LimitKind.MinPressure, length.ToSi(minimum(id))) { At = [id] })],
            law);
    }
}
