using System.Text.Json;
using Wdn.Fast.Results.Records;
using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Tests;

public class BoundCommandTests
{
    /// <summary>Time enough for any machine. Each of these proofs ends long before it.</summary>
    private static readonly string[] Ample = ["--time-limit", "600", "--threads", "2"];

    [Fact]
    public void A_poor_design_gives_way_to_the_published_optimum_with_a_certificate_that_holds()
    {
        using var scratch = new Scratch();
        JsonElement poor = Tool.Succeed("solve", "two-loop", "--max-evaluations", "1", "--threads", "1", "--out", scratch["poor"]);
        Assert.True(poor.Number("cost") > 419_000);

        JsonElement bound = Tool.Succeed(["bound", "two-loop", "--design", scratch["poor/result.json"], .. Ample, "--out", scratch["out"]]);
        Assert.Equal((419_000, 419_000, 0, true), (bound.Number("cost"), bound.Number("lowerBound"), bound.Number("gap"), bound.Flag("optimal")));
        Assert.Equal(bound.GetRawText(), ResultFile.Read(scratch["out/result.json"]).ToJson().TrimEnd());
        Assert.Contains("no design that meets these limits costs less than 419,000", File.ReadAllText(scratch["out/report.html"]));
        Assert.Equal(0, Tool.Run("validate", "two-loop", "--certificate", scratch["out/certificate.json"]).Status);
    }

    [Fact]
    public void A_certificate_is_refused_if_it_is_altered_or_for_another_problem()
    {
        using var scratch = new Scratch();
        Tool.Succeed(["solve", "two-loop", "--max-evaluations", "5000", "--bound-seconds", "600", "--out", scratch.Folder]);
        var sound = (CertificateRecord)ResultFile.Read(scratch[CertificateRecord.FileName]);
        void AssertRefused(string reason, CertificateRecord certificate, params string[] problem)
        {
            Tool check = Tool.Run(["validate", .. problem, "--certificate", scratch.Write("other.json", certificate.ToJson())]);
            Assert.Equal(1, check.Status);
            Assert.Contains(reason, check.Output);
        }

        AssertRefused("another problem", sound, "hanoi");
        AssertRefused("another law", sound, "two-loop", "--omega", "10.5088");
        AssertRefused("altered", sound with { LowerBound = 418_000 }, "two-loop");

        // Whoever alters a certificate can also renew its digest, so the steps themselves must fail.
        Problem twoLoop = Problem.Load("two-loop");
        Assert.Null(sound.Fault(twoLoop, default));
        Assert.NotNull((sound with { LowerBound = 419_001 }).Sealed().Fault(twoLoop, default));
        Assert.NotNull((sound with { Proof = sound.Proof[..^1] }).Sealed().Fault(twoLoop, default));
    }

    [Fact]
    public void It_proves_that_nothing_is_feasible()
    {
        using var scratch = new Scratch();
        string[] problem = [Repo.Example("town.inp"), "--sizes", Repo.Example("supplier.csv"), "--min-pressure", "500"];
        Tool run = Tool.Run(["bound", .. problem, .. Ample, "--json", "--out", scratch.Folder]);
        Assert.Equal((1, false, JsonValueKind.Null), (run.Status, run.Json.Flag("feasible"), run.Json.GetProperty("lowerBound").ValueKind));
        Assert.Contains("no design is feasible", Tool.Run(["validate", .. problem, "--certificate", scratch["certificate.json"]]).Output);
    }

    [Fact]
    public void With_pumps_it_says_that_only_the_prices_count()
    {
        string[] problem = [Repo.Example("valley.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "25", "--min-pressure-at", "demand", "--period", "24"];
        JsonElement bound = Tool.Succeed(["solve", .. problem, "--max-evaluations", "200", "--threads", "1", "--bound-seconds", "0.2"]);
        Assert.False(bound.Flag("optimal"));
        Assert.InRange(bound.Number("lowerBound"), 1, bound.Number("cost"));
        Assert.Contains("with pumps cannot be bounded", bound.GetProperty("proof").Items("notes")[0].GetString());
    }

    [Fact]
    public void An_interrupted_proof_keeps_a_true_bound_and_claims_no_more()
    {
        Problem hanoi = Problem.Load("hanoi");
        var options = new SolveOptions { StartDesign = hanoi.Sizing.LargestDesign() };
        BoundResult result = Optimizer.Bound(hanoi, options, new CancellationToken(canceled: true));
        Assert.Equal((true, false), (result.Interrupted, result.Optimal));
        Assert.InRange(result.LowerBound, 1, 6_081_119);
    }
}
