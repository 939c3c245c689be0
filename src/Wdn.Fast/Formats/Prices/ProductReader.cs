using Wdn.Fast.Formats.Tables;
using static Wdn.Fast.Formats.Prices.PriceRoles;

namespace Wdn.Fast.Formats.Prices;

/// <summary>Turns one row of a price list, as cells by role, into a product.</summary>
/// <param name="network">Its units and formula are the list's, unless the list names others.</param>
/// <param name="headers">For each role, its header; the costs' roles start with "cost".</param>
/// <param name="log">Takes the faults.</param>
internal sealed class ProductReader(Network network, IReadOnlyDictionary<string, string> headers, InputLog log)
{
    private readonly Units units = network.Units;
    private readonly string[] costRoles = [.. headers.Keys.Where(role => role.StartsWith(Cost, StringComparison.Ordinal))];

    /// <summary>The price of a metre in a cell that may name its own length; null after an error.</summary>
    public static double? PerMetre(Cell cell, double metres, InputLog log)
    {
        double? Size(string words)
        {
            bool isCode = words.Length == 3 && words.All(char.IsAsciiLetterUpper);
            return PriceText.IsPlain(words) || isCode || words == "R" ? 1 / (PriceText.MetresIn(words) ?? metres) : 1 / Units.LengthNamed(words)?.Size;
        }

        double? cost = (cell with { HeaderUnit = "" }).Quantity(Cost, 1 / metres, Size, log);
        return NotNegative(cost, Cost, cell, log);
    }

    /// <summary>Null for a row that is faulty, or is no product.</summary>
    public Product? Read(Dictionary<string, Cell> row)
    {
        Cell? size = row.GetValueOrDefault(headers.ContainsKey(Inside) ? Inside : Outside);
        Cell[] costs = [.. costRoles.Where(row.ContainsKey).Select(role => row[role])];
        if (size is null || costs.Length < costRoles.Length)
        {
            // A line of words alone is a note under the table, or a heading in it.
            Cell first = size ?? costs.FirstOrDefault() ?? row.Values.First();
            bool isNote = row.Count == 1 && (size is null && costs.Length == 0 || NumberText.Split(first.Text) is null);
            Action<Place, string> report = isNote ? log.Warn : log.Error;
            report(first.Place, $"a size needs both a diameter and a cost, and this row has only {InputLog.Quote(first.Text)}");
            return null;
        }

        if (costs.FirstOrDefault(cost => PriceText.IsOnRequest(cost.Text)) is { } withheld)
        {
            string name = (row.GetValueOrDefault(Nominal) ?? size).Text;
            log.Warn(withheld.Place, $"size {InputLog.Quote(name)} has no price ({InputLog.Quote(withheld.Text)}), and is left out");
            return null;
        }

        double? bore = ReadBore(row);
        double?[] prices = [.. costRoles.Select(role => ReadCost(row, role))];
        if (bore is null || prices.Contains(null))
        {
            return null;
        }

        return Name(row, new(size.Place, bore.Value, prices.Sum()!.Value)
        {
            Roughness = bore > 0 ? row.GetValueOrDefault(Roughness)?.Roughness(network, log) : null,
            Currency = ReadCurrency(row, costs[0]),
        });
    }

    private static double? NotNegative(double? value, string what, Cell cell, InputLog log)
    {
        if (value < 0)
        {
            log.Error(cell.Place, $"{what} {InputLog.Quote(cell.Text)} cannot be negative");
            return null;
        }

        return value;
    }

    /// <summary>A column called "Unit" may hold the unit of the diameters instead of that of the price.</summary>
    private static string? DiameterUnitIn(Dictionary<string, Cell> row) =>
        row.GetValueOrDefault(Per)?.Text is { } unit && Units.LengthNamed(unit)?.Size < Units.Foot ? unit : null;

    private double? ReadDiameter(Dictionary<string, Cell> row, string role)
    {
        Cell cell = row[role].HeaderUnit.Length > 0 ? row[role] : row[role] with { HeaderUnit = DiameterUnitIn(row) ?? "" };
        string what = role == Wall ? Wall : Diameter;
        return NotNegative(cell.Diameter(units, log, what), what, cell, log);
    }

    private double? ReadBore(Dictionary<string, Cell> row)
    {
        if (headers.ContainsKey(Inside))
        {
            return ReadDiameter(row, Inside);
        }

        // SDR is the outside diameter over the wall.
        double? outside = ReadDiameter(row, Outside);
        double? wall = row.ContainsKey(Wall) ? ReadDiameter(row, Wall)
            : row.TryGetValue(Sdr, out Cell? ratio) ? outside / ratio.Quantity("SDR", 1, name => name.ToUpperInvariant() is "SDR" or "DR" or "-" ? 1 : null, log)
            : double.NaN;
        if (outside is not double across || wall is not double thickness)
        {
            return null;
        }

        if (across > 0 && !(thickness > 0 && 2 * thickness < across))
        {
            log.Error(row[Outside].Place, $"outside diameter {InputLog.Quote(row[Outside].Text)} needs a wall or an SDR that leaves it a bore");
            return null;
        }

        // To a micrometre, so that the bore is written and read back as the same.
        return across == 0 ? 0 : Math.Round(across - 2 * thickness, 6);
    }

