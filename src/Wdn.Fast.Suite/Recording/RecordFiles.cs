using System.Text;
using System.Text.Json;
using Wdn.Fast.Suite.Searches;

namespace Wdn.Fast.Suite.Recording;

/// <summary>The files of a CPU's folder, which must stay small enough to commit and to read.</summary>
internal static class RecordFiles
{
    public const string Page = "README.md";

    public static string NameOf(RecordStep step) => $"{step.Name}.json";

    /// <summary>The names and texts of what is kept of a step's result.</summary>
    public static IEnumerable<(string Name, string Text)> Of(RecordStep step, SavedResult result)
    {
        if (result is not SearchRecord searches)
        {
            return [(NameOf(step), ToJson(result))];
        }

        IEnumerable<DesignRecord> designs = step.KeepsDesigns ? searches.Designs() : [];
        return
        [
            (NameOf(step), ToJson(step.KeepsRuns ? SearchBench.Slim(searches) : ScoreRecord.Of(searches))),
            .. designs.Select(design => ($"{Show.Slug(design.Problem)}.design.json", ToJson(design))),
        ];
    }

    /// <summary>The page that a person reads first: the main tables of every result, each with its command and commit.</summary>
    public static string PageOf(IReadOnlyList<(RecordStep Step, SavedResult Result)> results)
    {
        Machine machine = results[0].Result.Machine;
        var page = new StringBuilder($"# {machine.Cpu}\n\n");
        page.Append($"{Show.Count(machine.Cores, "core")}, {machine.Os}, {machine.Runtime}. Written by `wdn bench record`; ");
        page.Append("[the manual](../../docs/benchmarks.md) has the method.\n`wdn report FILE...` shows every row of the files.\n");
        foreach ((RecordStep step, SavedResult result) in results)
        {
            page.Append($"\n## {step.Title}\n\n[{NameOf(step)}]({NameOf(step)}), at commit {result.Machine.Commit}:\n\n    {result.Command.ReplaceLineEndings(" ")}\n");
            page.AppendJoin("", result.Brief().Select(table => $"\n{table.ToMarkdown(level: 3)}"));
        }

        return page.ToString();
    }

    /// <summary>A line for each field, and for each item of a list of objects.</summary>
    private static string ToJson(SavedResult result)
    {
        static string Value(JsonElement value) => value is { ValueKind: JsonValueKind.Array } && value.EnumerateArray().Any(item => item.ValueKind == JsonValueKind.Object)
            ? $"[\n    {string.Join(",\n    ", value.EnumerateArray().Select(item => item.GetRawText()))}\n  ]"
            : value.GetRawText();

        JsonElement root = JsonSerializer.SerializeToElement(result, result.GetType(), SavedResult.Unindented);
        return $"{{\n{string.Join(",\n", root.EnumerateObject().Select(field => $"  \"{field.Name}\": {Value(field.Value)}"))}\n}}\n";
    }
}
