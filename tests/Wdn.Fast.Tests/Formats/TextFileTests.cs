using System.Globalization;
using System.Text;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Problems;
using Wdn.Fast.Results.Records;

namespace Wdn.Fast.Tests;

public class TextFileTests
{
    private static readonly Dictionary<string, Func<string, byte[]>> Spellings = new()
    {
        ["utf-8 with a mark"] = text => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
        ["utf-16"] = text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
        ["utf-16 big-endian"] = text => [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(text)],
        ["utf-16 without a mark, padded"] = text => [.. Encoding.Unicode.GetBytes(text), 0, 0, 0],
        ["windows-1252"] = text => CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(text),
        ["crlf"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", "\r\n")),
        ["cr"] = text => Encoding.UTF8.GetBytes(text.Replace('\n', '\r')),
        ["upper case"] = text => Encoding.UTF8.GetBytes(text.ToUpperInvariant()),
        ["lower case"] = text => Encoding.UTF8.GetBytes(text.ToLowerInvariant()),
        ["tabs"] = text => Encoding.UTF8.GetBytes(text.Replace(' ', '\t')),
        ["trailing nuls"] = text => [.. Encoding.UTF8.GetBytes(text), .. new byte[700]],
    };

    public static TheoryData<string> Names => [.. Spellings.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_spelling_of_the_files_gives_the_same_problem(string name) => Assert.Equal(Load(Encoding.UTF8.GetBytes), Load(Spellings[name]));

    [Fact]
    public void The_system_locale_changes_nothing()
    {
        string expected = Load(Encoding.UTF8.GetBytes);
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (commas.NumberFormat.NumberDecimalSeparator, commas.NumberFormat.NumberGroupSeparator, commas.NumberFormat.NegativeSign) = (",", ".", "\u2212");
        CultureInfo.CurrentCulture = commas;
        try
        {
            Assert.Equal(expected, Load(Encoding.UTF8.GetBytes));
            SizingProblem triple = Problem.Load("triple-hanoi").Sizing;
            string model = InpWriter.Write(triple, null, triple.Work(triple.LargestDesign())).Text;
            Assert.Contains("\t1016\t130", model.Split('\n').Single(line => line.Contains("\t1786.5\t")));
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }

    [Fact]
    public void Another_code_page_is_pointed_out_and_can_be_named()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes(Models.Clean.Replace("SRC", "Исток")));
        Assert.Contains("m.inp:11: the file is not Unicode", Tool.Run("evaluate", model).Error);
        Assert.Equal(70.5, Tool.Succeed("evaluate", model, "--code-page", "1251").GetProperty("heads").Number("Исток"));
    }

    private static string Load(Func<string, byte[]> spell)
    {
        using var scratch = new Scratch();
        scratch.Write("model.inp", spell(Models.Clean.Replace("SRC", "SRÇ").Replace("E ", "É ")));
        scratch.Write("sizes.csv", spell("Diameter (mm),Cost\n100,€27.75\n250.5,€60\n"));
        scratch.Write("nodes.csv", spell("node,minPressure\nÉ,25.5\n"));
        string json = "{ // a comment\n\"network\": \"model.inp\", \"sizes\": \"sizes.csv\",\n\"minPressure\": \"2.5bar\", \"nodes\": \"nodes.csv\",\n}\n";
        return Fingerprint.Of(Problem.Load(scratch.Write("problem.json", spell(json))));
    }
}
