namespace Wdn.Fast.Results.Rows;

/// <summary>How much of one size a design uses. Pipes that are kept or cleaned take no size, and have a diameter of zero.</summary>
internal sealed record SizeRow(double Diameter, int Pipes, double Length, double Cost)
{
    /// <summary>Null for new pipes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Action { get; init; }

    /// <summary>What to order; null if the diameter says all.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Size { get; init; }

    public static SizeRow[] Of(Solution solution)
    {
        Network network = solution.Problem.Network;
        IEnumerable<int> links = solution.Problem.DecidedLinks.Where(link => !solution.Work[link].IsUnbuiltTwin);
        return
        [
            .. from link in links
               let option = solution.Work[link].Option
               group link by (option.Action, option.Diameter, option.Label) into pipes
               orderby pipes.Key.Action, pipes.Key.Diameter
               select new SizeRow(
                   network.Units.Diameter.FromSi(pipes.Key.Diameter),
                   pipes.Count(),
                   network.Units.Length.FromSi(pipes.Sum(pipe => network.Links[pipe].Length)),
                   Math.Round(pipes.Sum(pipe => solution.Work[pipe].Cost), 5))
               {
                   Action = pipes.Key.Action == PipeAction.Lay ? null : WorkRow.NameOf(pipes.Key.Action),
                   Size = pipes.Key.Label.Length > 0 ? pipes.Key.Label : null,
               },
        ];
    }

    public static TextTable Table(IReadOnlyList<SizeRow> sizes, UnitNames units, string? currency)
    {
        bool hasActions = sizes.Any(size => size.Action is not null);
        string[] Cells(SizeRow size) =>
        [
            size.Action ?? (hasActions ? "lay" : ""), size.Size ?? "", size.Action is "keep" or "clean" ? "" : Name(size.Diameter),
            Show.Whole(size.Pipes), Show.Whole(size.Length), Show.Fixed(size.Cost, 2),
        ];

        return new TextTable(
            "Length and cost per size",
            ["<Work", "<Size", $"Diameter ({units.Diameter})", "Pipes", $"Length ({units.Length})", currency is null ? "Cost" : $"Cost ({currency})"],
            [
                .. sizes.Select(Cells),
                ["", "", "total", Show.Whole(sizes.Sum(size => size.Pipes)), Show.Whole(sizes.Sum(size => size.Length)), Show.Fixed(sizes.Sum(size => size.Cost), 2)],
            ]).WithoutEmptyColumns();
    }

    public static string Name(double diameter) => diameter == 0 ? "no pipe" : $"{diameter:0.####}";
}