    private double? ReadCost(Dictionary<string, Cell> row, string role)
    {
        Cell cell = row[role];
        if (PriceText.HasOtherMeasure(headers[role]))
        {
            log.Error(cell.Place, $"cost {InputLog.Quote(cell.Text)} has the unknown unit {InputLog.Quote(headers[role])}");
            return null;
        }

        return MetresPriced(row, role) is double metres ? PerMetre(cell, metres, log) : null;
    }

    /// <summary>The length of pipe that weighs what a price is for.</summary>
    private double? MetresWeighing(double kilograms, Dictionary<string, Cell> row, Cell price)
    {
        if (row.GetValueOrDefault(Weight) is not { } weight || PriceText.MetresWeighed($"{headers[Weight]} {weight.Text}") is not double metres)
        {
            log.Error(price.Place, $"cost {InputLog.Quote(price.Text)} is for a weight; add a column 'Weight (kg/m)', or give the price of a metre");
            return null;
        }

        double? perMetre = (weight with { HeaderUnit = "" }).Quantity(Weight, 1 / metres, unit => 1 / PriceText.MetresWeighed(unit), log);
        if (perMetre <= 0)
        {
            log.Error(weight.Place, $"weight {InputLog.Quote(weight.Text)} must be above zero");
            return null;
        }

        return kilograms / perMetre;
    }

    /// <summary>The length that a price is for, unless its own cell says.</summary>
    private double? MetresPriced(Dictionary<string, Cell> row, string role)
    {
        Cell? per = DiameterUnitIn(row) is null ? row.GetValueOrDefault(Per) : null;
        if ((PriceText.MetresIn(headers[role]) ?? PriceText.MetresOf(per?.Text ?? "")) is double metres)
        {
            return metres;
        }

        if ((PriceText.KilogramsIn(headers[role]) ?? PriceText.KilogramsOf(per?.Text ?? "")) is double kilograms)
        {
            return MetresWeighing(kilograms, row, row[role]);
        }

        bool isPerPiece = PriceText.IsPerPiece(per?.Text ?? headers[role]);
        Cell? length = isPerPiece ? row.GetValueOrDefault(Length) : per;
        if (length is not null && NumberText.Split(length.Text) is not null)
        {
            double? value = length.Quantity(Length, units.Length.Size, name => Units.LengthNamed(name)?.Size, log);
            if (value is null or > 0)
            {
                return value;
            }
        }
        else if (!isPerPiece && !(headers.ContainsKey(Per) && DiameterUnitIn(row) is null))
        {
            return units.Length.Size;
        }

        log.Error(
            row[role].Place,
            $"cost {InputLog.Quote(row[role].Text)} is for {InputLog.Quote(per?.Text ?? headers[role])}, which is no length; "
            + "write the length that it buys there, as in '6 m'");
        return null;
    }

    private string? ReadCurrency(Dictionary<string, Cell> row, Cell cost)
    {
        string? own = row.GetValueOrDefault(Currency)?.Text.ToUpperInvariant();
        string words = NumberText.Split(cost.Text)?.Words ?? "";
        bool isCode = words.Length == 3 && words.All(char.IsAsciiLetterUpper);
        return own is not null ? PriceText.CurrencyIn(own) ?? own
            : PriceText.CurrencyIn(words) ?? (isCode ? words : PriceText.CurrencyIn(headers[costRoles[0]]));
    }

    /// <summary>Adds what the product is ordered by.</summary>
    private Product Name(Dictionary<string, Cell> row, Product product)
    {
        string Text(string role) => row.GetValueOrDefault(role)?.Text ?? "";
        string Classed(string role, string prefix) => Text(role) is [>= '0' and <= '9', ..] text ? prefix + text : Text(role);

        string header = Table.NameOf(headers.GetValueOrDefault(Class, ""));
        bool isPn = header.StartsWith("pn", StringComparison.Ordinal) || header is "nominalpressure" or "pressurenominal";
        string[] classes = [.. ((string[])[Classed(Class, isPn ? "PN" : "class "), Classed(Sdr, "SDR")]).Where(name => name.Length > 0)];

        // A nominal size may be a word, such as 1 1/2, and then the bore stands in for it in a range.
        string role = row.ContainsKey(Nominal) ? Nominal : row.ContainsKey(Outside) ? Outside : Inside;
        double size = row[role].Diameter(units, new()) ?? product.Bore;
        bool isPlain = Text(Material).Length == 0 && classes.Length == 0 && size == product.Bore;
        string ordered = Text(Material).Length > 0 || !char.IsDigit(Text(role)[0]) || role == Inside ? Text(role) : (role == Nominal ? "DN " : "OD ") + Text(role);
        string label = Text(Material).Length == 0 && Text(Label).Length > 0 ? Text(Label)
            : isPlain ? ""
            : string.Join(' ', ((string[])[Text(Material), ordered, .. classes.Take(1)]).Where(word => word.Length > 0));
        double? rating = PressureRating.Of(row.GetValueOrDefault(Class), [.. classes, Text(Material), Text(Label)], units);
        return product.Bore == 0 ? product : product with { Size = size, Material = Text(Material), Classes = classes, RatedPressure = rating, Label = label };
    }
}
