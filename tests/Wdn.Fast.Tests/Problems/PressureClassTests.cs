using System.Text.Json;
using Wdn.Fast.Reference;

namespace Wdn.Fast.Tests;

/// <summary>A new pipe's class must bear the pressure at its ends.</summary>
[Trait("Category", "Unsafe")]
public class PressureClassTests
{
    private const double Bar = 10.2025;

    /// <summary>The pump gives 45 m at 10 L/s, and 60 m at no flow.</summary>
    private const string Pumped = """
        [JUNCTIONS]
        A 0 0
        B 0 10 day
        [RESERVOIRS]
        R 0
        Tower 44
        [PIPES]
        Rising A B 100 150 130
        Onward B Tower 100 150 130
        [PUMPS]
        U R A HEAD C
        [CURVES]
        C 10 45
        [PATTERNS]
        day 1 1 1
        [OPTIONS]
        Units LPS

        """;

    [Theory]
    [InlineData("Class", "PN16", 16), InlineData("PN", "12.5", 12.5), InlineData("Class", "10 bar", 10), InlineData("Pressure class (psi)", "145", 9.997)]
    [InlineData("Class", "C40", 40), InlineData("Class", "PC 290", 19.995), InlineData("Rating", "1.6 MPa", 16), InlineData("Description", "uPVC PN 6", 6)]
    [InlineData("Description", "PE100 SDR17", 10), InlineData("Description", "PE 100 SDR 26", 6), InlineData("Description", "PE80 SDR11", 12.5)]
    [InlineData("Class", "PN 100 psi", 6.895), InlineData("Class", "PN 1000 kPa", 10), InlineData("Class", "PN1.6MPa", 16), InlineData("PN (MPa)", "1.6", 16)]
    [InlineData("Description", "PVC pipe 6 bar", 6), InlineData("Description", "PN16 tested to 24 bar", 16), InlineData("Description", "PE MRS 10 MPa", 0)]
    [InlineData("Class", "PN 1000", 0), InlineData("Class", "12", 0), InlineData("Class", "K9", 0), InlineData("Class", "PN10/16", 0), InlineData("Class", "C900", 0)]
    [InlineData("Description", "PVC SDR17", 0), InlineData("Description", "PE 100 mm SDR17", 0)]
    public void A_class_gives_a_pressure_only_where_it_can_mean_nothing_else(string header, string text, double bar)
    {
        using var scratch = new Scratch();
        string list = scratch.Write("list.csv", $"Bore (mm),{header},Cost\n100,{text},20\n");
        double? rating = Problem.FromModel(Repo.Example("town.inp"), list, "25").Decisions[0].Options[0].RatedPressure;
        Assert.Equal(bar, rating / Bar ?? 0, 0.002);
    }

    [Theory]
    [InlineData(""), InlineData("--existing")]
    public void A_written_model_keeps_the_class_of_products_that_share_a_bore(string option)
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", "[JUNCTIONS]\nA 0 30\n[RESERVOIRS]\nR 100\n[PIPES]\nP R A 1000 50 130 ;the main\n[OPTIONS]\nUnits LPS");
        string list = scratch.Write("l.csv", "Material,Bore (mm),Class,Cost\nDI,150,PN6,10\nDI,150,PN16,20\n");
        string[] problem = [model, "--sizes", list, "--min-pressure", "20", .. option.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        Tool.Succeed(["solve", .. problem, "--out", scratch["out"]]);
        string unnamed = scratch.Write("unnamed.inp", File.ReadAllText(scratch["out/design.inp"]).Replace("PN16", "", StringComparison.Ordinal));

        Assert.Equal(20_000, Tool.Succeed(["evaluate", .. problem, "--design", scratch["out/design.inp"]]).Number("cost"));
        Assert.Contains(";the main", File.ReadAllText(unnamed));
        Assert.Contains("the cheapest is taken", Tool.Run(["evaluate", .. problem, "--design", unnamed]).Error);
    }

