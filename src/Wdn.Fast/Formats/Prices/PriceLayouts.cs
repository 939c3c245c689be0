using System.Text.RegularExpressions;
using Wdn.Fast.Formats.Tables;
using static Wdn.Fast.Formats.Prices.PriceRoles;

namespace Wdn.Fast.Formats.Prices;

/// <summary>Rearranges the lists that do not have one product in a row and one fact in a cell.</summary>
internal static partial class PriceLayouts
{
    /// <summary>A wall is between these parts of the outside diameter, from the thinnest sewer pipe to the thickest plastic.</summary>
    private const double ThinnestWall = 1.0 / 150, ThickestWall = 1.0 / 4;

    /// <param name="table">The list.</param>
    /// <param name="given">The headers that the user names.</param>
    /// <param name="log">Takes a note of what was rearranged.</param>
    public static Table Rearranged(Table table, IReadOnlyDictionary<string, Cell> given, InputLog log)
    {
        table = WithClassesInRows(table, given, log);
        if (given.ContainsKey(Inside) || given.ContainsKey(Outside))
        {
            return table;
        }

        string[] names = [.. table.Header.Select(Table.NameOf)];
        int[] Columns(params string[] roles) =>
            [.. AfterCosts.Where(role => roles.Contains(role.Key)).SelectMany(role => role.Among(Enumerable.Range(0, names.Length), names)).Distinct()];

        bool hasBore = Columns(Inside).Length > 0 || PriceColumns.HasShortBore(table.Header);
        int[] sizes = Columns(Outside, Nominal, Diameter);
        bool hasWall = Columns(Wall, Sdr).Length > 0;
        return hasBore ? table
            : sizes.Select(size => Split(table, size, DimensionsAlone(), hasWall)).FirstOrDefault(split => split is not null)
                ?? (sizes.Length == 0 && Columns(Label) is [int label, ..] ? Split(table, label, Dimensions(), hasWall) ?? WithSizesOf(table, label, hasWall) : table);
    }

    /// <summary>Whether a description names polyethylene, whose sizes are outside diameters.</summary>
    public static bool IsPolyethylene(string text) => Polyethylene().IsMatch(text);

    /// <summary>Where each class has columns of its own, gives each class rows of its own. A user who names one class's column gets only that class.</summary>
    private static Table WithClassesInRows(Table table, IReadOnlyDictionary<string, Cell> given, InputLog log)
    {
        string[] classOf = [.. table.Header.Select(header => ClassName().Match(header).Value.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant())];
        int[] all = [.. Enumerable.Range(0, classOf.Length)];
        string[] classes = [.. classOf.Where(name => name.Length > 0).Distinct()];
        if (classes.Length < 2)
        {
            return table;
        }

        bool IsNamed(int column) => given.Values.SelectMany(cell => cell.Text.Split('+').Append(cell.Text)).Any(name => PriceColumns.Names(name, table.Header[column]));
        string[] named = [.. all.Where(column => classOf[column].Length > 0 && IsNamed(column)).Select(column => classOf[column]).Distinct()];
        if (named.Length > 0)
        {
            return Select(table, Array.FindAll(all, column => classOf[column].Length == 0 || named.Contains(classOf[column])));
        }

        string Bare(int column) => ClassName().Replace(table.Header[column], "").Trim(' ', '-', ':', ',', '_', '\n');
        int[] shared = Array.FindAll(all, column => classOf[column].Length == 0);
        int[][] own = [.. classes.Select(name => all.Where(column => classOf[column] == name).OrderBy(Bare, StringComparer.OrdinalIgnoreCase).ToArray())];
        if (!own.All(columns => columns.Select(Bare).SequenceEqual(own[0].Select(Bare), StringComparer.OrdinalIgnoreCase)) || !own[0].Select(Bare).Any(PriceColumns.IsMoney))
        {
            return table;
        }

        // A class that is not made in some size has its price left empty, or a dash.
        int price = Array.FindIndex(own[0], column => PriceColumns.IsMoney(Bare(column)));
        bool IsPriced(SheetRow row, int[] columns) => row[columns[price]].Any(char.IsLetterOrDigit);
        IEnumerable<SheetRow> rows =
            from row in table.Rows
            from each in classes.Zip(own)
            where IsPriced(row, each.Second) || (each.First == classes[0] && !own.Any(columns => IsPriced(row, columns)))
            select Append(Select(row, [.. shared, .. each.Second], classOf.Length), shared.Length + each.Second.Length, IsPriced(row, each.Second) ? each.First : "");
        log.Note(table.Place, $"each of the classes {InputLog.List(classes)} is read from its own columns");
        string heading = classes.All(name => name.Contains("DR", StringComparison.Ordinal)) ? "SDR" : "Class";
        return table.With([.. shared.Select(column => table.Header[column]), .. own[0].Select(Bare), heading], rows);
    }

