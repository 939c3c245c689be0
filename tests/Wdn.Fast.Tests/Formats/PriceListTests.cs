using System.Text;
using System.Text.Json;
using Wdn.Fast.Formats.Prices;
using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Tests;

public class PriceListTests
{
    private static string[] Solve(string list, params string[] more) =>
        ["solve", Repo.Example("town.inp"), "--sizes", list, "--min-pressure", "25", "--max-evaluations", "20000", "--threads", "1", .. more];

    private static Tool Solve(Scratch scratch, string csv, params string[] more) => Tool.Run([.. Solve(scratch.Write("list.csv", csv), more), "--json"]);

    [Theory]
    [InlineData("nominal-and-id", 349_759, "PE100 110 PN10", "bore from 'ID (mm)'")]
    [InlineData("outside-and-wall", 372_171, "PE100 110 SDR17", "'Outside diameter (mm)' less twice 'Wall thickness (mm)'")]
    [InlineData("roughness", 336_610, "lay 150 mm", "roughness from 'Roughness'")]
    [InlineData("two-materials", 296_850, "PVC 150", "material from 'Material'")]
    [InlineData("supply-laying-total", 930_900, "£930,900", "cost from 'Total (£/m)'")]
    [InlineData("priced-per-six-metres", 313_580, "313,580", "per from 'Unit'")]
    [InlineData("price-on-request", 313_580, "313,580", "price-on-request.csv:8: size '400' has no price")]
    [InlineData("two-pressure-classes", 372_171, "PE100 110 PN10", "must be within its class")]
    [InlineData("german", 372_171, "lay PE100 110:", "bore from 'Innendurchmesser (mm)'")]
    public void A_suppliers_list_gives_the_right_cost_and_says_how_it_was_read(string name, double cost, string shown, string said)
    {
        Tool call = Tool.Run(Solve(Repo.Input($"prices/{name}.csv")));
        Assert.Matches($"Feasible design at cost [€£]?{cost:N0}", call.Output);
        Assert.Contains(shown, call.Output);
        Assert.Contains(said, call.Error);
    }

    [Theory]
    [InlineData("two-pressure-classes", "--class", "pn 16", "PN16"), InlineData("two-pressure-classes", "--class", "16", "PN16")]
    [InlineData("two-materials", "--material", "ductile iron", "Ductile iron")]
    public void One_class_or_material_can_be_chosen(string name, string option, string value, string label)
    {
        JsonElement result = Tool.Succeed(Solve(Repo.Input($"prices/{name}.csv"), option, value));
        Assert.All(result.Items("work"), pipe => Assert.Contains(label, pipe.Text("size")));
        Assert.Empty(result.Items("warnings"));
        Assert.Contains($"there are", Tool.Run(Solve(Repo.Input($"prices/{name}.csv"), option, "gold")).Error);
    }

    [Fact]
    public void A_range_goes_by_the_nominal_size()
    {
        JsonElement result = Tool.Succeed(Solve(Repo.Input("prices/german.csv"), "--min-diameter", "160", "--max-diameter", "315"));
        Assert.Equal((141, 277.6), (result.Items("work").Min(pipe => pipe.Number("diameter")), result.Items("work").Max(pipe => pipe.Number("diameter"))));
    }

    [Theory]
    [InlineData("DN,Wall,Cost\n315,15,10", "could be the bore or the outside", "outside=DN", 285, 10)]
    [InlineData("Diameter,SDR,Cost\n340,17,10", "could be the bore or the outside", "outside=Diameter", 300, 10)]
    [InlineData("Diameter,Supply price,Laying\n300,10,25", "with the work of laying", "cost=Supply price+Laying", 300, 35)]
    [InlineData("Diameter,Price,Total\n300,10,12", "the cost could be", "cost=Total", 300, 12)]
    [InlineData("Diameter,Length (m),Price\n300,5,50", "a pipe of the length", "per=Length (m)", 300, 10)]
    [InlineData("Diameter,k (mm),Cost\n300,0.1,10", "another formula", "roughness=none", 300, 10)]
    public void What_is_ambiguous_is_refused_with_the_option_that_settles_it(string csv, string cause, string setting, double bore, double perMetre)
    {
        using var scratch = new Scratch();
        Tool refused = Solve(scratch, csv);
        Assert.Equal(2, refused.Status);
        Assert.Matches($@"list\.csv:[12]: .*{cause}", refused.Error);
        Assert.Contains($"--column \"{setting}\"", refused.Error);

        JsonElement settled = Solve(scratch, csv, "--column", setting).Json;
        Assert.Equal((bore, perMetre * 6690), (settled.GetProperty("diameters").Number("P1"), settled.Number("cost")));
    }

