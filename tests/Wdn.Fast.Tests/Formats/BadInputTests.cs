using System.Text;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Tests;

public class BadInputTests
{
    private const string ProblemText = """
        {
          "format": 1,
          "network": "model.inp",
          "sizes": [{"diameter": 0, "cost": 0}, {"diameter": 300, "cost": 5}],
          "pipes": ["P1", "P2"],
          "minPressure": 20,
          "nodes": [{"node": "A", "maxPressure": "9 bar"}]
        }
        """;

    [Theory]
    [InlineData("\"minPressure\"", "\"minPresure\"", "p.json:6: unknown key 'minPresure'; did you mean 'minPressure'?")]
    [InlineData("\"cost\": 5", "\"cots\": 5", "p.json:4: unknown key 'cots'; did you mean 'cost'?")]
    [InlineData("\"format\": 1", "\"format\": 2", "p.json:2: format 2 is not known")]
    [InlineData("\"P2\"", "\"P9\", \"P1\"", "p.json:5: 'P9' is not a pipe", "p.json:5: 'P1' is listed twice")]
    [InlineData("9 bar", "9 stone", "p.json:7: maxPressure '9 stone' has the unknown unit")]
    [InlineData("9 bar", "1 bar", "p.json:7: '1 bar' puts the minimum pressure above the maximum")]
    [InlineData("\"A\"", "\"SRC\"", "p.json:7: 'SRC' is not a junction")]
    [InlineData("model.inp", "other.inp", "p.json:3: 'network' names 'other.inp', but there is no such file")]
    [InlineData("20,", "20", "p.json:7: not valid JSON")]
    public void A_faulty_problem_file_is_status_2_with_line_and_cause(string before, string after, params string[] errors)
    {
        using var scratch = new Scratch();
        scratch.Write("model.inp", Models.Clean);
        Tool call = Tool.Run("solve", scratch.Write("p.json", ProblemText.Replace(before, after)));
        Assert.Equal((2, ""), (call.Status, call.Output));
        Assert.All(errors, error => Assert.Contains(error, call.Error));
    }

    [Fact]
    public void A_model_has_several_errors_reported_at_once() => Assert.Equal(
        [
            "model.inp:25: unknown section '[PIPSE]'; did you mean [PIPES]?",
            "model.inp:27: length '1,250' is ambiguous: write 1.2500 for a decimal, or 1250 for thousands, in 'Q A B 1,250 100 120'",
            "model.inp:28: diameter '0' must be above zero, in 'R A B 10 0 120'",
            "model.inp:30: curve 'K' is not defined, in 'U A B HEAD K'",
        ],
        Assert.Throws<InputException>(() => Models.Bare(Models.CleanWith("[PIPSE]\n[PIPES]\nQ A B 1,250 100 120\nR A B 10 0 120\n[PUMPS]\nU A B HEAD K").Replace("Headloss H-W\n", "Headloss H-W\n\n"))).Errors);

    [Theory]
    [InlineData("{\"diameters\": {\"1\": 1000}}", "diameter '1000' is not in the catalogue; the nearest is 1016", "no diameter is given for 33")]
    [InlineData("{\"diameters\": {\"99\": 1016}}", "'99' is not a pipe")]
    [InlineData("{\"sizes\": []}", "a design needs 'diameters'")]
    public void A_design_that_does_not_fit_is_refused(string json, params string[] errors)
    {
        using var scratch = new Scratch();
        string message = Tool.Run("evaluate", "hanoi", "--design", scratch.Write("d.json", json)).Error;
        Assert.All(errors, error => Assert.Contains(error, message));
    }

    [Fact]
    public void Files_and_models_past_the_limits_are_refused()
    {
        using var scratch = new Scratch();
        using (FileStream huge = File.Create(scratch["huge.inp"]))
        {
            huge.SetLength(InputLog.MaxFileBytes + 1L);
        }

        Assert.Contains("limit of 256 MB", Tool.Run("evaluate", scratch["huge.inp"]).Error);
        Assert.Contains("limit of 1000000", Assert.Throws<InputException>(() => Models.Bare("[PIPES]\n" + new StringBuilder().Insert(0, "p\n", Network.MaxLinks + 1))).Message);
    }

    [Theory]
    [InlineData(""), InlineData("[PIPES]\nBACK N100000 N0 100000 300 120")]
    public void A_chain_of_100000_pipes_overflows_no_stack(string closing)
    {
        IEnumerable<int> pipes = Enumerable.Range(1, 100_000);
        string text = $"[OPTIONS]\nUnits LPS\n[RESERVOIRS]\nN0 500\n[JUNCTIONS]\n{string.Concat(pipes.Select(pipe => $"N{pipe} 0 {(pipe == 100_000 ? 20 : 0)}\n"))}"
            + $"[PIPES]\n{string.Concat(pipes.Select(pipe => $"P{pipe} N{pipe - 1} N{pipe} 1 300 120\n"))}{closing}";
        double flow = (closing == "" ? 20 : 10) / 28.317 * Units.CubicFoot;
        Assert.Equal(500 - 10.66683 * 1e5 * Math.Pow(flow / 120, 1.852) / Math.Pow(0.3, 4.871), Models.Bare(text).Evaluate([]).Head("N100000")!.Value, 1e-4);
    }

