using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Wdn.Fast.Results.Text;

namespace Wdn.Fast.Tests;

public class ReportWordingTests
{
    [Theory]
    [InlineData("EUR", "€1,234.60"), InlineData("$", "$1,234.60"), InlineData("R$", "R$1,234.60"), InlineData("CHF", "1,234.60 CHF")]
    [InlineData("JPY", "1,235 JPY"), InlineData("₽", "1,234.60 ₽"), InlineData(null, "1,234.60")]
    public void Money_is_written_as_its_currency_is(string? currency, string text) => Assert.Equal(text, Show.Money(1234.6, currency));

    [Fact]
    public void The_map_names_the_size_to_order_and_only_real_pipes_are_counted()
    {
        string page = Report("solve", "--sizes", Repo.Example("supplier.csv"), "--min-pressure", "34", "--existing", "--max-velocity", "3", "--max-evaluations", "2000");
        string legend = Regex.Match(page, "<div class=\"legend\"><b>Size.*?</div>").Value;
        Assert.Contains("PE100 250 PN10", legend);
        Assert.DoesNotContain("220.4", legend);
        Assert.Contains("· PE100 250 PN10</text>", page);
        Assert.Contains("3 m/s in 9 pipes", page);
    }

    [Fact]
    public void A_red_banner_says_what_failed() => Assert.Matches(
        @"class=""bad"">The design is not feasible: node Hill has \d+\.\d\d m against a minimum pressure of 45\.00, and \d other limits? (is|are) missed too\.<",
        Report("evaluate", "--min-pressure", "45"));

    private static string Report(string command, params string[] options)
    {
        using var scratch = new Scratch();
        Tool.Run([command, Repo.Example("town.inp"), .. options, "--out", scratch["out"]]);
        return WebUtility.HtmlDecode(File.ReadAllText(scratch["out/report.html"]));
    }

    [Fact]
    public void Limits_are_shown_in_the_units_that_they_were_given_in()
    {
        string page = Report("evaluate", "--min-pressure", "4 bar", "--max-velocity", "10 ft/s", "--fire-flow", "250 gpm", "--fire-pressure", "20 psi");
        Assert.Matches(@"node Hill has 3\.\d\d bar against a minimum pressure of 4\.00", page);
        Assert.All(["4 bar (40.81 m) at 7 junctions", "10 ft/s (3.05 m/s) in 9 pipes", "250 gpm (15.77 L/s) at each", "At least 20 psi (14.07 m)"], text => Assert.Contains(text, page));
        Assert.Matches(@"<td>20\.000</td><td>[\d.]+</td><td>[\d.]+</td><td class=""words"">psi</td>", Regex.Replace(page, " data-label=\"[^\"]*\"", ""));
    }

    [Fact]
    public void The_report_sets_the_design_beside_the_model_as_it_is()
    {
        using var scratch = new Scratch();
        string[] loads = [Repo.Example("valley.inp"), "--fire-flow", "16", "--fire-pressure", "14"];
        string[] day = ["--period", "24", "--min-pressure", "25", "--min-pressure-at", "demand"];
        JsonElement own = Tool.Succeed(["evaluate", .. loads, .. day]).GetProperty("period");
        JsonElement design = Tool.Succeed(["solve", .. loads, .. day, "--sizes", Repo.Example("prices.csv"), "--max-evaluations", "1000", "--out", scratch.Folder]).GetProperty("period");
        string page = File.ReadAllText(scratch["report.html"]);
        void AssertRow(string measure, double before, double after, double tolerance)
        {
            Match row = Regex.Match(page, $@">{measure}[^<]*</td><td>([\d,.]+\d)[^<]*</td><td>([\d,.]+\d)");
            Assert.Equal(before, double.Parse(row.Groups[1].Value), tolerance);
            Assert.Equal(after, double.Parse(row.Groups[2].Value), tolerance);
        }

        double LeastFlow(string model) =>
            Tool.Succeed(["fire", model, .. loads[1..]]).GetProperty("hydrants").EnumerateObject().Min(hydrant => hydrant.Value.Number("available"));
        double LowestPressure(string model) =>
            Tool.Succeed(["evaluate", model, .. day]).Items("limits").Where(limit => limit.Text("kind") == "minPressure").Min(limit => limit.Number("value"));

        AssertRow("Lowest pressure at a customer", LowestPressure(loads[0]), LowestPressure(scratch["design.inp"]), 0.006);
        AssertRow("Least available fire flow", LeastFlow(loads[0]), LeastFlow(scratch["design.inp"]), 0.06);
        AssertRow("Pumping in the period", own.GetProperty("energy").Number("kilowattHours"), design.GetProperty("energy").Number("kilowattHours"), 0.6);
        AssertRow("Tank Tower", own.GetProperty("tanks").GetProperty("Tower").Number("lowest"), design.GetProperty("tanks").GetProperty("Tower").Number("lowest"), 0.006);
        Assert.Contains("<h3>Highest velocity in each pipe</h3>", page);
        Assert.DoesNotContain("Before and after", Report("evaluate", "--min-pressure", "25"));
    }

    [Fact]
    public void Before_and_after_shows_a_customer_whom_only_the_design_reaches_and_the_pressure_in_a_fire()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", "[JUNCTIONS]\nA 0 1\nB 0 1\n[RESERVOIRS]\nR 50\n[PIPES]\nP R A 100 300 130\nQ A B 100 100 130 0 Closed\n[OPTIONS]\nUnits LPS");
        string[] limits = ["--min-pressure", "25", "--fire-flow", "5", "--fire-pressure", "14", "--job-cost", "1200"];
        Tool.Succeed(["solve", model, "--sizes", Repo.Example("prices.csv"), "--open", .. limits, "--out", scratch["out"]]);
        string page = File.ReadAllText(scratch["out/report.html"]);

        Assert.Contains("Customers without supply</td><td>1</td><td>0<", page);
        Assert.Matches(@"Lowest pressure in a fire \(m\)</td><td>[^<]*</td><td>\d\d\.\d\d \(B\)", page);
        Assert.Contains("1,200 for each pipe that is worked on", page);
    }
}