    [Theory]
    [InlineData("ID,Diameter,Cost\n1,300,10", 300, 10)]
    [InlineData("OD,ID,Cost\n315,280,10", 280, 10)]
    [InlineData("Diameter,Length (m),Price per m\n300,6,10", 300, 10)]
    [InlineData("Diameter,Unit,Length (m),Price\n300,each,6,60", 300, 10)]
    [InlineData("Diameter,Length,Price each\n300,20 ft,60.96", 300, 10)]
    [InlineData("Diameter,Price per 6 m length\n300,60", 300, 10)]
    [InlineData("Size,Unit,Cost\n12,in,10", 304.8, 10)]
    [InlineData("Diameter,Price,Quantity,Total\n300,10,4,40", 300, 10)]
    [InlineData("Size,Price per tonne,Weight (kg/m)\n300,2000,5", 300, 10)]
    [InlineData("Size,Price per m\n12-1/2\",10", 317.5, 10), InlineData("Size (in),Price per m\n12½,10", 317.5, 10)]
    [InlineData("Size;Price\nØ315×18,5 mm;10", 278, 10)]
    [InlineData("Description,Price per m\nPE100 SDR17 340mm blue,10", 300, 10), InlineData("Description,Price per m\nDuctile iron DN300 K9,10", 300, 10)]
    [InlineData("Diameter,Cost\n300,10\nSubtotal,10\nTOTAL (incl. 20% VAT),12", 300, 10)]
    [InlineData("Diámetro nominal;Diámetro interior (mm);Precio unitario (€/m)\n315;277,6;10", 277.6, 10)]
    [InlineData("Diametro externo (mm);Espessura (mm);Unidade;Preço unitário\n315;18,5;metro;10", 278, 10)]
    [InlineData("Diamètre extérieur;Épaisseur;Prix HT (€/ml)\n315;18,5;10", 278, 10)]
    [InlineData("Außendurchmesser;Wandstärke;Preis je 6 m\n315;18,5;60", 278, 10)]
    [InlineData("Diametro esterno;Spessore;Prezzo al metro\n315;18,5;10", 278, 10)]
    [InlineData("Наружный диаметр, мм;Толщина стенки, мм;Цена, руб./п.м.\n315;18,5;10\nИтого;;10", 278, 10)]
    [InlineData("公称外径（mm）,壁厚（毫米）,单价（元/米）\n315,18.5,10\n合计,,10", 278, 10)]
    [InlineData("Diameter,Material cost,Labour cost,Total cost\n300,4,6,10", 300, 10)]
    [InlineData("Nominal size (in),Inside diameter (in),$/LF\n12,11.5,3.048", 292.1, 10)]
    public void What_can_mean_only_one_thing_is_read(string csv, double bore, double perMetre)
    {
        using var scratch = new Scratch();
        Tool call = Solve(scratch, csv);
        Assert.True(call.Status == 0, call.Error);
        Assert.Equal((bore, perMetre * 6690), (call.Json.GetProperty("diameters").Number("P1"), call.Json.Number("cost")));
    }

    [Theory]
    [InlineData("Diameter,Cost\n200,€5\n300,£10", "list.csv:3: this price is in 'GBP', but that at")]
    [InlineData("Diameter,Cost,Currency\n200,5,usd\n300,10,CAD", "list.csv:3: this price is in 'CAD'")]
    [InlineData("Diameter,Roughness,Cost\n300,0.05,10", "list.csv:2: roughness '0.05' does not suit the model, which needs a Hazen-Williams C")]
    [InlineData("OD,Wall,Cost\n300,150,10", "list.csv:2: outside diameter '300' needs a wall")]
    [InlineData("OD,Wall,Cost\n300,,10", "list.csv:2: outside diameter '300' needs a wall")]
    public void Faulty_rows_are_refused_with_their_line(string csv, string error)
    {
        using var scratch = new Scratch();
        Assert.Contains(error, Solve(scratch, csv).Error);
    }

    [Theory]
    [InlineData("portuguese-bore.csv", 6, 79.2, 22), InlineData("total-row.xlsx", 8, 55.588, 42.1), InlineData("outside-x-wall.csv", 6, 79.4, 47)]
    [InlineData("inch-fractions.csv", 7, 63.5, 18 / 0.3048), InlineData("size-in-description.csv", 5, 101.6, 28 / 0.3048), InlineData("running-metre.csv", 6, 80, 880)]
    [InlineData("class-per-column.csv", 12, 73.6, 66), InlineData("per-kg.csv", 6, 80, 161)]
    public void Other_layouts_are_read(string name, int sizes, double smallest, double price)
    {
        IReadOnlyList<PipeOption> options = Problem.FromModel(Repo.Example("town.inp"), Repo.Input($"prices/{name}"), "25").Decisions[0].Options;
        Assert.Equal((sizes, smallest, Math.Round(price, 6)), (options.Count, Math.Round(1000 * options[0].Diameter, 6), Math.Round(options[0].CostPerMetre, 6)));
    }

    [Fact]
    public void Naming_one_classs_price_takes_that_classs_wall()
    {
        JsonElement result = Tool.Succeed(Solve(Repo.Input("prices/class-per-column.csv"), "--column", "cost=PN16 price per m", "--min-diameter", "315"));
        Assert.Equal((257.8, 595 * 6690), (result.GetProperty("diameters").Number("P1"), result.Number("cost")));
    }