    /// <summary>WDN_MUTATIONS sets the number of cases, for a long run.</summary>
    [Fact]
    public async Task Mutated_files_are_read_or_refused_and_never_crash_or_hang()
    {
        using var scratch = new Scratch();
        int cases = int.Parse(Environment.GetEnvironmentVariable("WDN_MUTATIONS") ?? "6000"), accepted = 0;
        string extras = "[TANKS]\nT 60 3 0 5 10 0 * NO\n[PIPES]\nPT F T 100 150 120 0 CV\n[PUMPS]\nU SRC B HEAD K SPEED 1 PATTERN S\nW SRC C POWER 1\n[VALVES]\nV A F 150 PRV 56 1\nG D E 99 GPV K\n"
            + "H B E 99 PCV 50 2 K\n[CURVES]\nK 0 9\nK 9 5\nK 20 1\n[PATTERNS]\nS 1 2\n[STATUS]\nV 55\n[EMITTERS]\nF 0.1\n[DEMANDS]\nB 1 S\n[TIMES]\nPattern Start 1:00\n"
            + "[CONTROLS]\nLINK U OPEN IF NODE E BELOW 41\nLINK P5 CLOSED AT CLOCKTIME 2 AM\n[COORDINATES]\nA 1 2\n[VERTICES]\nP1 3 4";
        string saved = Tool.Run("solve", "two-loop", "--max-evaluations", "50", "--json").Output;
        Array.ForEach(["town.inp", "supplier.csv"], name => File.Copy(Repo.Example(name), scratch[name]));
        Tool.Succeed("solve", Repo.Example("growth.json"), "--max-evaluations", "300", "--out", scratch["out"]);
        Problem growth = Problem.Load(Repo.Example("growth.json"));
        (string Name, string Text, Action<string> Read)[] files =
        [
            ("m.inp", Models.CleanWith(extras), path => Problem.Open(path, new() { AllowBareModel = true }).Evaluate([])),
            ("m.inp", Models.Clean, path => Solve(Problem.FromModel(path, scratch["sizes.csv"], "20"))),
            ("p.json", ProblemText, path => Solve(Problem.Load(path))),
            ("s.csv", "List\nDiameter (mm);\"Unit cost\"\n100;27,5 €\n200;1.092,25 €\n", path => Solve(Problem.FromModel(scratch["model.inp"], path, "20"))),
            ("r.json", saved, path => Problem.Load("two-loop").ReadDesign(path)),
            ("r.json", saved, path => Assert.NotEmpty(ResultFile.Read(path).Tables().ToList())),
            ("g.json", File.ReadAllText(Repo.Example("growth.json")), path => Solve(Problem.Load(path))),
            ("s.csv", File.ReadAllText(Repo.Example("supplier.csv")), path => Solve(Problem.FromModel(scratch["model.inp"], path, "20"))),
            .. ((string[])["pipes.csv", "design.inp", "result.json"])
                .Select(name => (name, File.ReadAllText(scratch[$"out/{name}"]), (Action<string>)(path => growth.Evaluate(growth.ReadDesign(path))))),
        ];
        scratch.Write("model.inp", Models.Clean);
        scratch.Write("sizes.csv", "diameter,cost\n100,1\n300,2");
        for (int seed = 0; seed < cases; seed++)
        {
            (string name, string text, Action<string> read) = files[seed % files.Length];
            byte[] mutated = Mutate(text, new(seed));
            Exception? fault = await Record.ExceptionAsync(() => Task.Run(() => read(scratch.Write(name, mutated))).WaitAsync(TimeSpan.FromMinutes(1)));
            Assert.True(fault is null or InputException, $"seed {seed}: {fault}\n{Encoding.UTF8.GetString(mutated)}");
            accepted += fault is null ? 1 : 0;
        }

        Assert.InRange(accepted, cases / 20, cases * 19 / 20);
    }

    [Fact]
    public void A_key_that_is_null_counts_as_left_out_with_a_warning()
    {
        using var scratch = new Scratch();
        Array.ForEach(["town.inp", "supplier.csv"], name => File.Copy(Repo.Example(name), scratch[name]));
        string text = File.ReadAllText(Repo.Example("growth.json")).Replace("2.2", "null", StringComparison.Ordinal);
        Assert.EndsWith("p.json:10: 'multiplier' is null, and counts as left out", Assert.Single(Problem.Load(scratch.Write("p.json", text)).Warnings));
    }

    private static void Solve(Problem problem)
    {
        byte[] design = problem.Sizing.LargestDesign();
        Assert.False(double.IsNaN(problem.Evaluate(design).Violation));
        Assert.NotEmpty(InpWriter.Write(problem.Sizing, problem.Origin.Model, problem.Sizing.Work(new byte[design.Length])).ToBytes());
    }

    private static byte[] Mutate(string text, Random random)
    {
        string[] words = ["0", "-1", "1e15", "1e-12", "1e999", "NaN", "\"", ";", ",", "[", "{", "}", "]", "null", "\n", "\r", "\0", "*", "OPEN", "CV", "A", "SRC", "1,5", "\\ud800", ":", "99999999999"];
        List<string> parts = [.. System.Text.RegularExpressions.Regex.Split(text, @"([\s,;:""]+)")];
        for (int edits = random.Next(1, 4); edits > 0 && parts.Count > 0; edits--)
        {
            (int at, int other) = (random.Next(parts.Count), random.Next(parts.Count));
            switch (random.Next(6))
            {
                case 0: parts.RemoveRange(at, Math.Min(parts.Count - at, random.Next(1, 8))); break;
                case 1: parts.InsertRange(at, parts[other..Math.Min(parts.Count, other + 12)]); break;
                case 2: parts[at] = parts[other]; break;
                default: parts[at] = words[random.Next(words.Length)]; break;
            }
        }

        byte[] bytes = Encoding.UTF8.GetBytes(string.Concat(parts));
        if (bytes.Length > 0 && random.Next(5) == 0)
        {
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        }

        return random.Next(20) == 0 ? bytes[..random.Next(bytes.Length + 1)] : bytes;
    }
}
