using System.Text.Json;

namespace Wdn.Fast.Tests;

public class KeyedTableTests
{
    private static Tool Fire(string table, params string[] more) =>
        Tool.Run(["fire", Repo.Example("town.inp"), "--fire-pressure", "14", "--hydrant-flows", table, .. more, "--json"]);

    private static Tool FireWith(string csv)
    {
        using var scratch = new Scratch();
        return Fire(scratch.Write("h.csv", csv));
    }

    private static JsonElement School(Tool call) => call.Json.GetProperty("hydrants").GetProperty("School");

    [Theory]
    [InlineData("available-and-required", 32, "flow from 'Required (L/s)'; not read: 'Available flow (L/s)'")]
    [InlineData("hydrant-header", 25, "node from 'Hydrant'"), InlineData("thousands-in-gpm", 94.636, "flow from 'flow (gpm)'")]
    [InlineData("pressure-column", 32, "pressure from 'Min pressure (m)'")]
    public void A_note_names_the_columns_that_are_taken(string name, double flow, string note)
    {
        Tool call = Fire(Repo.Input($"tables/{name}.csv"));
        Assert.Equal(flow, School(call).Number("flow"), 0.001);
        Assert.Contains(note, call.Error);
    }

    [Theory]
    [InlineData("Nudo;Caudal de incendio (l/s);Presión mínima (mca)\nSchool;25;45\nTotal;25;")]
    [InlineData("Nó;Vazão (m³/h);Pressão mínima (m.c.a.)\nSchool;90;45")]
    [InlineData("Nœud;Débit disponible (l/s);Débit requis (l/s);Pression minimale (mCE)\nSchool;9;25;45")]
    [InlineData("Knoten;Löschwasserbedarf (m³/h);Mindestdruck (m)\nSchool;90;45\nSumme;90;")]
    [InlineData("Idrante;Portata richiesta;Pressione minima\n;l/s;m\nSchool;25;45")]
    [InlineData("Узел;Расход, л/с;Минимальный напор, м\nSchool;25;45\nИтого;25;")]
    [InlineData("节点编号,消防流量（L/s）,最小压力（米）\nSchool,25,45")]
    public void Headers_may_be_in_the_languages_of_epanets_users(string csv)
    {
        Tool call = FireWith(csv);
        Assert.True(call.Status == 1, call.Error);
        Assert.Equal(25, School(call).Number("flow"), 0.001);
        Assert.Equal(45, School(call).Number("neededAtHydrant"));
    }

    [Theory]
    [InlineData("Node,Fire flow,Required flow\nSchool,9,32", "the flow could be column 'Fire flow' or 'Required flow'")]
    [InlineData("Node,Available flow\nSchool,9", "no header row")]
    [InlineData("Node;Flow (l/min)\nSchool;1.500", "is ambiguous")]
    public void What_is_ambiguous_is_refused(string csv, string cause)
    {
        Tool call = FireWith(csv);
        Assert.Equal(2, call.Status);
        Assert.Contains(cause, call.Error);
    }

    [Fact]
    public void A_hydrants_own_pressure_holds_there_and_not_at_the_other_customers()
    {
        // That fire leaves 34.56 m at the school, and 26.53 m on the hill.
        Assert.Equal(0, FireWith("node,flow,pressure\nSchool,32,34").Status);
        Assert.Equal(1, FireWith("node,flow,pressure\nSchool,32,35").Status);

        using var scratch = new Scratch();
        JsonElement sized = Tool.Succeed(
            "solve", Repo.Example("town.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "20", "--fire-pressure", "14",
            "--hydrant-flows", scratch.Write("h.csv", "node,flow,pressure\nSchool,32,34"), "--max-evaluations", "2000");
        Assert.InRange(sized.GetProperty("fires").GetProperty("hydrants").GetProperty("School").Number("residual"), 34, 34.6);
    }

    [Fact]
    public void A_note_says_that_only_the_tables_junctions_are_hydrants() =>
        Assert.Contains("--hydrants all adds", Fire(Repo.Input("tables/one-hydrant.csv"), "--fire-flow", "16").Error);

    [Fact]
    public void A_junction_may_be_called_total()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", File.ReadAllText(Repo.Example("town.inp")).Replace("School", "Total"));
        JsonElement result = Tool.Succeed("fire", model, "--fire-pressure", "14", "--hydrant-flows", scratch.Write("h.csv", "node,flow\nTotal,9\nMill,9\nSum,18"));
        Assert.Equal(["Mill", "Total"], result.GetProperty("hydrants").EnumerateObject().Select(hydrant => hydrant.Name).Order());
    }

    [Theory]
    [InlineData("1.500 l/min", null), InlineData("1,500 l/min", null), InlineData("1500 l/min", 25.0), InlineData("1,500 gpm", 94.636)]
    [InlineData("25.125", 25.125), InlineData("25.125 L/s", 25.125), InlineData("90 m³/h", 25.0)]
    public void An_option_with_a_unit_is_read_as_a_table_is(string text, double? flow)
    {
        Tool call = Tool.Run("fire", Repo.Example("town.inp"), "--fire-pressure", "1.375 bar", "--fire-flow", text, "--json");
        Assert.Equal(flow, call.Error.Contains("is ambiguous") ? null : Math.Round(School(call).Number("flow"), 3), EqualityComparer<double?>.Create((a, b) => a == b || Math.Abs(a - b ?? 1) < 0.002));
    }
}
