using Wdn.Fast.Formats.Prices;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Gives each group of pipes the products that it may be built from, and sees that all are in one currency.</summary>
internal sealed class ProductChooser(Network network, InputLog log)
{
    /// <summary>The keys that say which list, and how to read it.</summary>
    public static readonly string[] ListKeys = ["sizes", "sheet", "columns"];

    /// <summary>The keys that narrow a list or add to it.</summary>
    public static readonly string[] Keys = ["material", "class", "minDiameter", "maxDiameter", "roughness"];

    private const double SameSize = 1e-7;

    private readonly Dictionary<(string?, JsonItem?, JsonItem?, JsonItem?), PriceList> lists = [];
    private Product? firstWithCurrency;

    public string? Currency => firstWithCurrency?.Currency;

    /// <summary>By rising bore. Those that the list gives no roughness have the group's, if it names one.</summary>
    public Product[] Choose(KeySet keys)
    {
        PriceList list = Open(keys);
        Product[] products = [.. list.Products];
        products = Narrow(products, keys, "material", product => [product.Material]);
        products = Narrow(products, keys, "class", product => product.Classes);

        double least = keys.Cell("minDiameter")?.Diameter(network.Units, log, "minDiameter") ?? 0;
        double most = keys.Cell("maxDiameter")?.Diameter(network.Units, log, "maxDiameter") ?? double.PositiveInfinity;
        products = [.. products.Where(product => product.Bore == 0 || (product.Size >= least - SameSize && product.Size <= most + SameSize))];
        log.ThrowIfErrors();
        if (products.All(product => product.Bore == 0))
        {
            throw log.Fatal((keys["minDiameter"] ?? keys["maxDiameter"])!.Place, $"no size of {list.Place.File} that may be used lies in this range");
        }

        if (products.Length > Decision.MaxOptions)
        {
            throw log.Fatal(list.Place, $"a catalogue needs from 1 to {Decision.MaxOptions} sizes, and this one has {products.Length}; narrow it with --material or --class");
        }

        DescribeClasses(products, list.Place, isChosen: keys.Has("class"));
        Array.ForEach(products, CheckCurrency);
        double? roughness = keys.Cell("roughness")?.Roughness(network, log);
        if (roughness is not null && products.All(product => product.Bore == 0 || product.Roughness is not null))
        {
            log.Warn(keys["roughness"]!.Place, $"roughness changes nothing, because {list.Place.File} gives one for every size");
        }

        return [.. products.Select(product => product with { Roughness = product.Roughness ?? roughness })];
    }

    /// <summary>"PE 100" is "pe100", and the class "10" is "PN10".</summary>
    private static bool Matches(string wanted, string name)
    {
        static string Fold(string text) => string.Concat(text.Where(letter => !char.IsWhiteSpace(letter) && letter != '-')).ToUpperInvariant();
        return Fold(name) == Fold(wanted) || Fold(name) == $"PN{Fold(wanted)}" || Fold(name) == $"CLASS{Fold(wanted)}";
    }

    private void DescribeClasses(Product[] products, Place place, bool isChosen)
    {
        static string ClassOf(Product product) => product.Classes.FirstOrDefault() ?? "none";
        Unit unit = network.Units.Pressure;
        Product[] pipes = [.. products.Where(product => product.Bore > 0)];
        string[] ratings = [.. pipes.Select(pipe => pipe.RatedPressure).OfType<double>().Distinct().Order().Select(rating => $"{unit.FromSi(rating):0.#}")];
        string[] unrated = [.. pipes.Where(pipe => pipe.RatedPressure is null).Select(ClassOf).Distinct()];
        if (ratings.Length > 0)
        {
            log.Note(place, $"the pressure at both ends of a new pipe must be within its class, in every scenario; the classes bear {string.Join(", ", ratings)} {unit.Name}");
        }

        if (unrated.Length > 0 && (ratings.Length > 0 || pipes.Any(pipe => pipe.Classes.Length > 0)))
        {
            bool isMixed = !isChosen && unrated.Length + ratings.Length > 1;
            Action<Place, string> report = isMixed ? log.Warn : log.Note;
            report(place, $"these classes name no pressure, so they are laid whatever the pressure: {InputLog.List(unrated)}; "
                + $"write each as in PN16 or 235 psi{(isMixed ? ", or choose with --class" : "")}");
        }
    }

    private PriceList Open(KeySet keys)
    {
        JsonItem sizes = keys["sizes"]!;
        string? path = sizes.IsArray || sizes.IsObject ? null : KeySet.PathOf(sizes, "sizes", log);
        var identity = (path, path is null ? sizes : null, keys["sheet"], keys["columns"]);
        if (!lists.TryGetValue(identity, out PriceList? list))
        {
            list = path is null
                ? PriceList.FromKeys(keys.Rows("sizes", PriceList.Keys), sizes.Place, network, log)
                : PriceList.Read(path, keys.Cell("sheet"), Columns(keys["columns"]), network, log);
            lists[identity] = list;
        }

        return list;
    }

    private Dictionary<string, Cell> Columns(JsonItem? columns)
    {
        if (columns is { IsObject: false })
        {
            log.Error(columns.Place, "'columns' is an object from role to header, as in { \"bore\": \"ID\" }");
        }

        Dictionary<string, JsonItem> given = columns is { IsObject: true } ? columns.Members(PriceRoles.Settable, log) : [];
        log.ThrowIfErrors();
        return given.ToDictionary(column => column.Key, column => column.Value.ToCell());
    }

    private Product[] Narrow(Product[] products, KeySet keys, string key, Func<Product, string[]> namesOf)
    {
        string[] wanted = [.. keys.OneOrMany(key).SelectMany(item => item.Text.Split(',', StringSplitOptions.TrimEntries))];
        string[] offered = [.. products.SelectMany(namesOf).Where(name => name.Length > 0).Distinct()];
        foreach (string missing in wanted.Where(word => !offered.Any(name => Matches(word, name))))
        {
            string hint = offered.Length > 0 ? $"there are {InputLog.List(offered)}" : $"the price list has no {key} column";
            log.Error(keys[key]!.Place, $"no size has the {key} {InputLog.Quote(missing)}; {hint}");
        }

        bool IsWanted(Product product) => product.Bore == 0 || wanted.Any(word => namesOf(product).Any(name => Matches(word, name)));
        log.ThrowIfErrors();
        return wanted.Length == 0 ? products : [.. products.Where(IsWanted)];
    }

    private void CheckCurrency(Product product)
    {
        if (product.Currency is not { } currency)
        {
            return;
        }

        // A bare $ may be any dollar.
        Product first = firstWithCurrency ??= product;
        static bool IsDollarOf(string sign, string code) => sign == "$" && code.EndsWith('D');
        if (currency != first.Currency && !IsDollarOf(currency, first.Currency!) && !IsDollarOf(first.Currency!, currency))
        {
            throw log.Fatal(product.Place, $"this price is in {InputLog.Quote(currency)}, but that at {first.Place} is in {InputLog.Quote(first.Currency)}; convert them to one currency");
        }
    }
}
