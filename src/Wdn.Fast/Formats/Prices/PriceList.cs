using Wdn.Fast.Formats.Tables;
using static Wdn.Fast.Formats.Prices.PriceRoles;

namespace Wdn.Fast.Formats.Prices;

/// <summary>A supplier's list, or the sizes of a problem file.</summary>
/// <param name="Place">The list as a whole.</param>
/// <param name="Products">By rising bore.</param>
internal sealed record PriceList(Place Place, IReadOnlyList<Product> Products)
{
    public const int MaxRows = 100_000;

    /// <summary>The keys of a size in a problem file, in which the diameter is the bore.</summary>
    public static readonly string[] Keys = [Diameter, Cost, Roughness, Label, Material, Class, Nominal];

    /// <summary>Outside diameters of plastic pipe, in mm, that are nobody's bore.</summary>
    private static readonly double[] PlasticSizes = [63, 90, 110, 140, 160, 180, 280, 315, 355, 560, 630];

    /// <param name="path">A CSV file or a workbook.</param>
    /// <param name="sheet">The sheet that the user names, if any.</param>
    /// <param name="given">For some roles, the header that the user names.</param>
    /// <param name="network">The model.</param>
    /// <param name="log">Takes the faults, and a note of the columns that were taken.</param>
    public static PriceList Read(string path, Cell? sheet, IReadOnlyDictionary<string, Cell> given, Network network, InputLog log)
    {
        IReadOnlyList<Sheet> sheets = Choose(Table.Open(path, MaxRows, log), sheet, path, log);
        Table? Find(bool orDescription) => Table.Find(sheets, header => PriceColumns.IsHeader(header, given, orDescription), MaxRows, "choose one with --sheet", log);
        Table table = Find(orDescription: false) ?? Find(orDescription: true)
            ?? throw Table.NoHeader(path, sheets, "diameter, cost; other headers can be named with --column", log);
        table = PriceLayouts.Rearranged(table.WithoutTotals(isItem: _ => false, log), given, log);

        var columns = new PriceColumns(table, given, network, log);
        Dictionary<string, int> roles = new(columns.Roles);
        foreach ((int part, int column) in columns.CostColumns.Index())
        {
            roles[$"{Cost}{part}"] = column;
        }

        if (table.Header.Count(header => header.Length > 0) > 2)
        {
            columns.NoteColumns();
        }

        List<Dictionary<string, Cell>> rows = table.Read(roles, log);
        CarryDown(rows, Material, log);
        PriceList list = Of(rows, roles.ToDictionary(role => role.Key, role => table.Header[role.Value]), new(table.Place.File), network, log);
        if (!given.ContainsKey(Inside) && roles.TryGetValue(Inside, out int bore) && !roles.ContainsKey(Outside))
        {
            list.WarnOfOutsideSizes(table.Header[bore], log);
        }

        return list;
    }

    /// <summary>From the objects of a problem file.</summary>
    public static PriceList FromKeys(List<Dictionary<string, Cell>> rows, Place place, Network network, InputLog log)
    {
        List<Dictionary<string, Cell>> renamed = [.. rows.Select(row => row.ToDictionary(cell => cell.Key == Diameter ? Inside : cell.Key, cell => cell.Value))];
        return Of(renamed, new Dictionary<string, string> { [Inside] = Diameter, [Cost] = Cost }, place, network, log);
    }

    private static IReadOnlyList<Sheet> Choose(IReadOnlyList<Sheet> sheets, Cell? name, string path, InputLog log)
    {
        if (name is null)
        {
            return sheets;
        }

        Sheet? chosen = sheets.FirstOrDefault(sheet => name.Text.Equals(sheet.Name, StringComparison.OrdinalIgnoreCase));
        string known = sheets[0].Name is null ? "it is not a workbook" : $"it has {InputLog.List(sheets.Select(sheet => sheet.Name!))}";
        return chosen is not null ? [chosen] : throw log.Fatal(name.Place, $"{path} has no sheet {InputLog.Quote(name.Text)}; {known}");
    }

    /// <summary>Lists often name a material only beside its first size.</summary>
    private static void CarryDown(List<Dictionary<string, Cell>> rows, string role, InputLog log)
    {
        Cell? above = null;
        foreach (Dictionary<string, Cell> row in rows)
        {
            if (row.TryGetValue(role, out Cell? own))
            {
                above = own;
            }
            else if (above is not null && row.Count > 1)
            {
                row[role] = above;
                log.Note(above.Place, $"the rows below without a {role} are taken to be {InputLog.Quote(above.Text)}");
            }
        }
    }

    private static PriceList Of(List<Dictionary<string, Cell>> rows, Dictionary<string, string> headers, Place place, Network network, InputLog log)
    {
        var reader = new ProductReader(network, headers, log);
        Dictionary<(double, double?, string), Product> products = [];
        foreach (Dictionary<string, Cell> row in rows)
        {
            if (reader.Read(row) is { } product && !products.TryAdd((product.Bore, product.Roughness, product.Label), product))
            {
                string size = InputLog.Quote((row.GetValueOrDefault(Inside) ?? row[Outside]).Text);
                log.Error(product.Place, $"diameter {size} is also listed on line {products[(product.Bore, product.Roughness, product.Label)].Place.Line}");
            }
        }

        log.ThrowIfErrors();
        var list = new PriceList(place, [.. products.Values.OrderBy(product => product.Bore).ThenBy(product => product.CostPerMetre)]);
        if (list.Products.All(product => product.Bore == 0))
        {
            throw log.Fatal(place, $"a catalogue needs from 1 to {Decision.MaxOptions} sizes, with one above zero; this one has {list.Products.Count}");
        }

        list.WarnOfWrongUnit(network, log);
        return list;
    }

    private void WarnOfOutsideSizes(string header, InputLog log)
    {
        int telling = PlasticSizes.Count(size => Products.Any(product => Math.Abs(product.Bore * 1000 - size) < 1e-6));
        if (telling >= 3)
        {
            log.Warn(Place, $"the sizes in {InputLog.Quote(header)} are taken as bores, but look like the outside diameters of plastic pipe; "
                + $"add the bore, wall or SDR. Only if they are bores, say so with {PriceColumns.Option(Inside, header)}");
        }
    }

    private void WarnOfWrongUnit(Network network, InputLog log)
    {
        const double Placeholder = 0.005;
        double[] own = [.. network.Links.Where(link => link.Kind == LinkKind.Pipe && link.Diameter > Placeholder).Select(link => link.Diameter).Order()];
        double typical = own.Length > 0 ? own[own.Length / 2] : 0.2;
        double smallest = Products.First(product => product.Bore > 0).Bore;
        double largest = Products[^1].Bore;
        string? likely = largest < Placeholder ? "metres"
            : network.Units.IsMetric && largest < 0.075 && largest < typical / 2 ? "inches"
            : !network.Units.IsMetric && (largest > 7 || (smallest > 1 && smallest > 4 * typical)) ? "millimetres"
            : null;
        if (likely is not null)
        {
            Unit unit = network.Units.Diameter;
            string range = $"{NumberText.Write(unit.FromSi(smallest))} to {NumberText.Write(unit.FromSi(largest))} {unit.Name}";
            log.Warn(Place, $"the catalogue looks to be in the wrong unit: its diameters are read as {range}. "
                + $"If they are {likely}, say so in the header, as in 'Diameter (mm)' or 'Diameter (in)'");
        }
    }
}
