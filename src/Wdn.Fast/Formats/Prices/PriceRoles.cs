using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.Prices;

/// <summary>What a price list's columns can be, and the headers by which each is known.</summary>
internal static class PriceRoles
{
    public const string Inside = "bore", Outside = "outside", Wall = "wall", Sdr = "sdr", Nominal = "nominal";
    public const string Material = "material", Class = "class", Label = "label", Roughness = "roughness";
    public const string Cost = "cost", Per = "per", Length = "length", Currency = "currency";

    /// <summary>A diameter that does not say which one it is.</summary>
    public const string Diameter = "diameter";

    public const string Total = "total|gesamt|allin|installed";
    public const string Laying = "laying|install|labou?r|excavat|trench|verleg|montage|^pose";

    private const string Across = "(dia|ø|size|durchm)";

    /// <summary>The roles that a user can give a column.</summary>
    public static readonly string[] Settable = [Inside, Outside, Wall, Sdr, Nominal, Material, Class, Label, Roughness, Cost, Per, Length, Currency];

    public static readonly TableColumn Costs =
        new(Cost, "^cost$", "unit(cost|price)|(cost|price)per", "cost|price|preis|prix|precio|pre[cç]o|prezzo|co[uû]t|custo|kosten|^rate");

    /// <summary>They choose before the costs do, since their headers may hold the word "price".</summary>
    public static readonly TableColumn[] BesideCosts =
    [
        new(Per, "^(units?|uom|per|priceper|price(d)?unit|pricingunit|unitofmeasure|(preis|mengen)?einheit|unité|unidad)$"),
        new(Currency, "^(currency|währung|devise|moneda|valuta)"),
    ];

    /// <summary>In the order in which they choose. "ID" may be an item's number, so its values must bear it out.</summary>
    public static readonly TableColumn[] AfterCosts =
    [
        new(Inside, $"^(inner|inside|internal|int|innen){Across}|^bore|^lichteweite|^dnid|(dia|ø).*(int[ée]rieur|interior|interno|inner|inside|internal)"),
        new(Outside, $"^(outside|outer|external|ext|außen|aussen){Across}|^(od|da|de|dnod)(mm|in)?$|(dia|ø).*(ext[ée]r|outer|outside|esterno)"),
        new(Wall, "wall|thickness|wandst|wanddicke|[ée]paisseur|espesor|spessore"),
        new(Sdr, "^s?dr$|dimensionratio"),
        new(Class, "class|klasse|^pn|druckstufe|rating|nominalpressure|nenndruck|^schedule"),
        new(Nominal, "^(dn|nd|nb|nps)(mm|in)?$|nominal|nennweite"),
        new(Material, "^material$", "material|werkstoff|mat[ée]riau"),
        new(Length, "^(pipe|stick|standard|unit)?(length|länge|longueur)(m|ft)?$"),
        new(Diameter, "^diameter(mm|in|inch|inches|m)?$", "di[aá]m|durchmesser|^dia$", "^(d|ø)(mm|in)?$|size"),
        new(Label, "^label$", "^(description|product|bezeichnung|désignation)"),
    ];

    public static readonly TableColumn ShortInside = new(Inside, "^(id|di)(mm|in)?$");

    public static readonly TableColumn AnyRoughness = new(Roughness, "rough|rauh|rauig|rugos|scabrezza");

    public static TableColumn RoughnessOf(LossFormula formula) => new(Roughness, formula switch
    {
        LossFormula.DarcyWeisbach => "^(k|ks|ε|epsilon)(mm)?$|darcy|colebrook|absoluterough|roughnessks?$",
        LossFormula.ChezyManning => "^n$|manning|roughnessn$",
        _ => "^(c|hwc|chw|cvalue|cfactor|ccoefficient)$|hazen|roughnessc$",
    });
}
