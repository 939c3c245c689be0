using System.IO.Enumeration;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Formats.Tables;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>
/// Chooses pipes, links or junctions by a list of terms. A term is an ID, <c>all</c>, <c>tag:NAME</c>, a pattern with
/// <c>*</c> or <c>?</c>, or a file of IDs; with <c>not:</c> in front, it leaves those out.
/// </summary>
/// <param name="kind">What is chosen, for messages.</param>
/// <param name="known">The IDs that can be.</param>
/// <param name="tags">Gives the tag of each ID that has one.</param>
/// <param name="column">The column of a file's IDs.</param>
/// <param name="log">Takes the faults.</param>
internal sealed class Chooser(string kind, Dictionary<string, int> known, Func<Dictionary<string, string>> tags, TableColumn column, InputLog log)
{
    private const string All = "all", Not = "not:", Tag = "tag:";

    /// <summary>Each visits every ID, so their number bounds the time to read.</summary>
    private const int MaxSearches = 1000;

    private static readonly string[] FileEndings = [".csv", ".tsv", ".txt", ".xlsx", ".xls"];

    private int searches;

    public static Chooser Pipes(InpModel model, IdIndex ids, InputLog log) => new("pipe", ids.Pipes, () => model.Tags("LINK"), KeyedTable.Pipe, log);

    public static Chooser Links(InpModel model, IdIndex ids, InputLog log) => new("link", ids.Links, () => model.Tags("LINK"), KeyedTable.Pipe, log);

    public static Chooser Junctions(InpModel model, IdIndex ids, InputLog log) =>
        new("junction", ids.Junctions, () => model.Tags("NODE"), KeyedTable.Node, log);

    public bool Knows(string id) => known.ContainsKey(id);

    /// <summary>The index of an ID; null after an error.</summary>
    public int? Find(Cell id)
    {
        if (KeyedTable.TryFind(known, id.Text, out int index))
        {
            return index;
        }

        log.Error(id.Place, $"{InputLog.Quote(id.Text)} is not a {kind} of the network");
        return null;
    }

    /// <summary>The indices in the order of the terms. A list of nothing but exclusions starts from all.</summary>
    /// <param name="list">A list of terms, or a text with commas between them.</param>
    /// <param name="key">Its key, for messages.</param>
    /// <param name="isTaken">Those that tags and patterns pass over.</param>
    /// <param name="among">Those that such a list starts from, if not all.</param>
    public List<int> Choose(JsonItem list, string key, Predicate<int>? isTaken = null, Predicate<int>? among = null)
    {
        JsonItem[] terms = [.. Terms(list)];
        if (terms.Length == 0)
        {
            log.Error(list.Place, $"'{key}' is a list of at least one {kind} ID, or '{All}' for every {kind}");
        }

        bool Excludes(JsonItem term) => !known.ContainsKey(term.Text) && term.Text.StartsWith(Not, StringComparison.OrdinalIgnoreCase);
        List<Hit> left = [.. terms.Where(Excludes).SelectMany(term => Resolve(term with { Text = term.Text[Not.Length..].Trim() }, key))];
        List<Hit> hits = terms.All(Excludes)
            ? [.. known.Values.Where(index => among?.Invoke(index) != false).Order().Select(index => new Hit(index, null))]
            : [.. terms.Where(term => !Excludes(term)).SelectMany(term => Resolve(term, key))];

        HashSet<int> named = [];
        foreach (Hit repeated in hits.Where(hit => hit.Named is not null && !named.Add(hit.Index)))
        {
            log.Error(repeated.Named!.Place, $"{InputLog.Quote(repeated.Named.Text)} is listed twice");
        }

        return [.. hits.Where(hit => hit.Named is not null || isTaken?.Invoke(hit.Index) != true).Select(hit => hit.Index).Except(left.Select(hit => hit.Index))];
    }

    private IEnumerable<JsonItem> Terms(JsonItem list)
    {
        if (list.IsArray)
        {
            return list.Children;
        }

        bool isOneTerm = known.ContainsKey(list.Text) || File.Exists(list.Text);
        return isOneTerm ? [list] : list.Text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(text => list with { Text = text });
    }

    private List<Hit> Resolve(JsonItem term, string key)
    {
        string text = term.Text;
        bool saysAll = text.Equals(All, StringComparison.OrdinalIgnoreCase);
        if (known.ContainsKey(text))
        {
            if (saysAll)
            {
                log.Warn(term.Place, $"{InputLog.Quote(text)} is taken as the ID of one {kind}; * means every {kind}");
            }

            return Named([term.ToCell()]);
        }

        if (saysAll)
        {
            return Search(term, _ => true, "is in the network");
        }

        if (text.StartsWith(Tag, StringComparison.OrdinalIgnoreCase))
        {
            Dictionary<string, string> tagOf = tags();
            string tag = text[Tag.Length..].Trim();
            string[] used = [.. tagOf.Where(pair => known.ContainsKey(pair.Key)).Select(pair => pair.Value).Distinct()];
            string hint = used.Length > 0 ? $"the tags are {InputLog.List(used)}" : $"the model's [TAGS] has no {kind}";
            return Search(term, id => tag.Equals(tagOf.GetValueOrDefault(id), StringComparison.OrdinalIgnoreCase), $"has the tag {InputLog.Quote(tag)}; {hint}");
        }

        if (text.AsSpan().ContainsAny('*', '?'))
        {
            return Search(term, id => FileSystemName.MatchesSimpleExpression(text, id, ignoreCase: false), $"matches {InputLog.Quote(text)}");
        }

        bool isFile = FileEndings.Any(ending => text.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
        return Named(isFile ? KeyedTable.ReadIds(KeySet.PathOf(term, key, log), column, Knows, log) : [term.ToCell()]);
    }

    private List<Hit> Named(IEnumerable<Cell> ids) => [.. from id in ids let index = Find(id) where index is not null select new Hit(index.Value, id)];

    private List<Hit> Search(JsonItem term, Predicate<string> matches, string ifNone)
    {
        if (++searches > MaxSearches)
        {
            throw log.Fatal(term.Place, $"there are more than the limit of {MaxSearches} tags and patterns");
        }

        List<Hit> hits = [.. known.Where(pair => matches(pair.Key)).Select(pair => pair.Value).Order().Select(index => new Hit(index, null))];
        if (hits.Count == 0)
        {
            log.Error(term.Place, $"no {kind} {ifNone}");
        }

        return hits;
    }

    /// <summary>A chosen index, and the cell that named it unless a search found it.</summary>
    private readonly record struct Hit(int Index, Cell? Named);
}
