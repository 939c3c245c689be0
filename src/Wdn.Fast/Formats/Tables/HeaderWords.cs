using System.Text.RegularExpressions;

namespace Wdn.Fast.Formats.Tables;

/// <summary>
/// Puts a header into plain English letters, so that one set of patterns knows the columns. It knows the words of Spanish,
/// Portuguese, French, German, Italian, Russian and Chinese tables, and leaves them in their order.
/// </summary>
internal static partial class HeaderWords
{
    private const string Accented = "àáâãäåçèéêëìíîïñòóôõöùúûüýÿё⌀φ", Unaccented = "aaaaaaceeeeiiiinooooouuuuyyеøø";

    /// <summary>They are tried in this order, so a phrase comes before its words. German and Chinese words may be parts of longer ones.</summary>
    private static readonly (string English, string Foreign)[] Words =
    [
        ("unit price", @"\b(precio|preco|prix|prezzo|valor|cost[oe]|custo|cout) unit\w*|(einzel|einheits|stuck)preis|单价|^p u$"),
        ("unit", @"\bunidade?( medida)?\b|\bunite\b|\bunita( misura)?\b|(preis|mengen)?einheit|\bед(иница)?( изм\w*)?\b|单位|^(und?|ud|u m|me)$"),
        ("inner diameter", "内径|lichte weite"), ("outer diameter", "外径"), ("nominal pressure", "druckstufe|nenndruck"),
        ("inner", @"\bintern[oae]\b|\binterior\b|\binterieure?\b|innen|\bвнутр\w*|\bвн\b"),
        ("outer", @"\be[xs]tern[oae]\b|\bexterior\b|\bexterieure?\b|aussen|\b(наружн|внешн)\w*|\bнар\b"),
        ("nominal", @"\bnominale\b|nenn(weite)?|\b(номинальн|условн)\w*( проход)?|公称|\bду\b"),
        ("diameter", @"\bdiametr[oei]s?\b|durchmesser|\bдиаметр\w*|直径|管径|口径"),
        ("wall", @"wand(starke|dicke)|\bepaisseur|\bespesor|\bespessura|\bspessore|\bтолщин\w*|\bстенк\w*|壁厚"),
        ("class", @"\bclas+e\b|klasse|\bкласс\b|等级"),
        ("material", @"\bmateriaux?\b|\bmateriale\b|\bmatiere\b|werkstoff|\bматериал\w*|材质|材料|管材"),
        ("length", @"\blongitud\b|\bcomprimento|\blongueur|lange\b|\blunghezza|\bдлина|长度"),
        ("weight", @"\bpeso\b|\bpoids|gewicht|\bмасса|\bвес\b|重量|米重"),
        ("total", @"gesamt|\btota(le|les|is|ux|li)\b|\bimport[eo]\b|\bmontant\b|summe|\bso?u?mm?[ae]\b|\bсумма|\bитого?\b|\bвсего|[合总小]计|[合总]价|金额"),
        ("price", @"\bprecios?\b|\bprecos?\b|\bprix\b|preis|\bprezz[oi]\b|\bvalor\b|\bцен[аы]\b|价格"),
        ("cost", @"\bcost[oei]s?\b|\bcustos?\b|\bcouts?\b|kosten|\bстоимост\w*|费用?|造价|成本"),
        ("currency", @"wahrung|\bdevise\b|\bmon?eda\b|\bvaluta\b|\bвалюта|货币|币种"),
        ("laying", @"\b(instalac|colocaci|assentament|monta[jg]|posa\b|pose\b|mano obra|mao obra|manodopera|main oeuvre|монтаж|укладк|прокладк)\w*|verleg(ung|e)?|安装|铺设|人工"),
        ("supply", @"\b(suministro|fornecimento|fourniture|fornitura|lieferung|поставка)\b"),
        ("roughness", @"\brugosi\w*|rauh?(ig)?[hk]?eit|\bscabrezza|\bшероховатост\w*|粗糙度|粗糙系数|糙率"),
        ("description", @"\b(descripcion|descricao|descrizione|designation|designacao|libelle|наименование|описание)\b|bezeichnung|beschreibung|名称|描述"),
        ("size", @"\b(medida|tamano|tamanho|taille|misura|dimensione|dimensao|(типо)?размер)\b|grosse|abmessung|规格|尺寸"),
        ("hydrant", @"\bh?idrantes?\b|\b(poteau|bouche)( incendie)?\b|\bгидрант\w*|消[火防]栓"),
        ("node", @"\b(nudos?|nodos?|nodi|noeuds?|juncao|jonction|giunzione|узел|узла|узлы)\b|knoten|节点"),
        ("pipe", @"\b(tuberias?|tubos?|tubulacao|trecho|tramo|conduite|tuyau|troncon|condotta|tubazione|труб[аы]|трубопровод|участок|участка)\b|rohr(leitung)?|leitung|管[段道线]"),
        ("name", @"\b(numero|nombre|nome|codigo|code?ice|identifi\w+|номер|имя)\b|^nom\b(?= (noeud|conduite)|$)|nummer|\bnr\b|编号"),
        ("loss", @"\b(perdidas?|perdas?|pertes?|perdit[ae]|потер[ия])( (carga|charge|carico|напора))?\b|(druck)?verlust|水头损失|水损"),
        ("pressure", @"\b(presion|pressao|pressione?|давление|напор)\b|druck|压力|水压"),
        ("min", @"\bminim(um|[oa]|al[e]?[rs]?)\b|mindest|\bмин(имальн\w*)?\b|最[小低]"),
        ("max", @"\bma(x|ss)im(um|[oa]|al[e]?[rs]?)\b|hochst|\bмакс(имальн\w*)?\b|最[大高]"),
        ("required", @"\b(requerid[oa]|necess?ari[oa]|exigid[oa]|requise?|necessaire|richiest[oa](?<!^richiesta)|erforderlich\w*|требуем\w*|необходим\w*|потребн\w*)\b|所需|需求|要求"),
        ("available", @"\b(disponi[bv]\w*|verfugbar\w*|располагаем\w*|доступн\w*|фактическ\w*)\b|可用"),
        ("static", @"\b(estatic[oa]|statique|statisch\w*|static[oa]|статическ\w*)\b|\bruhe|静"),
        ("fire flow", "loschwasser(bedarf|menge)?"), ("fire", @"\b(anti)?incendi[oe]\b|\b(противо)?пожар\w*|消防"),
        ("flow", @"\b(caudal|gasto|vazao|debit|portata|расход)\b|durchfluss|volumenstrom|流量"),
        ("demand", @"\b(demand[ae]|domanda|richiesta|consumo|consommation|(водо)?потребление|отбор)\b|bedarf|verbrauch|entnahme|[需用]水量"),
        ("velocity", @"\b(velocidade?|vitesse|velocita|скорость)\b|(fliess)?geschwindigkeit|流速"),
        ("resilience", @"\bresilien(cia|za?)\b|\bустойчивость|[韧弹]性"),
    ];