    [Theory]
    [InlineData("Outside diameter,Cost\n315,10", "gives no bore"), InlineData("Material,DN,Cost\nPE100,315,10", "is its outside diameter")]
    [InlineData("Description,Cost\n315mm HDPE pipe,10", "is its outside diameter"), InlineData("Diameter,Unit,Price\n300,each,50", "which is no length")]
    [InlineData("Diameter,Unit,Rate\n300,Kg,140", "is for a weight"), InlineData("Diameter,Price (€/pallet)\n300,140", "unknown unit")]
    [InlineData("Diameter;Preço (R$/barra)\n300;140", "which is no length"), InlineData("Size,Cost\n110 x 6,5\n160 x 6,9", "is not a number")]
    [InlineData("Size,Cost\n2 1/2,5", "only inches have")]
    public void What_no_option_can_settle_is_refused_without_a_hint(string csv, string cause)
    {
        using var scratch = new Scratch();
        Tool refused = Solve(scratch, csv);
        Assert.Equal(2, refused.Status);
        Assert.Contains(cause, refused.Error);
        Assert.DoesNotContain("--column", refused.Error);
    }

    [Theory]
    [InlineData(1251, "Ду;Внутренний диаметр;Цена\n315;277,6;10"), InlineData(936, "DN,内径,单价\n315,277.6,10"), InlineData(1252, "DN;Diâmetro interno;Preço\n315;277,6;10")]
    public void A_list_may_be_in_the_code_page_of_its_language(int codePage, string csv)
    {
        using var scratch = new Scratch();
        string list = scratch.Write("list.csv", CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes(csv));
        Assert.Equal(0.2776, Problem.FromModel(Repo.Example("town.inp"), list, "25").Decisions[0].Options[0].Diameter, 9);
    }

    [Theory, InlineData(1), InlineData(1000)]
    public void A_list_past_the_limit_is_refused_before_its_cells_are_read(int beyond)
    {
        using var scratch = new Scratch();
        Tool refused = Solve(scratch, "diameter,cost\n" + string.Concat(Enumerable.Repeat("x,y\n\n", PriceList.MaxRows + beyond)));
        Assert.Contains("more than the limit of 100000 rows", refused.Error);
    }

    [Fact]
    public void Bores_that_look_like_outside_sizes_are_warned_of()
    {
        using var scratch = new Scratch();
        const string Csv = "Diameter,Cost\n110,1\n160,2\n315,3";
        Assert.Contains("look like the outside diameters", Solve(scratch, Csv).Error);
        Assert.Equal("", Solve(scratch, Csv, "--column", "bore=Diameter").Error);
    }

    [Fact]
    public void A_workbook_is_read_like_its_export()
    {
        using var scratch = new Scratch();
        object?[][] pe = [["Prices 2026"], [], ["Material", "DN", "ID (mm)", "Price (€/m)"], ["PE100", 250, 220.4, 88.125], [null, 315, "277,6", 135], ["Ex works"]];
        object?[][] iron = [["Diameter", "Cost"], [300, 150]];
        string one = scratch.Write("one.xlsx", Workbook.Of(("Cover", [["Dear customer"]], null), ("PE", pe, "A4:A5")));
        Assert.Equal(
            [(0.2204, 88.125, "PE100 250"), (0.2776, 135, "PE100 315")],
            Problem.FromModel(Repo.Example("town.inp"), one, "25").Decisions[0].Options.Select(option => (Math.Round(option.Diameter, 9), option.CostPerMetre, option.Label)));

        string two = scratch.Write("two.xlsx", Workbook.Of(("PE", pe, "A4:A5"), ("Iron", iron, null)));
        Assert.Contains("the sheets 'PE', 'Iron' each have such a table; choose one with --sheet", Tool.Run(Solve(two)).Error);
        Assert.Equal(150 * 6690, Tool.Succeed(Solve(two, "--sheet", "iron")).Number("cost"));
        Assert.Contains("has no sheet 'Steel'", Tool.Run(Solve(two, "--sheet", "Steel")).Error);
    }

    [Fact]
    public void A_damaged_or_swollen_workbook_is_refused()
    {
        using var scratch = new Scratch();
        byte[] whole = Workbook.Of(("PE", [["Diameter", "Cost"], [300, "x"]], null));
        Assert.Contains("a.xlsx:2: cost 'x' is not a number", Tool.Run(Solve(scratch.Write("a.xlsx", whole))).Error);
        Assert.Contains("cannot be read as an Excel workbook", Tool.Run(Solve(scratch.Write("b.xlsx", whole[..200]))).Error);
        byte[] swollen = Workbook.Of(("PE", [[new string('x', WorkbookSheets.MaxUnpackedBytes)]], null));
        Assert.Contains("more than the limit of 64 MB", Tool.Run(Solve(scratch.Write("c.xlsx", swollen))).Error);
    }
}
