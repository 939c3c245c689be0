using System.Text.Json;
using System.Text.RegularExpressions;
using Wdn.Fast.Reference;

namespace Wdn.Fast.Tests;

/// <summary>The figures for the rising main are those of EPANET 2.3.5's own energy report.</summary>
public class EnergyTests
{
    private const double ThirtyYearsAtFourPercent = 17.292033;

    private static readonly string RisingMain = Repo.Input("period/rising-main.inp");
    private static readonly string[] Sizing = ["--sizes", Repo.Example("prices.csv"), "--min-pressure", "20", "--min-pressure-at", "demand"];
    private static readonly string[] Life = ["--life", "30", "--discount", "4"];

    [Fact]
    public void Each_pump_has_epanets_energy_with_its_curve_speed_price_and_tariff()
    {
        JsonElement energy = Energy(Tool.Succeed("evaluate", RisingMain, "--period", "24"));
        JsonElement duty = energy.GetProperty("pumps").GetProperty("Duty"), assist = energy.GetProperty("pumps").GetProperty("Assist");
        Assert.Equal(631.023, energy.Number("kilowattHours"), 0.01);
        Assert.Equal(124.307 + 10.882, energy.Number("cost"), 0.01);
        Assert.Equal(98.189, duty.Number("cost"), 0.01);
        Assert.Equal(26.118, assist.Number("cost"), 0.01);
        Assert.Equal(0.622338 * 24, duty.Number("hours"), 0.001);
        Assert.Equal((2, 0), (duty.Number("starts"), assist.Number("starts")));
    }

    [SharedTheory]
    [InlineData("Net1", 1333.23), InlineData("Net3", 3003.03), InlineData("CTown", 4111.27), InlineData("van_zyl", 4611.34), InlineData("ky4", 3023.44)]
    public void A_public_models_day_takes_the_energy_that_epanet_reports(string name, double kilowattHours) => Assert.Equal(
        kilowattHours, Energy(Tool.Succeed("evaluate", Path.Combine(Repo.Shared, "models", $"{name}.inp"), "--period", "24")).Number("kilowattHours"), 1e-4 * kilowattHours);

    [Fact]
    public void A_given_price_takes_the_place_of_every_price_and_tariff()
    {
        JsonElement energy = Energy(Tool.Succeed("evaluate", RisingMain, "--period", "24", "--energy-price", "0.15"));
        Assert.Equal(0.15 * 631.023 + 10.882, energy.Number("cost"), 0.01);
    }

    /// <summary>Of all 1,296 designs, run in EPANET, this one costs the least over its life. The cheapest pipes alone cost 216,400.</summary>
    [Theory]
    [InlineData(1), InlineData(2), InlineData(3), InlineData(4), InlineData(5)]
    public void The_search_finds_the_least_cost_over_the_life(int seed)
    {
        JsonElement result = Tool.Succeed(["solve", RisingMain, .. Sizing, "--period", "24", .. Life, "--seed", $"{seed}", "--max-evaluations", "2000"]);
        Assert.Equal(1_000_198.66, result.Number("cost"), 1.0);
        Assert.Equal(312_900, result.Number("capitalCost"));
        Assert.Equal(Energy(result).Number("cost") * 365 * ThirtyYearsAtFourPercent, result.Number("energyCost"), 0.1);
        Assert.Equal(631.023, Energy(result).GetProperty("own").Number("kilowattHours"), 0.01);
    }

    [Fact]
    public void The_reports_tables_of_pipes_add_up_to_the_pipes_alone()
    {
        using var scratch = new Scratch();
        Tool.Succeed(["solve", RisingMain, .. Sizing, "--period", "24", .. Life, "--max-evaluations", "2000", "--out", scratch["out"]]);
        Assert.Equal(2, Regex.Count(File.ReadAllText(scratch["out/report.html"]), @">312,900\.00<"));
    }

    /// <summary>The cheapest pipes come to 1,094,898 over their life.</summary>
    [Fact]
    public void The_sta_counts_pumping_too() => Assert.InRange(
        Tool.Succeed(["solve", RisingMain, .. Sizing, "--period", "24", .. Life, "--algorithm", "sta", "--max-evaluations", "2000"]).Number("cost"), 1_000_198, 1_020_000);

    [Fact]
    public void A_benchmark_runs_the_searches_that_count_pumping()
    {
        JsonElement[] rows = Tool.Succeed(["bench", "search", RisingMain, .. Sizing, "--period", "24", .. Life, "--runs", "1", "--max-evaluations", "2000"]).Items("rows");
        Assert.Equal(["auto", "sta"], rows.Select(row => row.Text("algorithm")));
        Assert.Equal(1_000_198.66, rows[0].GetProperty("best").Number("cost"), 1.0);
    }

