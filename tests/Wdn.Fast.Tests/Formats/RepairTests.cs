using System.Text;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Tests;

/// <summary>Models that are read here, and that EPANET cannot open or reads otherwise.</summary>
public class RepairTests
{
    private const string Plain = "[JUNCTIONS]\nA 0 5\nB 1 6\n[RESERVOIRS]\nR 60\n[PIPES]\n1 R A 1000 150 120\n2 A B 500 100 120\n[OPTIONS]\nUnits LPS\n";
    private const string Valved = Plain + "[JUNCTIONS]\nC 0 1\nD 0 1\n[VALVES]\nV B C 100 PRV 30\n";

    /// <summary>Each model, with the line and the words of its warning.</summary>
    private static readonly Dictionary<string, (byte[] Bytes, string Warning)> Mendable = new()
    {
        ["commas"] = With("1000 150", "1000,5 150", ":7: EPANET cannot read commas in numbers"),
        ["commas in options"] = With("Units LPS", "Units LPS\nAccuracy 0,0001\nDemand Multiplier 1,5", ":11: EPANET cannot read commas"),
        ["pipes first"] = (Utf8("[PIPES]\n3 R B 900 100 120\n" + Plain.TrimEnd()), ":2: EPANET cannot read a row that stands above"),
        ["status first"] = (Utf8("[STATUS]\n1 2 Open\n" + Plain + "[END]"), ":2: EPANET cannot read a row that stands above"),
        ["utf-16"] = ([.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Plain)], ":1: EPANET cannot read UTF-16"),
        ["mark"] = ([.. Encoding.UTF8.Preamble, .. Utf8(Plain)], ":1: EPANET cannot read a heading right after"),
        ["returns"] = With("\n", "\r", ":1: EPANET cannot read lines that end in a carriage return"),
        ["form feed"] = With("B 1 6", "B\f1 6", ":3: EPANET cannot read control characters"),
        ["no-break spaces"] = With("B 1 6", "B\u00A01\u00A06", ":3: no-break spaces part the fields"),
        ["no-break option"] = With("Units LPS", "Units\u00A0LPS", ":10: no-break spaces part the fields"),
        ["long comment"] = With("B 1 6", $"B 1 6 ;{string.Concat(Enumerable.Repeat("é 1 ", 400))}", ":3: EPANET cannot read a line of more than"),
        ["spaced heading"] = With("[PIPES]", "[ PIPES ]", ":6: EPANET cannot read this heading"),
        ["unknown section"] = Adding("[SCADA]\nA 1", ":11: unknown section"),
        ["unknown option"] = Adding("Colour 7", ":11: unknown option"),
        ["backflow"] = Adding("Emitter Backflow No", ":11: EPANET cannot read EMITTER BACKFLOW"),
        ["empty pattern"] = Adding("[PATTERNS]\nP", ":12: EPANET cannot read a pattern's row"),
        ["unit after minutes"] = Adding("[PATTERNS]\n1 1 2\n[TIMES]\nPattern Start 1:30 HOURS", ":14: EPANET cannot read a unit after"),
        ["clock"] = Adding("[TIMES]\nStart ClockTime 12:00 vorm.", ":12: EPANET cannot read this row of [TIMES]"),
        ["tag"] = Adding("[TAGS]\nNODE Gone old", ":12: EPANET cannot read this row of [TAGS]"),
        ["quality"] = Adding("[QUALITY]\nGone 1", ":12: EPANET cannot read this row of [QUALITY]"),
        ["source"] = Adding("[SOURCES]\nR CONCEN 1 Gone", ":12: EPANET cannot read this row of [SOURCES]"),
        ["mixing"] = Adding("[MIXING]\nGone MIXED", ":12: EPANET cannot read this row of [MIXING]"),
        ["reaction"] = Adding("[REACTIONS]\nGlobal Bulk none", ":12: EPANET cannot read this row of [REACTIONS]"),
        ["energy"] = Adding("[ENERGY]\nPump Gone Price 1", ":12: EPANET cannot read this row of [ENERGY]"),
        ["report"] = Adding("[REPORT]\nNodes A Gone", ":12: EPANET cannot read this row of [REPORT]"),
        ["short pipe"] = With("500 100 120", "500", ":8: pipe '2' lacks its length, diameter or roughness; the defaults '254 130' are used"),
        ["exponent"] = Adding("Pressure Exponent -1", ":11: EPANET cannot read this row of [OPTIONS]"),
        ["pressures"] = Adding("Minimum Pressure 30\nRequired Pressure 10", ":12: EPANET cannot read this row of [OPTIONS]"),
        ["trace"] = Adding("Quality Trace Gone", ":11: EPANET cannot read this row of [OPTIONS]"),
        ["active"] = Adding("[VALVES]\nV A B 100 TCV 3\n[STATUS]\nV Active", ":14: EPANET cannot read this row of [STATUS]"),
        ["disabled"] = Adding("[CONTROLS]\nLINK Gone OPEN AT TIME 1 DISABLED", ":12: EPANET cannot read this row of [CONTROLS]"),
    };

    private static readonly Dictionary<string, (string Text, string Warning)> Hopeless = new()
    {
        ["valve at a reservoir"] = (Plain + "[VALVES]\nV R B 100 FCV 2", ":12: EPANET cannot open this model: valve 'V' needs a pipe"),
        ["valves in series"] = (Valved + "T A B 100 TCV 1\nW C D 100 PRV 20", ":17: EPANET cannot open this model: valves 'V' and 'W' need a pipe"),
        ["long ID"] = (Plain + $"[PIPES]\n{new string('é', 16)} A B 9 99 99", ":12: EPANET cannot open this model: ID"),
        ["lone junction"] = (Plain + "[JUNCTIONS]\nZ 0 0", ":12: EPANET cannot open this model: junction 'Z' has no link"),
        ["unused curve"] = (Plain + "[CURVES]\nK 2 1\nK 1 2", ":13: EPANET cannot open this model: the x values"),
        ["volume curve"] = (Plain + "[TANKS]\nT 50 2 0 9 5 0 K\n[PIPES]\n3 B T 9 99 99\n[CURVES]\nK 0 0\nK 5 9", ":12: EPANET cannot open this model: the tank's levels"),
        ["rule"] = (Plain + "[RULES]\nRULE 1\nIF TANK Gone LEVEL > 1\nTHEN PIPE 1 STATUS IS OPEN", ":13: EPANET cannot open this model: the rule names 'Gone'"),
    };

    public static TheoryData<string> MendableNames => [.. Mendable.Keys];

    public static TheoryData<string> HopelessNames => [.. Hopeless.Keys];

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static (byte[], string) With(string old, string replacement, string warning) => (Utf8(Plain.Replace(old, replacement, StringComparison.Ordinal)), warning);

    private static (byte[], string) Adding(string rows, string warning) => (Utf8(Plain + rows), warning);

    private static Problem Open(Scratch scratch, byte[] bytes) => Problem.Open(scratch.Write("m.inp", bytes), new() { AllowBareModel = true });

    [Theory]
    [MemberData(nameof(MendableNames))]
    public void What_can_be_mended_is_warned_of_and_its_copy_reads_the_same_without_a_warning(string name)
    {
        using var scratch = new Scratch();
        Problem problem = Open(scratch, Mendable[name].Bytes);
        Assert.Contains(Mendable[name].Warning, Assert.Single(problem.Warnings));
        Solution solution = problem.Evaluate([]);
        Problem copy = Open(scratch, InpWriter.Write(problem.Sizing, problem.Origin.Model, solution.Work).ToBytes());
        Assert.Empty(copy.Warnings);
        Assert.All(problem.Network.Nodes, node => Assert.Equal(solution.Head(node.Id)!.Value, copy.Evaluate([]).Head(node.Id)!.Value, 1e-9));
    }

    [Theory]
    [MemberData(nameof(HopelessNames))]
    public void What_cannot_be_mended_is_solved_and_warned_of(string name)
    {
        Problem problem = Models.Bare(Hopeless[name].Text);
        Assert.Contains(problem.Warnings, warning => warning.Contains(Hopeless[name].Warning, StringComparison.Ordinal));
        Assert.True(problem.Evaluate([]).Converged);
    }

    [Fact]
    public void A_clock_that_cannot_be_read_is_refused_only_when_a_control_needs_it()
    {
        var error = Assert.Throws<InputException>(() => Models.Bare(Plain + "[TIMES]\nStart ClockTime 6:00 πμ\n[CONTROLS]\nLINK 2 CLOSED AT CLOCKTIME 6 AM"));
        Assert.Contains(":12: '6:00 πμ' is not a time, and the control on line 14 needs the clock", error.Message);
    }

    [Fact]
    public void A_remark_without_its_semicolon_is_no_range_of_links() =>
        Assert.Contains("'temporarily' is no status", Assert.Throws<InputException>(() => Models.Bare(Plain + "[STATUS]\nP Closed temporarily")).Message);

    [Theory]
    [InlineData("Trials 2", "EPANET may stop short"), InlineData("Accuracy 0.1", "EPANET may stop short"), InlineData("[STATUS]\n7 9 Closed", "which holds none")]
    public void Rows_that_are_legal_and_seldom_meant_are_warned_of(string rows, string warning) =>
        Assert.Contains(warning, Assert.Single(Models.Bare(Plain + rows).Warnings));

    [EpanetFact]
    public void Epanet_fails_on_each_original_and_agrees_on_each_mended_copy()
    {
        using var scratch = new Scratch();
        var library = new EpanetLibrary(Repo.Epanet!);
        Assert.All(Mendable, model =>
        {
            Problem problem = Open(scratch, model.Value.Bytes);
            Solution solution = problem.Evaluate([]);
            var original = EpanetRun.Of(library, TextFile.Read(scratch["m.inp"], new()), problem.Network, null);
            Assert.True(new EpanetComparison(solution.Base, original).Faults.Count > 0, $"EPANET has no trouble with {model.Key}");
            EpanetVerdict verdict = EpanetVerdict.Of(library, solution, problem.Origin);
            Assert.True(verdict.Agrees, $"{model.Key}: {string.Join('\n', verdict.Messages)}");
        });
        Assert.All(Hopeless, model =>
        {
            Problem problem = Models.Bare(model.Value.Text);
            Assert.Contains("Error 2", EpanetVerdict.Of(library, problem.Evaluate([]), problem.Origin).Messages[0]);
        });
    }
}
