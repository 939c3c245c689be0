using System.Text.Json;
using Wdn.Fast.Formats;
using Wdn.Fast.Suite.Engines;
using Wdn.Fast.Suite.Headline;
using Wdn.Fast.Suite.Reproduction;
using Wdn.Fast.Suite.Searches;
using Wdn.Fast.Suite.Throughput;

namespace Wdn.Fast.Suite.Saved;

/// <summary>Opens saved results.</summary>
internal static class ResultFile
{
    private static readonly JsonSerializerOptions Strict = new(SavedResult.JsonOptions) { RespectRequiredConstructorParameters = true };

    private static readonly Dictionary<string, Type> Kinds = new()
    {
        ["solve"] = typeof(SolveRecord),
        ["bound"] = typeof(BoundRecord),
        ["certificate"] = typeof(CertificateRecord),
        ["certificate-check"] = typeof(CertificateCheckRecord),
        ["evaluate"] = typeof(EvaluationRecord),
        ["fire"] = typeof(FireRecord),
        ["front"] = typeof(FrontRecord),
        ["fronts"] = typeof(FrontBenchRecord),
        ["throughput"] = typeof(ThroughputRecord),
        ["search"] = typeof(SearchRecord),
        ["scores"] = typeof(ScoreRecord),
        ["table"] = typeof(HeadlineRecord),
        ["design"] = typeof(DesignRecord),
        ["process"] = typeof(ProcessRecord),
        ["validate"] = typeof(ValidationRecord),
        ["reproduce"] = typeof(ReproductionRecord),
        ["compare"] = typeof(ComparisonRecord),
    };

    public static SavedResult Read(string path)
    {
        var log = new InputLog();
        return Open(TextFile.Read(path, log), log);
    }

    /// <summary>A result that is no file yet, under a name for its errors.</summary>
    public static SavedResult Parse(string name, string json) => Open(new(name, json, System.Text.Encoding.UTF8, [], ""), new());

    private static SavedResult Open(TextFile file, InputLog log)
    {
        JsonItem root = JsonItem.ReadObject(file, log);
        JsonItem? format = root.Children.FirstOrDefault(member => member.Key == "format");
        JsonItem? kind = root.Children.FirstOrDefault(member => member.Key == "kind");
        if (format is not null && format.Text != $"{SavedResult.CurrentFormat}")
        {
            throw log.Fatal(format.Place, $"format {InputLog.Quote(format.Text)} is not known; this release reads format {SavedResult.CurrentFormat}");
        }

        if (!Kinds.TryGetValue(kind?.Text ?? "", out Type? type))
        {
            throw log.Fatal((kind ?? root).Place, $"not a saved result: 'kind' should be one of {string.Join(", ", Kinds.Keys)}");
        }

        if (NullInList(root) is { } hole)
        {
            throw log.Fatal(hole.Place, "a list in the result holds null");
        }

        try
        {
            return (SavedResult)JsonSerializer.Deserialize(file.Text.ReplaceLineEndings("\n"), type, Strict)!;
        }
        catch (JsonException error)
        {
            string[] missing = error.Message.Split("including: ");
            throw log.Fatal(new(file.Path, (int)(error.LineNumber ?? 0) + 1), $"the result is damaged at {error.Path}: {(missing.Length > 1 ? $"it lacks {missing[1].TrimEnd('.')}" : "the value is of the wrong kind")}");
        }
    }

    /// <summary>The serializer checks for null in properties, but not in lists.</summary>
    private static JsonItem? NullInList(JsonItem item) =>
        item.Children.Select(child => item.IsArray && child.Kind == JsonTokenType.Null ? child : NullInList(child)).FirstOrDefault(found => found is not null);
}
