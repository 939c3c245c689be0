namespace Wdn.Fast.Tests;

public class SpreadsheetTests
{
    [Theory]
    [InlineData("diameter,cost\n101.6,27.5\n304.8,1092.25")]
    [InlineData("Price list 2026;;\n;;\nItem;Unit cost;Diameter (mm)\nA;27,50 €;101,6\n\nB;1.092,25 €;304,8\n;;")]
    [InlineData("sep=;\nDN;Prix (€/m)\n304,8;1 092,25\n101,6;27,5")]
    [InlineData("\"Size\",\"Price per m\",\"Note\"\n101.6 mm,$27.50,\"PE, blue\"\n304.8 mm,\"$1,092.25\",")]
    [InlineData("Diameter (in)\tCost ($/ft)\n4\t8.382\n12\t332.9178")]
    [InlineData("Diameter (in),Cost ($/100 ft)\n4,838.2\n12,33291.78")]
    [InlineData("Diameter;Cost\nin;CHF/m\n4;27.5\n12;1'092.25")]
    [InlineData("diameter_m,cost\n0.1016,27.5\n0.3048,1092.25\nPrices exclude tax,")]
    [InlineData("Diameter,Cost\n4\",27.5\n12\",1092.25")]
    [InlineData("Diameter,Cost,Description\n101.6,27.5,PVC 4\" pipe\n304.8,1092.25,PVC 12\" pipe")]
    [InlineData("Diameter,Description,Cost\n\"4\"\"\",\"two\nlines, \"\"quoted\"\"\",27.5\n304.8,x,1092.25")]
    public void A_price_list_may_come_from_any_spreadsheet(string csv) =>
        Assert.Equal([(0.1016, 27.5), (0.3048, 1092.25)], Load(csv).Sizes.Select(size => (Math.Round(size.Diameter, 9), Math.Round(size.CostPerMetre, 9))));

    [Theory]
    [InlineData("diameter;cost\n100;1,250\n200;2,500", "sizes.csv:2: cost '1,250' is ambiguous", "sizes.csv:3:")]
    [InlineData("diameter,cost\n100,27,5", "sizes.csv:2: the row has more cells than the header")]
    [InlineData("diameter,cost\n100,5\n100,6\n-5,1\n200,n/a", "sizes.csv:3: diameter '100' is also listed on line 2", "sizes.csv:4: diameter '-5' cannot be negative", "sizes.csv:5: cost 'n/a' is not a number")]
    [InlineData("diameter,price 2025,price 2026\n100,5,6", "sizes.csv:1: the cost could be column 'price 2025' or 'price 2026'")]
    [InlineData("diameter,cost\n100,12k", "sizes.csv:2: cost '12k' has the unknown unit")]
    [InlineData("100,5\n200,6", "sizes.csv:1: no header row")]
    [InlineData("diameter,Cost ($/tonne)\n100,5", "sizes.csv:2: cost '5' is for a weight")]
    [InlineData("diameter,Cost (k€/km)\n100,5", "sizes.csv:2: cost '5' has the unknown unit")]
    [InlineData("Diameter (yards),cost\n100,5", "sizes.csv:2: diameter '100' has the unknown unit 'yards'")]
    public void Doubtful_values_are_refused_with_their_line(string csv, params string[] errors)
    {
        string message = Assert.Throws<InputException>(() => Load(csv)).Message;
        Assert.All(errors, error => Assert.Contains(error, message));
    }

    [Theory]
    [InlineData("diameter,cost\n4,1\n12,2", "inches"), InlineData("diameter,cost\n0.1,1\n0.3,2", "metres")]
    public void A_catalogue_in_the_wrong_unit_is_pointed_out(string csv, string unit) => Assert.Contains($"If they are {unit}", Assert.Single(Load(csv).Warnings));

    [Theory]
    [InlineData("Min pressure (barg)"), InlineData("Min pressure/bar"), InlineData("MinPressureBar"), InlineData("Required pressure [bar]")]
    public void A_pressure_header_may_name_its_unit_in_any_way(string header) => Assert.Equal(25.506, LoadLimits($"Node,{header}\nA,2.5").Limits[0].Minimum, 1e-3);

    [Fact]
    public void Other_columns_are_not_taken_for_limits()
    {
        Problem problem = LoadLimits("Node,Min pressure,Max day demand (L/s),Min head (m)\nA,21,35,50");
        Assert.Equal(new(21, double.PositiveInfinity), problem.Limits[0]);
        Assert.Contains("column 'Min head (m)' is not read", Assert.Single(problem.Warnings));
        Assert.Contains("unknown unit 'kg/cm2'", Assert.Throws<InputException>(() => LoadLimits("Node,Min pressure (kg/cm2)\nA,2")).Message);
    }

    [Fact]
    public void Node_limits_take_their_units_from_header_or_cell()
    {
        IReadOnlyList<PressureLimits> limits = LoadLimits("Limits\nMax. pressure (bar);Junction ID;Zone;Min pressure (m)\n8;A;x;25,5\n;B;y;100 ft\n").Limits;
        Assert.Equal([25.5, 30.48, 20], limits.Take(3).Select(limit => Math.Round(limit.Minimum, 9)));
        Assert.Equal(81.62, limits[0].Maximum, 0.01);
        Assert.Equal(double.PositiveInfinity, limits[1].Maximum);
    }

    private static Problem LoadLimits(string csv)
    {
        using var scratch = new Scratch();
        scratch.Write("nodes.csv", csv);
        scratch.Write("model.inp", Models.Clean);
        return Problem.Load(scratch.Write("p.json", """{"network": "model.inp", "sizes": [{"diameter": 100, "cost": 1}], "minPressure": 20, "nodes": "nodes.csv"}"""));
    }

    private static Problem Load(string csv)
    {
        using var scratch = new Scratch();
        return Problem.FromModel(Repo.Input("clean.inp"), scratch.Write("sizes.csv", csv), "20");
    }
}