    [Fact]
    public void Every_point_of_a_front_has_its_pumping_in_its_cost()
    {
        JsonElement front = Tool.Succeed(["front", RisingMain, .. Sizing, "--period", "24", .. Life, "--max-evaluations", "3000"]);
        Assert.Equal(1_000_198.66, front.Items("points")[0].Number("cost"), 1.0);
    }

    [Theory]
    [InlineData(Precision.Search, true), InlineData(Precision.Full, true), InlineData(Precision.Search, false), InlineData(Precision.Full, false)]
    public void The_lanes_give_each_design_the_cost_that_it_has_alone(Precision precision, bool hasTank)
    {
        using var scratch = new Scratch();
        ProblemBuilder builder = ProblemBuilder.FromModel(hasTank ? RisingMain : WithoutTank(scratch)).SetLife(30, 0.04);
        builder.Decide(["Lower", "Upper", "Main"], Models.Catalogue(150, 200, 300));
        Problem problem = (hasTank ? builder.SetPeriod(TimeSpan.FromHours(7.5)) : builder).Build();
        byte[][] designs = [.. Enumerable.Range(0, 27).Select(number => (byte[])[(byte)(number % 3), (byte)(number / 3 % 3), (byte)(number / 9)])];
        double[] costs = Batch.Of(new(problem, precision), problem, designs).Costs;
        foreach ((byte[] design, double cost) in designs.Zip(costs))
        {
            Solution alone = problem.Evaluate(design);
            double daily = alone.Energy!.Cost * (hasTank ? 24 / 7.5 : 1);
            Assert.Equal(alone.CapitalCost + daily * 365 * ThirtyYearsAtFourPercent, cost, (precision == Precision.Full ? 1e-7 : 1e-4) * cost);
        }
    }

    [Fact]
    public void Without_a_period_the_base_load_runs_all_year()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", "[JUNCTIONS]\nA 0 0\nB 0 30\n[RESERVOIRS]\nR 5\n[PIPES]\nP A B 100 300 130\n[PUMPS]\nU R A HEAD C\n[CURVES]\nC 30 50\n[OPTIONS]\nUnits LPS");
        JsonElement result = Tool.Succeed("evaluate", model, "--life", "10", "--energy-price", "0.2");

