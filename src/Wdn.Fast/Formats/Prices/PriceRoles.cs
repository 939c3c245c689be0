using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.Prices;

/// <summary>What a price list's columns can be, and the headers by which each is known.</summary>
internal static class PriceRoles
{
    public const string Inside = "bore", Outside = "outside", Wall = "wall", Sdr = "sdr", Nominal = "nominal";
    public const string Material = "material", Class = "class", Label = "label", Roughness = "roughness";
    public const string Cost = "cost", Per = "per", Length = "length", Weight = "weight", Currency = "currency";

    /// <summary>A diameter that does not say which one it is.</summary>
    public const string Diameter = "diameter";

    public const string Total = "total|allin|installed";
    public const string Laying = "^lay|laying|install|labou?r|excavat|trench";

    private const string Across = "(dia|ø|size|d$)";

    /// <summary>The roles that a user can give a column.</summary>
    public static readonly string[] Settable = [Inside, Outside, Wall, Sdr, Nominal, Material, Class, Label, Roughness, Cost, Per, Length, Weight, Currency];

    public static readonly TableColumn Costs = new(Cost, "^cost$", "unit(cost|price)|(cost|price)per", "cost|price|^rate|unitrate");

    /// <summary>They choose before the costs do, since their headers may hold the word "price".</summary>
    public static readonly TableColumn[] BesideCosts =
    [
        new(Per, "^(units?|uom|per|priceper|price(d)?unit|pricingunit|unitofmeasure)$"),
        new(Currency, "^currency"),
    ];

    /// <summary>In the order in which they choose. "ID" may be an item's number, so its values must bear it out.</summary>
    public static readonly TableColumn[] AfterCosts =
    [
        new(Inside, $"^(pipe)?(inner|inside|internal|int)(pipe)?{Across}|^bore|^dnid|(dia|ø|^d).*(inner|inside|internal|int(mm)?$)"),
        new(Outside, $"^(pipe)?(outside|outer|external|ext)(pipe)?{Across}|^(od|da|de|dnod)(mm|in)?$|(dia|ø|^d).*(outer|outside|external|ext(mm)?$)|nominalouterdia"),
        new(Wall, "wall|thickness"),
        new(Sdr, "^s?dr$|dimensionratio"),
        new(Class, "class|^pn|rating|nominalpressure|pressurenominal|^schedule"),
        new(Nominal, "^(dn|nd|nb|nps)(mm|in)?$|nominal"),
        new(Material, "^material$", "material"),
        new(Weight, "weight|^mass|^kg(per)?m$"),
        new(Length, "^(pipe|stick|standard|unit)?length(pipe)?(m|ft)?$"),
        new(Diameter, "^diameter(mm|in|inch|inches|m)?$", "diam|^dia$", "^(d|ø)(mm|in)?$|size"),
        new(Label, "^label$", "^(description|product)", "description"),
    ];

    public static readonly TableColumn ShortInside = new(Inside, "^(id|di)(mm|in)?$");

    public static readonly TableColumn AnyRoughness = new(Roughness, "rough");

    public static TableColumn RoughnessOf(LossFormula formula) => new(Roughness, formula switch
    {
        LossFormula.DarcyWeisbach => "^(k|ks|ε|epsilon)(mm)?$|darcy|colebrook|absoluterough|roughnessks?$",
        LossFormula.ChezyManning => "^n$|manning|roughnessn$",
        _ => "^(c|hwc|chw|cvalue|cfactor|ccoefficient)$|hazen|roughnessc$",
    });
}