    /// <summary>Parts sizes such as 90 x 5.3 into an outside diameter and a wall. Null unless every size of the column can only mean that.</summary>
    private static Table? Split(Table table, int column, Regex pattern, bool hasWall)
    {
        Match[] sizes = [.. table.Rows.Select(row => pattern.Match(row[column]))];
        static double Part(Match size, string name) => NumberText.TryWithComma(size.Groups[name].Value, out double value) ? value : double.NaN;
        Match[] found = Array.FindAll(sizes, size => size.Success);

        // The same whole number in every row would be the length of a pipe.
        bool areWalls = found.All(size => Part(size, "wall") / Part(size, "outside") is > ThinnestWall and < ThickestWall)
            && (found.Any(size => Part(size, "wall") % 1 != 0) || found.DistinctBy(size => Part(size, "wall")).Count() > 1);
        if (found.Length == 0 || !areWalls || table.Rows.Zip(sizes).Any(row => !row.Second.Success && row.First[column] != "0" && NumberText.Split(row.First[column]) is not null))
        {
            return null;
        }

        string unit = Table.UnitOf(table.Header[column]) is { Length: > 0 } given ? given : "mm";
        string of = table.Header[column].Split('(', '[')[0].Trim();
        string Text(Match size, string name) => size.Success ? NumberText.Write(Part(size, name)) : "";
        bool isLabel = pattern == Dimensions();
        string[] header = [.. table.Header.Select((name, index) => index == column && !isLabel ? "" : name), $"Outside diameter ({of}, {unit})", hasWall ? "" : $"Wall ({of}, {unit})"];
        return table.With(header, table.Rows.Zip(sizes, (row, size) => Append(row, table.Header.Length, row[column] == "0" ? "0" : Text(size, "outside"), Text(size, "wall"))));
    }

    /// <summary>Takes each size from a description that has only one, as 8" PVC has. With a ratio, that of metric plastic pipe is its outside diameter.</summary>
    private static Table WithSizesOf(Table table, int label, bool hasWall)
    {
        string[] sizes = [.. table.Rows.Select(row => SizeInWords().Matches(row[label]) is [var only] ? only.Value : "")];
        string[] ratios = [.. table.Rows.Select(row => Ratio().Match(row[label]).Groups[1].Value)];
        bool IsMetric(string size) => !Inches().IsMatch(size);
        bool areOutside = sizes.Zip(ratios).Where(row => row.First.Length > 0).All(row => IsMetric(row.First) && row.Second.Length > 0) && !hasWall;
        string of = table.Header[label].Split('(', '[')[0].Trim();

        // Each size has its own unit, so the header's brackets are free to say where the column comes from.
        string[] header = areOutside ? [$"Outside diameter (from {of})", "SDR"] : [$"Nominal size (from {of})", ""];
        return table.With([.. table.Header, .. header], table.Rows.Select((row, index) => Append(row, table.Header.Length, sizes[index], ratios[index])));
    }

    private static Table Select(Table table, int[] columns) =>
        table.With([.. columns.Select(column => table.Header[column])], table.Rows.Select(row => Select(row, columns, table.Header.Length)));

    /// <summary>Cells past the header's width stay at the end, where they are refused.</summary>
    private static SheetRow Select(SheetRow row, int[] columns, int width) => row with
    {
        Cells = [.. columns.Select(column => row[column]), .. row.Cells.Skip(width)],
        IsNumber = [.. columns.Select(row.IsNumber.ElementAtOrDefault)],
    };

    /// <summary>The new cells are marked as true numbers, so that their decimal points say nothing about the file's own.</summary>
    private static SheetRow Append(SheetRow row, int width, params string[] cells) => row with
    {
        Cells = [.. Enumerable.Range(0, width).Select(column => row[column]), .. cells, .. row.Cells.Skip(width)],
        IsNumber = [.. Enumerable.Range(0, width).Select(row.IsNumber.ElementAtOrDefault), .. cells.Select(cell => !cell.Contains(','))],
    };

    [GeneratedRegex(@"(?<![\p{L}0-9])(PN|S?DR|Class|Sch(edule)?|K) ?[0-9]+([.,][0-9]+)?(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex ClassName();

    [GeneratedRegex(@"^(?:[øØφΦ⌀]|d[ne]?|od)?\s*(?<outside>[0-9]+(?:[.,][0-9]{1,3})?)\s*(?:mm)?\s*[x×х*]\s*(?<wall>[0-9]+(?:[.,][0-9]{1,3})?)\s*(?:mm|мм)?$", RegexOptions.IgnoreCase)]
    private static partial Regex DimensionsAlone();

    [GeneratedRegex(@"(?<![0-9.,])(?<outside>[0-9]{2,4})\s*(?:mm)?\s*[x×х*]\s*(?<wall>(?>[0-9]+(?:[.,][0-9]{1,2})?))(?!\s*(?:m|м|ft|'|mtrs?|met(?:er|re)s?)(?!\p{L}))", RegexOptions.IgnoreCase)]
    private static partial Regex Dimensions();

    [GeneratedRegex(
        @"(?<![\p{L}0-9.,/])(?:(?:DN|Ду|[øØφΦ⌀])\s?[0-9]{2,4}(?![0-9.,]|\s?(?:mm|мм))|[0-9]+(?:[.,][0-9]+|[ -][0-9]+/[0-9]+|/[0-9]+|\s?[½¼¾])?[ -]?(?:""|\u2033|\u201D|(?:inch|in|mm|мм)(?!\p{L})))|(?<=DN|[øØφΦ⌀])[0-9]{2,4}\s?(?:mm|мм)",
        RegexOptions.IgnoreCase)]
    private static partial Regex SizeInWords();

    [GeneratedRegex(@"""|\u2033|\u201D|in", RegexOptions.IgnoreCase)]
    private static partial Regex Inches();

    [GeneratedRegex(@"(?<!\p{L})SDR[ -]?([0-9]+(?:[.,][0-9])?)", RegexOptions.IgnoreCase)]
    private static partial Regex Ratio();

    [GeneratedRegex(@"(?<!\p{L})((HD|MD)?PE(HD|AD)?|ПЭ|ПНД)(?!\p{L})|(?i:polyeth|polietilen|полиэтилен)|聚乙烯")]
    private static partial Regex Polyethylene();
}
