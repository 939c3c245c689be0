using Wdn.Fast.Results.Records;

namespace Wdn.Fast.Tests;

public class FingerprintTests
{
    private static string Of(string sections, string keys = "")
    {
        using var scratch = new Scratch();
        scratch.Write("m.inp", Models.CleanWith(sections));
        return Fingerprint.Of(Problem.Load(scratch.Write("p.json", $$"""{ "network": "m.inp", "sizes": [{ "diameter": 100, "cost": 1 }], "minPressure": 20, {{keys}} }""")));
    }

    [Theory]
    [InlineData("[CONTROLS]\nLINK P1 CLOSED IF NODE A BELOW #", "")]
    [InlineData("[EMITTERS]\nA 1\n[OPTIONS]\nEmitter Exponent 0.#", "")]
    [InlineData("[LEAKAGE]\nP1 0 #", ""), InlineData("[OPTIONS]\nDemand Model PDA\nRequired Pressure #", "")]
    [InlineData("[RESERVOIRS]\nLOW 1\n[PUMPS]\nU LOW A POWER #", ""), InlineData("[VALVES]\nV A B 100 GPV K\n[CURVES]\nK 0 0\nK 10 #", "")]
    [InlineData("", "\"pumpEfficiency\": 0.#"), InlineData("", "\"bursts\": \"all\", \"burstPressure\": #")]
    [InlineData("[RULES]\nRULE 1\nIF SYSTEM TIME > 1\nAND LINK P2 FLOW > #\nTHEN LINK P1 STATUS IS OPEN", "\"period\": 2")]
    public void Whatever_bears_on_the_answer_changes_it(string sections, string keys)
    {
        string With(string value) => Of(sections.Replace("#", value), keys.Replace("#", value));
        Assert.Equal(With("30"), With("30"));
        Assert.NotEqual(With("30"), With("60"));
    }

    [Fact]
    public void Names_and_the_map_do_not()
    {
        const string Leak = "[LEAKAGE]\nP1 1 0\n";
        Assert.Equal(Of(Leak), Of(Leak + "[COORDINATES]\nA 5 7\n[VERTICES]\nP1 2 3", "\"name\": \"other\""));
    }

    [Fact]
    public void A_field_that_nobody_has_listed_counts_unless_it_is_unused()
    {
        var digest = new FieldDigest(new HashSet<string>(), new HashSet<string>());
        digest.Of(new Later(1, 0, null));
        Assert.Equal(["Later.Old"], digest.Used);
        Assert.Equal(4, new Later[] { new(1, 0, null), new(1, 2, null), new(1, 0, 0), new(0, 1, null) }.Select(digest.Of).Distinct().Count());
    }

    private sealed record Later(double Old, double Added, double? Optional);
}
