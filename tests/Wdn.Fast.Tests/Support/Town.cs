namespace Wdn.Fast.Tests;

/// <summary>The manual's example town, in a folder of its own, with a problem file of the test's choosing.</summary>
internal sealed class Town : IDisposable
{
    /// <param name="sections">Added to the model.</param>
    /// <param name="diameter">Of every pipe, in mm.</param>
    public Town(string sections = "", int diameter = 300)
    {
        string model = System.IO.File.ReadAllText(Repo.Example("town.inp")).Replace("    300       130", $"    {diameter}       130");
        Files.Write("town.inp", model.Replace("[END]", sections + "\n[END]"));
        System.IO.File.Copy(Repo.Example("prices.csv"), Files["prices.csv"]);
    }

    public Scratch Files { get; } = new();

    /// <summary>Writes a problem file, whose own keys start on line 2, and returns its path.</summary>
    public string File(string keys) => Files.Write("p.json", $"{{ \"network\": \"town.inp\", \"sizes\": \"prices.csv\",\n{keys} }}");

    public Problem Load(string keys) => Problem.Load(File(keys));

    public string Refusal(string keys) => Assert.Throws<InputException>(() => Load(keys)).Message;

    public void Dispose() => Files.Dispose();
}
