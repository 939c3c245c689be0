using System.Text;
using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats;

/// <summary>Spells the units of other languages as the readers know them.</summary>
internal static class UnitWords
{
    /// <summary>The longer ones come first, since the shorter are parts of them.</summary>
    private static readonly (string Plain, string Foreign)[] Spellings =
    [
        ("m", @"m\.?c\.?[ae]\.?|mws|м\.? ?вод\.? ?ст\.?|п(ог)?\.? ?м\.?|м\.? ?п(ог)?\.?|m[eèé]tr[oie]s? (linea|liné)\p{L}*|m[eè]tr[oi]s?|mètres?|m\.l\.?|r\.?m\.?t?r?s?|r\.?mtrs?|mtr?s?|метр\p{L}*"),
        ("l/min", "л/мин"), ("l/s", "л/с(ек)?|l/seg|l/sec|lt/s"), ("m3/h", "м[3³]/ч(ас)?|m[3³]/hr|mc/h"), ("m3/d", "м[3³]/сут|m[3³]/(dia|día|j|day)"), ("m3/s", "м[3³]/с"),
        ("m/s", "м/с"), ("mm", "мм"), ("cm", "см"), ("km", "км"), ("m", "м"), ("ft", @"r\.?ft|l\.f\.?"),
        ("in", @"pulg(adas?)?\.?|pol(egadas?)?\.?|pouces?|zoll|pollici|дюйм\p{L}*"), ("bar", "бар"), ("kPa", "кПа"), ("MPa", "МПа"), ("atm", "атм"),
        ("kg", "кг|kgs|kilo"), ("t", @"т|тонн\p{L}*|tonnes?|toneladas?|tonnellata"), ("RUB", @"руб(л\p{L}*)?\.?"),
        ("each", @"шт(ук\p{L}*)?\.?|barr[ae]|stange|pieza|peça|pièce|pezzo|pza|pç|pz"), ("per", "por|al|за|au"),
    ];

    /// <summary>Chinese has no spaces between its words.</summary>
    private static readonly (string Plain, string Foreign)[] Signs =
    [
        ("m3/h", "立方米/小时"), ("m3/h", "立方米/时"), ("l/s", "升/秒"), ("m/s", "米/秒"), ("mm", "毫米"), ("cm", "厘米"), ("km", "千米"), ("m", "延米"), ("m", "米"),
        ("in", "英寸"), ("MPa", "兆帕"), ("kPa", "千帕"), ("kg", "公斤"), ("kg", "千克"), ("t", "吨"), (" thousands of CNY", "万元"), ("CNY", "元"), ("each", "根"), ("/", "每"),
        ("(", "（"), (")", "）"), ("/", "／"),
    ];

    private static readonly Regex Foreign = new(
        $@"(?<![\p{{L}}])(?:{string.Join('|', Spellings.Select((unit, index) => $"(?<u{index}>{unit.Foreign})"))})(?![\p{{L}}])",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant);

    public static string Plain(string text)
    {
        if (text.Length is 0 or > 200)
        {
            return text;
        }

        text = Ascii.IsValid(text) ? text : Signs.Aggregate(text, (done, sign) => done.Replace(sign.Foreign, sign.Plain, StringComparison.Ordinal));
        return Foreign.Replace(text, match => Spellings.Where((_, index) => match.Groups[$"u{index}"].Success).First().Plain);
    }
}
