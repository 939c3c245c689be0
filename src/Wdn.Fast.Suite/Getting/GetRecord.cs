using Wdn.Fast.Formats.Catalogue;

namespace Wdn.Fast.Suite.Getting;

/// <summary>A public network, and whether it is in the data folder.</summary>
internal sealed record NetworkRow(string Name, bool Got, string File, string Licence, string Credit)
{
    public static NetworkRow Of(PublicNetwork network, DataFolder data) =>
        new(network.Name.ToLowerInvariant(), data.Has(network), network.FileName, network.Licence, network.Credit);

    public static TextTable Table(string folder, IEnumerable<NetworkRow> rows, params string[] notes) => new(
        $"Public networks, in {folder}",
        ["<Name", "<Got", "<File", "<Licence", "<Credit"],
        [.. rows.Select(row => (string[])[row.Name, row.Got ? "yes" : "no", row.File, row.Licence, row.Credit])],
        notes);
}

/// <summary>The result of <c>wdn get</c>.</summary>
internal sealed record GetRecord(string Folder, IReadOnlyList<NetworkRow> Networks) : SavedResult
{
    protected override string KindName => "get";

    public override IEnumerable<TextTable> Tables() => [NetworkRow.Table(Folder, Networks)];
}
