namespace Wdn.Fast.Formats;

/// <summary>Turns rows of diameters and prices into a catalogue.</summary>
internal static class CatalogueReader
{
    public static readonly CsvColumn[] Columns =
    [
        new("diameter", "^diameter(mm|in|inch|inches|m)?$", "^(inner|inside|internal)dia", "di[aá]m|durchmesser|^dia$", "^(dn|d|ø)(mm|in)?$|size"),
        new("cost", "^cost$", "unit(cost|price)|(cost|price)per", "cost|price|preis|prix|precio|pre[cç]o|prezzo|co[uû]t|custo|kosten|^rate"),
    ];

    public static PipeSize[] Read(List<Dictionary<string, Cell>> rows, Place whole, Network network, InputLog log)
    {
        Units units = network.Units;
        Dictionary<double, (PipeSize Size, int Line)> sizes = [];
        foreach (Dictionary<string, Cell> row in rows)
        {
            Cell first = row.Values.First();
            if (!row.TryGetValue("diameter", out Cell? diameterCell) || !row.TryGetValue("cost", out Cell? costCell))
            {
                // A line of words alone is a note under the table.
                Action<Place, string> report = NumberText.Split(first.Text) is null ? log.Warn : log.Error;
                report(first.Place, $"a size needs both a diameter and a cost, and this row has only {InputLog.Quote(first.Text)}");
                continue;
            }

            double? diameter = diameterCell.Diameter(units, log);
            double? cost = costCell.Quantity("cost", 1 / units.Length.Size, words => PerMetre(words, units), log);
            if (diameter < 0 || cost < 0)
            {
                log.Error(first.Place, $"{(diameter < 0 ? "diameter" : "cost")} {InputLog.Quote((diameter < 0 ? diameterCell : costCell).Text)} cannot be negative");
            }
            else if (diameter is double d && cost is double c && !sizes.TryAdd(d, (new(d, c), first.Place.Line)))
            {
                log.Error(first.Place, $"diameter {InputLog.Quote(diameterCell.Text)} is also listed on line {sizes[d].Line}");
            }
        }

        log.ThrowIfErrors();
        PipeSize[] catalogue = [.. sizes.Values.Select(entry => entry.Size).OrderBy(size => size.Diameter)];
        if (catalogue.Length > Decision.MaxOptions || catalogue.All(size => size.Diameter == 0))
        {
            throw log.Fatal(whole, $"a catalogue needs from 1 to {Decision.MaxOptions} sizes, with one above zero; this one has {catalogue.Length}");
        }

        WarnOfWrongUnit(catalogue, whole, network, log);
        return catalogue;
    }

    /// <summary>Any currency will do; only a length after "/" or "per" changes the value.</summary>
    private static double? PerMetre(string words, Units units)
    {
        string[] parts = words.Replace("per ", "/", StringComparison.OrdinalIgnoreCase).Split('/', StringSplitOptions.TrimEntries);
        bool isCurrency = parts[0].Length == 0 || parts[0].Any(letter => char.GetUnicodeCategory(letter) == System.Globalization.UnicodeCategory.CurrencySymbol)
            || (parts[0].Length == 3 && parts[0].All(char.IsAsciiLetterUpper)) || parts[0].TrimEnd('.') is "kr" or "zł" or "Kč" or "Rs" or "Fr" or "R" or "-";
        return !isCurrency ? 1 / Units.LengthNamed(words)?.Size : 1 / (parts.Length == 1 ? units.Length : Units.LengthNamed(parts[1]))?.Size;
    }

    private static void WarnOfWrongUnit(PipeSize[] catalogue, Place place, Network network, InputLog log)
    {
        const double Placeholder = 0.005;
        double[] own = [.. network.Links.Where(link => link.Kind == LinkKind.Pipe && link.Diameter > Placeholder).Select(link => link.Diameter).Order()];
        double typical = own.Length > 0 ? own[own.Length / 2] : 0.2;
        double smallest = catalogue.First(size => size.Diameter > 0).Diameter;
        double largest = catalogue[^1].Diameter;
        string? likely = largest < Placeholder ? "metres"
            : network.Units.IsMetric && largest < 0.075 && largest < typical / 2 ? "inches"
            : !network.Units.IsMetric && (largest > 7 || (smallest > 1 && smallest > 4 * typical)) ? "millimetres"
            : null;
        if (likely is not null)
        {
            Unit unit = network.Units.Diameter;
            string range = $"{NumberText.Write(unit.FromSi(smallest))} to {NumberText.Write(unit.FromSi(largest))} {unit.Name}";
            log.Warn(place, $"the catalogue looks to be in the wrong unit: its diameters are read as {range}. If they are {likely}, say so in the header, as in 'Diameter (mm)' or 'Diameter (in)'");
        }
    }
}
