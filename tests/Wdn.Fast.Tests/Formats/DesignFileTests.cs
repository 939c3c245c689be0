namespace Wdn.Fast.Tests;

public class DesignFileTests
{
    private const string Model = "[JUNCTIONS]\nJ 0 1\n[RESERVOIRS]\nR 50\n[PIPES]\nP R J 100 100 100\nQ R J 100 100 100\n[OPTIONS]\nUnits LPS";

    [Theory]
    [InlineData("", 1000), InlineData("1000", 1000), InlineData("2500", 2500)]
    public void The_cost_of_a_row_tells_apart_products_that_have_the_same_bore(string cost, double expected)
    {
        using var scratch = new Scratch();
        PipeOption[] options = [new(PipeAction.Lay, 0.1, 25) { Label = "PN16" }, new(PipeAction.Lay, 0.1, 10) { Label = "PN6" }];
        Problem problem = ProblemBuilder.FromModel(scratch.Write("m.inp", Model)).Decide(["P"], options).Build();

        byte[] design = problem.ReadDesign(scratch.Write("pipes.csv", $"pipe,diameter,cost\nP,100,{cost}"));

        Assert.Equal(expected, problem.Evaluate(design).Cost);
    }

    [Fact]
    public void The_diameter_of_a_parallel_pipe_that_the_model_draws_overrules_the_list_of_work()
    {
        using var scratch = new Scratch();
        scratch.Write("m.inp", Model);
        Problem problem = Problem.Load(scratch.Write("p.json", """
            { "network": "m.inp", "minPressure": 10, "sizes": [{ "diameter": 100, "cost": 10 }, { "diameter": 150, "cost": 20 }],
              "groups": [{ "pipes": "P", "work": ["keep", "parallel"], "beside": { "P": "Q" } }] }
            """));

        byte[] design = problem.ReadDesign(scratch.Write("d.json", """
            { "diameters": { "P": 100, "Q": 150 }, "work": [{ "pipe": "Q", "beside": "P", "action": "parallel", "diameter": 100 }] }
            """));

        Assert.Equal(2000, problem.Evaluate(design).Cost);
    }
}