    private static readonly Regex Foreign = new(string.Join('|', Words.Select((word, index) => $"(?<w{index}>{word.Foreign})")), RegexOptions.ExplicitCapture);

    /// <summary>Only its letters, in lower case.</summary>
    public static string InEnglish(string header)
    {
        string folded = string.Concat(header.ToLowerInvariant().Select(letter => Accented.IndexOf(letter) is >= 0 and int at ? Unaccented[at] : letter));
        folded = Marks().Replace(folded, "").Replace("ß", "ss", StringComparison.Ordinal).Replace("œ", "oe", StringComparison.Ordinal);
        string words = Particle().Replace(NotLetters().Replace(folded, " ").Trim(), "");
        return Foreign.Replace(words, match => Words.Where((_, index) => match.Groups[$"w{index}"].Success).First().English).Replace(" ", "", StringComparison.Ordinal);
    }

    /// <summary>Whether a text has a Russian or Chinese word of a header, which tells its code page.</summary>
    public static bool HasOtherScript(string text) =>
        Foreign.Matches(text.ToLowerInvariant()).Any(match => match.Length > 1 && !match.Value.Any(char.IsAscii));

    [GeneratedRegex(@"\p{Mn}")]
    private static partial Regex Marks();

    [GeneratedRegex(@"\P{L}+")]
    private static partial Regex NotLetters();

    /// <summary>By themselves, some of these stand for a diameter.</summary>
    [GeneratedRegex(@"(?<= )(de|del|della|do|da|du|di|d|la|l|des|der) ")]
    private static partial Regex Particle();
}