    [Theory]
    [InlineData(1), InlineData(2), InlineData(3)]
    public void The_search_finds_the_cheapest_classes_down_a_hillside(int seed)
    {
        var random = new Random(seed);
        ProblemBuilder builder = new ProblemBuilder("hill").AddReservoir("N0", 150);
        double[] ground = [115, 85, 45 + random.Next(10), 10];
        for (int node = 1; node <= ground.Length; node++)
        {
            builder.AddJunction($"N{node}", ground[node - 1], 0.002 + 0.004 * random.NextDouble()).AddPipe($"P{node}", $"N{node - 1}", $"N{node}", 600, 0.1, 140);
        }

        Problem problem = builder.Decide(["P1", "P2", "P3", "P4"], Polyethylene(75, 110, 160, 200))
            .AddLimit(new(LimitKind.MinPressure, 25))
            .AddLoad(new("night") { Multiplier = 0.4 })
            .Build();
        byte[][] all = [.. Enumerable.Range(0, 12 * 12 * 12 * 12).Select(number => (byte[])[(byte)(number % 12), (byte)(number / 12 % 12), (byte)(number / 144 % 12), (byte)(number / 1728)])];
        var reference = new ReferenceSolver(problem.Sizing);
        byte[] cheapest = all.OrderBy(design => problem.Cost(design)).First(design => reference.Violation(design) == 0);

        Solution found = Optimizer.Solve(problem, new() { Threads = 1, Seed = seed, MaxEvaluations = 1000 }).Best;
        Assert.Equal(problem.Cost(cheapest), found.Cost);
        Assert.Equal([60, 160], new[] { found.Work[0], found.Work[3] }.Select(work => work.Option.RatedPressure!.Value));
    }

    [Fact]
    public void A_first_draft_of_a_large_network_has_the_classes_that_its_pressures_need()
    {
        Problem grid = Problem.Load("grid-1000");
        PipeOption[] options = [.. Polyethylene(90, 125, 180, 250, 355, 500, 710).Select(option => option with { RatedPressure = option.RatedPressure * 0.7 })];
        Problem problem = grid.With(grid.SizedPipes, options, [new(LimitKind.MinPressure, 35)]);
        Solution found = Optimizer.Solve(problem, new() { Threads = 1, MaxEvaluations = 100 }).Best;

        Assert.True(found.Feasible);
        Assert.Equal([42, 70], found.Work.Select(work => Math.Round(work.Option.RatedPressure!.Value)).Distinct().Order());
    }

    [Theory]
    [InlineData("", "", null)]
    [InlineData("[CONTROLS]\nLINK Onward CLOSED AT TIME 1\n[PATTERNS]\nday 0.1", "--period 4", "period")]
    [InlineData("[DEMANDS]\nB 1", "--bursts Onward --burst-pressure 10", "burst of Onward")]
    [InlineData("", "--fire-flow 25 --fire-pressure 10", null)]
    public void The_highest_pressure_of_any_scenario_decides(string sections, string options, string? failsIn)
    {
        using var scratch = new Scratch();
        string[] problem =
        [
            scratch.Write("m.inp", Pumped + sections), "--sizes", scratch.Write("list.csv", "Bore (mm),Class,Cost\n150,PN5,20\n149,PN10,30\n"),
            "--pipes", "Rising", "--min-pressure", "10", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ];
        JsonElement own = Tool.Run(["evaluate", .. problem, "--json"]).Json;
        JsonElement[] missed = [.. own.Items("limits").Where(limit => limit.Number("margin") < 0)];
        Assert.Equal(failsIn is null ? [] : [("pressureClass", "Rising", failsIn)], missed.Select(limit => (limit.Text("kind")!, limit.Text("id")!, limit.Text("load")!)));
        Assert.All(missed, limit => Assert.Equal(60 - 15 * 0.01, limit.Number("value"), 0.01));

        string[] epanet = Repo.Epanet is { } library ? ["--epanet", library] : [];
        Assert.Equal(failsIn is null ? 2000 : 3000, Tool.Succeed(["solve", .. problem, .. epanet]).Number("cost"));
        Assert.True(Tool.Succeed(["validate", .. problem]).Flag("passed"));
    }

    [Fact]
    public void Classes_that_name_no_pressure_are_warned_of()
    {
        using var scratch = new Scratch();
        string list = scratch.Write("list.csv", "Bore (mm),Class,Cost\n300,K9,20\n299,PN10,30\n");
        Assert.Contains(Problem.FromModel(Repo.Example("town.inp"), list, "25").Warnings, warning => warning.Contains("laid whatever the pressure: 'K9'"));
    }

    /// <summary>Each size in three classes, whose thicker walls cost more and leave less bore.</summary>
    private static PipeOption[] Polyethylene(params double[] outsides) =>
    [
        .. from outside in outsides
           from wall in ((double Rating, double Ratio)[])[(60, 26), (100, 17), (160, 11)]
           select new PipeOption(PipeAction.Lay, outside * (1 - 2 / wall.Ratio) / 1000, Math.Round(5 + outside * outside / wall.Ratio / 50, 2)) { RatedPressure = wall.Rating },
    ];
}
