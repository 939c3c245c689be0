using Wdn.Fast.Results.Records;

namespace Wdn.Fast.Tests;

public class ProblemBuilderTests
{
    private static readonly PipeOption[] Sizes = Models.Catalogue(100, 150, 200);

    private static ProblemBuilder Line() => new ProblemBuilder("line")
        .AddReservoir("R", 50).AddJunction("A", 0, 0.01).AddJunction("B", 5, 0.01)
        .AddPipe("P", "R", "A", 1000, 0.15, 100).AddPipe("Q", "A", "B", 500, 0.1, 100);

    public static TheoryData<string, Func<ProblemBuilder, ProblemBuilder>> Faults => new()
    {
        { "'X' is not a pipe", builder => builder.Decide(["X"], Sizes) },
        { "'P' is chosen twice", builder => builder.Decide(["P", "P"], Sizes) },
        { "from 1 to 256 options", builder => builder.Decide(["P"], []) },
        { "cost must be a number", builder => builder.Decide(["P"], [new(PipeAction.Lay, 0.1, double.NaN)]) },
        { "cannot have a diameter of 0", builder => builder.Decide(["P"], [new(PipeAction.Parallel, 0, 1)]) },
        { "cleaning needs the roughness", builder => builder.Decide(["P"], [new(PipeAction.Clean, 0, 1)]) },
        { "9 is not an action", builder => builder.Decide(["P"], [new((PipeAction)9, 0.1, 1)]) },
        { "no design can keep MinPressure at NaN", builder => builder.AddLimit(new(LimitKind.MinPressure, double.NaN)) },
        { "Supply is no limit", builder => builder.AddLimit(new(LimitKind.Supply, 1)) },
        { "'R' is not a junction", builder => builder.AddLimit(new(LimitKind.MinPressure, 1) { At = ["R"] }) },
        { "no open link reaches the demand at 'B'", builder => builder.AddLoad(new("burst") { ClosedLinks = ["Q"] }) },
        { "the node ID 'A' is empty or taken", builder => builder.AddJunction("A", 0, 0) },
        { "ends at 'Z'", builder => builder.AddPipe("S", "A", "Z", 1, 1, 1) },
    };

    [Fact]
    public void A_parallel_pipe_shares_the_flow_as_hazen_williams_says()
    {
        Problem problem = Line().Decide(["P"], [PipeOption.Keep, new(PipeAction.Parallel, 0.15, 7) { Roughness = 150 }]).Build();
        Solution doubled = problem.Evaluate([1]);
        Assert.Equal(["P", "Q", "P_new"], problem.Network.Links.Select(link => link.Id));
        Assert.Equal((7000, 0.008, 0.012), (doubled.Cost, Math.Round(doubled.Flows[0], 12), Math.Round(doubled.Flows[2], 12)));
        Assert.Equal(50 - 10.66683 * 1000 * Math.Pow(0.008 / 100, 1.852) / Math.Pow(0.15, 4.871), doubled.Heads[1]!.Value, 1e-5);
    }

    [Fact]
    public void Code_and_a_file_pose_the_same_problem()
    {
        using var town = new Town();
        Problem file = town.Load("\"minPressure\": 25, \"taper\": true, \"loads\": [{ \"name\": \"peak\", \"multiplier\": 1.2, \"minPressure\": 20 }]");
        var builder = ProblemBuilder.FromModel(town.Files["town.inp"]);
        Problem code = builder.Decide(builder.Network.Links.Select(link => link.Id), file.Decisions[0].Options)
            .AddLimit(new(LimitKind.MinPressure, 25)).AddLimit(new(LimitKind.Taper, 0))
            .AddLoad(new("peak") { Multiplier = 1.2, Limits = [new(LimitKind.MinPressure, 20)] })
            .Build();
        Assert.Equal(Fingerprint.Of(file), Fingerprint.Of(code));
        Assert.NotEqual(Fingerprint.Of(file), Fingerprint.Of(builder.AddLoad(new("other")).Build()));
    }

    [Theory]
    [MemberData(nameof(Faults))]
    public void What_does_not_fit_is_an_argument_exception(string cause, Func<ProblemBuilder, ProblemBuilder> fault) =>
        Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(() => fault(Line()).Build()).Message);
}
