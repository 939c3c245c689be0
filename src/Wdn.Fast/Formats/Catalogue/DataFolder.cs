namespace Wdn.Fast.Formats.Catalogue;

/// <summary>Where the public networks are kept once they have been got.</summary>
internal sealed record DataFolder(string Root)
{
    public const string Variable = "WDN_DATA";

    /// <summary>The tool's folder among the user's application data. It is not rooted if the user has no home.</summary>
    public static string OfUser => Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "wdn-fast");

    /// <summary>The folder that <see cref="Variable"/> names, or else the user's own.</summary>
    public static DataFolder Of(Func<string, string?> environment) => new(environment(Variable) is { Length: > 0 } named ? named : OfUser);

    public string PathOf(PublicNetwork network) => Path.Combine(Root, network.FileName);

    public bool Has(PublicNetwork network) =>
        new FileInfo(PathOf(network)) is { Exists: true } file && file.Length == network.Bytes && network.Is(File.ReadAllBytes(file.FullName));

    /// <summary>Names at once all the public networks among some problems that have not been got.</summary>
    public void Require(IEnumerable<string> problems)
    {
        IEnumerable<PublicNetwork> needed = problems.Where(name => !File.Exists(name)).Select(PublicNetwork.Find).OfType<PublicNetwork>().Distinct();
        string[] missing = [.. needed.Where(network => !Has(network)).Select(network => network.Name.ToLowerInvariant())];
        if (missing.Length > 0)
        {
            throw new InputException($"some public networks are not in {Root} yet; get them with 'wdn get {string.Join(' ', missing)}'");
        }
    }

    /// <summary>The hash is checked at every use, since a result under this name must be of this very file.</summary>
    public TextFile Read(PublicNetwork network, InputLog log)
    {
        string path = PathOf(network);
        string command = $"wdn get {network.Name.ToLowerInvariant()}";
        if (!File.Exists(path))
        {
            throw log.Fatal(new(network.Name), $"this public network is not in {Root} yet; get it with '{command}'");
        }

        byte[] content = TextFile.ReadBytes(path, log);
        return network.Is(content)
            ? TextFile.Decode(path, content, log)
            : throw log.Fatal(new(path), $"this is not the published file; move it away if you have edited it, and run '{command}'");
    }
}