        // EPANET gives 19.6046 kW for 30 L/s, lifted by 50 m at its usual efficiency of 75%.
        Assert.Equal(19.6046 * 8760 * 0.2 * 10, result.Number("energyCost"), 5.0);
        Assert.False(result.TryGetProperty("cost", out _));
    }

    [Theory]
    [InlineData(Precision.Search), InlineData(Precision.Full)]
    public void Water_that_a_tank_loses_at_a_steady_load_is_paid_for(Precision precision)
    {
        // The pump is off, so the tank gives all 10 L/s. Lifting that from the well takes 9.8023 × 0.01 × 40 / 0.75 kW.
        Problem problem = Draining().Build();
        double yearly = 9.8023 * 0.01 * 40 / 0.75 * 8760 * 0.2;

        Assert.Equal(yearly, Batch.Of(new(problem, precision), problem, [[0]]).Costs[0] - problem.Cost([0]), 1.0);
        Assert.Equal((0, Math.Round(yearly / 365, 1)), (problem.Evaluate([0]).Energy!.Cost, Math.Round(problem.Evaluate([0]).Energy!.RefillCost, 1)));
    }

    [Theory]
    [InlineData(0.2, false), InlineData(0.25, true)]
    public void A_tank_may_end_within_its_tolerance_and_the_missing_water_is_paid_for(double tolerance, bool isFeasible)
    {
        // In two hours the tank gives 72 m³, and falls by 0.229 m. The first millimetre, or 0.314 m³, is free.
        Problem problem = Draining().SetPeriod(TimeSpan.FromHours(2)).SetTankTolerance(tolerance).Build();
        double refill = 9.8023 * (72 - 0.314) * 40 / 0.75 / 3600 * 0.2;
        Solution solution = problem.Evaluate([0]);

        Assert.Equal((isFeasible, isFeasible), (solution.Feasible, new ReferenceSolver(problem.Sizing).Violation([0]) == 0));
        Assert.Equal(refill, solution.Energy!.RefillCost, 1e-3);
        Assert.Equal(refill * 12 * 365, solution.Cost - solution.CapitalCost, 1.0);
    }

    [Fact]
    public void A_tolerance_saves_pipes_but_never_energy()
    {
        double Cost(params string[] more) => Tool.Succeed(["solve", Repo.Example("valley.inp"), .. Sizing, "--period", "24", "--max-evaluations", "3000", .. more]).Number("cost");
        Assert.True(Cost("--tank-tolerance", "150 cm") < Cost());

        // The water that the tolerance lets go costs at least what the day's own water does.
        JsonElement lenient = Tool.Succeed(["solve", RisingMain, .. Sizing, "--period", "24", "--max-evaluations", "3000", "--tank-tolerance", "1.5", .. Life]);
        double lost = Math.PI * 7 * 7 * Math.Max(0, 3 - 0.001 - lenient.GetProperty("period").GetProperty("tanks").GetProperty("Tower").Number("end"));
        double drawn = 22 * 86.4 * 24.3 / 24;
        double wholeDay = Energy(lenient).Number("cost") * drawn / (drawn - lost);
        Assert.InRange(lenient.Number("energyCost") / 365 / ThirtyYearsAtFourPercent, wholeDay - 1e-6, 2 * wholeDay);
    }

    [Fact]
    public void A_wider_pipe_replaces_one_that_copes_if_that_saves_enough_pumping()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", File.ReadAllText(RisingMain).Replace("00  200  130", "00  170  130"));
        string[] command = ["solve", model, .. Sizing, "--existing", "--roughness", "130", "--period", "24", "--tank-end", "model", "--max-evaluations", "2000"];

        Assert.Equal(0, Tool.Succeed(command).Number("cost"));
        Assert.NotEmpty(Tool.Succeed([.. command, "--life", "100", "--energy-price", "2"]).Items("work"));
    }

    [Fact]
    public void Without_a_life_the_verdict_names_a_rise_in_energy()
    {
        using var scratch = new Scratch();
        string Verdict(string diameter)
        {
            string model = scratch.Write("m.inp", File.ReadAllText(RisingMain).Replace("00  200  130", $"00  {diameter}  130"));
            return Tool.Run(["solve", model, .. Sizing, "--period", "24", "--max-evaluations", "2000", "--out", scratch["out"]]).Output;
        }

        Assert.DoesNotContain("more pumping energy", Verdict("200"));
        Assert.Matches(@"It takes \d\d% more pumping energy than the model's own pipes.*--life", Verdict("300"));
        Assert.Contains("kWh before", File.ReadAllText(scratch["out/report.html"]));
    }

    [Theory]
    [InlineData("--tank-tolerance 0.1", "tankTolerance goes with --period")]
    [InlineData("--period 24 --tank-end any --tank-tolerance 0.1", "tankTolerance goes with --period, and with --tank-end start or model")]
    [InlineData("--period 24 --tank-tolerance 101", "must be a level from 0 to 100 m")]
    [InlineData("--life 30 --period 24 --tank-end any", "give --tank-end start or model")]
    [InlineData("--life 0 --period 24", "must be a number of years above zero")]
    [InlineData("--life 201 --period 24", "at most 200")]
    [InlineData("--life 30 --period 24 --discount 0.04", "may be a percentage or a fraction")]
    [InlineData("--life 30 --period 24 --discount 101", "from 0 to 100")]
    [InlineData("--discount 4", "discount goes with --life")]
    [InlineData("--energy-price 0", "above zero")]
    [InlineData("--life 30 --period 24 --algorithm reference-sta", "does not count the cost of pumping")]
    public void What_would_give_an_untrue_cost_is_refused(string options, string cause)
    {
        Tool call = Tool.Run(["solve", RisingMain, .. Sizing, .. options.Split(' ')]);
        Assert.Equal(2, call.Status);
        Assert.Contains(cause, call.Error);
    }

    [Theory]
    [InlineData("", "gives no price"), InlineData("[ENERGY]\nGlobal Price 0.2\nPump Pmp Price 0.3\n", "m.inp:3: EPANET cannot read this row")]
    public void A_life_needs_a_price_and_sound_rows(string energy, string cause)
    {
        using var scratch = new Scratch();
        Tool call = Tool.Run("evaluate", scratch.Write("m.inp", energy + File.ReadAllText(Repo.Example("valley.inp"))), "--period", "24", "--life", "30");
        Assert.Equal(2, call.Status);
        Assert.Contains(cause, call.Error);
    }

    /// <summary>A tank of 20 m across, 40 m above a well whose pump is off, for a year at 0.2 a kWh.</summary>
    private static ProblemBuilder Draining()
    {
        const string Model = "[JUNCTIONS]\nA 0 10\n[RESERVOIRS]\nR 0\n[TANKS]\nT 35 5 0 9 20\n[PIPES]\nP T A 100 200 130\n[PUMPS]\nU R A HEAD C\n"
            + "[CURVES]\nC 10 50\n[STATUS]\nU Closed\n[OPTIONS]\nUnits LPS";
        using var scratch = new Scratch();
        return ProblemBuilder.FromModel(scratch.Write("m.inp", Model))
            .Decide(["P"], Models.Catalogue(200))
            .AddLimit(new(LimitKind.MinPressure, 10))
            .SetLife(1, 0)
            .SetEnergyPrice(0.2);
    }

    private static JsonElement Energy(JsonElement result) => result.GetProperty("period").GetProperty("energy");

    private static string WithoutTank(Scratch scratch) =>
        scratch.Write("m.inp", File.ReadAllText(RisingMain).Replace("[TANKS]\nTower  60  3  0.5  6  14", "Tower  63").Replace("LINK Duty", ";"));
}
