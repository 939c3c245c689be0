using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Prices;

/// <summary>Reads the words around a price: its currency, and the length that it buys.</summary>
internal static partial class PriceText
{
    private const string LengthWord = @"(?<unit>km|met(?:er|re)s?|lfm|lm|ml|m|ft|foot|feet|lf|yd|yards?)(?![a-z²³23])";
    private const string Count = @"(?<count>[0-9]{1,4}(?:[.,][0-9]{1,2})?)?";

    /// <summary>A sign or a code, with € and £ as their codes; null if there is none.</summary>
    public static string? CurrencyIn(string text) => Currency().Match(UnitWords.Plain(text)) is { Success: true } found ? Code(found.Value) : null;

    /// <summary>The metres in "Cost ($/ft)" or "price per 6 m"; null if no length follows "/" or "per".</summary>
    public static double? MetresIn(string text) => Metres(PerLength().Match(UnitWords.Plain(text)));

    /// <summary>The metres in a cell such as "6 m length" or "ft"; null if it names no length.</summary>
    public static double? MetresOf(string text) => Metres(AnyLength().Match(UnitWords.Plain(text)));

    /// <summary>The kilograms in "Price per kg" or "Cost ($/tonne)"; null if no metric weight follows "/" or "per".</summary>
    public static double? KilogramsIn(string text) => KilogramsOf(PerWeight().Match(UnitWords.Plain(text)).Groups[1].Value);

    /// <summary>The kilograms in a cell such as "Kg"; null if it names no metric weight.</summary>
    public static double? KilogramsOf(string text) => UnitWords.Plain(text).TrimEnd('.').ToLowerInvariant() switch
    {
        "kg" or "per kg" or "/kg" => 1,
        "t" or "per t" or "/t" => 1000,
        _ => null,
    };

    /// <summary>The metres of pipe that a weight's header or unit is for, as in "kg/m"; null if it is not in kilograms for some length.</summary>
    public static double? MetresWeighed(string text) => Kilograms().IsMatch(UnitWords.Plain(text)) ? MetresIn(text) : null;

    public static bool IsPerPiece(string text) => Piece().IsMatch(UnitWords.Plain(text));

    /// <summary>Whether prices are in thousands or the like, or for some measure that is not a known length.</summary>
    public static bool HasOtherMeasure(string header) =>
        PerWeight().Replace(PerLength().Replace(UnitWords.Plain(header), ""), "") is var rest && (OtherMeasure().IsMatch(rest) || (PerAnything().IsMatch(rest) && !IsPerPiece(rest)));

    /// <summary>Whether a cell says that the supplier gives no price.</summary>
    public static bool IsOnRequest(string text) => OnRequest().IsMatch(text);

    /// <summary>Whether the words in a price's cell are only a currency and a length.</summary>
    public static bool IsPlain(string words) => Currency().Replace(PerLength().Replace(words, ""), "").Trim(' ', '.', '-').Length == 0;

    private static string Code(string currency) => currency switch
    {
        "€" => "EUR",
        "£" => "GBP",
        _ => currency,
    };

    private static double? Metres(Match match)
    {
        if (!match.Success)
        {
            return null;
        }

        double count = NumberText.TryWithComma(match.Groups["count"].Value, out double given) ? given : 1;
        double size = match.Groups["unit"].Value.ToLowerInvariant() switch
        {
            "lfm" or "lm" or "ml" => 1,
            "yd" or "yard" or "yards" => 3 * Units.Foot,
            string unit => Units.LengthNamed(unit)!.Value.Size,
        };
        return count > 0 ? count * size : null;
    }

    [GeneratedRegex(
        @"(?:\b[A-Z]{1,2})?\$|\p{Sc}|\b(?:EUR|USD|GBP|CHF|AUD|CAD|NZD|INR|CNY|RMB|JPY|ZAR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|AED|SAR|EGP|KES|RWF|RUB|COP|CLP|ARS|PEN|kr|zł|Kč|Rs|Fr)\b"
        + @"|^(?:[A-Z]{3}|R)(?=\s*/\s*(?:m|ft)\b)")]
    private static partial Regex Currency();

    [GeneratedRegex(@"(?:/|per|pro\b|je\b|par\b)[\s_]*(?:linear |running |lin\. ?)?" + Count + @"[\s_]*" + LengthWord, RegexOptions.IgnoreCase)]
    private static partial Regex PerLength();

    [GeneratedRegex(@"(?<![\p{L}0-9.,])" + Count + @"[\s-]*" + LengthWord, RegexOptions.IgnoreCase)]
    private static partial Regex AnyLength();

    [GeneratedRegex(@"\b(each|ea|pcs?|piece|stk|stück|stick|length|joint)\b|(/|\bper)[\s_]*pipe", RegexOptions.IgnoreCase)]
    private static partial Regex Piece();

    [GeneratedRegex(@"(?:/|per)[\s_]*[0-9]|\b[kM](?:\p{Sc}|EUR|USD)|(?i:thousand|million|\bтыс|\bmil\b|\btsd)|000s?\b|(?:/|\bper)[\s_]*(?i:mile|cm|mm|in\b|inch|kg|ton|t\b|m[²³23]|coil|roll)")]
    private static partial Regex OtherMeasure();

    [GeneratedRegex(@"(?:/|\bper\b|\bpro\b|\bje\b|\bpar\b)[\s_]*(kg|t)(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex PerWeight();

    [GeneratedRegex(@"(?<!\p{L})kg(?!\p{L})", RegexOptions.IgnoreCase)]
    private static partial Regex Kilograms();

    /// <summary>A price for something that is not known must not pass for that of a metre.</summary>
    [GeneratedRegex(@"(?:(?:\p{Sc}|\b(?-i:[A-Z]{3})(?<!VAT|IVA|TVA|GST))\s*/|\bper\b)[\s_]*(?!un(it|d|\b)|u\b|ед)\p{L}", RegexOptions.IgnoreCase)]
    private static partial Regex PerAnything();

    [GeneratedRegex(@"^(p\.?o\.?[ar]\.?|tb[acd]|call|ask|quote)$|request|application|anfrage|demande|consultar|richiesta|consulta|запрос|договорн|面议|询价", RegexOptions.IgnoreCase)]
    private static partial Regex OnRequest();
}
