using System.Text.Json;
using Wdn.Fast.Formats.Catalogue;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>What the caller says about a problem beside its name or path.</summary>
internal sealed record ProblemOverrides
{
    public HazenWilliamsLaw Law { get; init; } = HazenWilliamsLaw.Epanet;

    public int? CodePage { get; init; }

    /// <summary>Where public networks are; null for where the environment says.</summary>
    public DataFolder? Data { get; init; }

    /// <summary>Whether a model without sizes or limits will do: it becomes a problem with no pipe to size.</summary>
    public bool AllowBareModel { get; init; }

    /// <summary>Keys that overrule a problem file's.</summary>
    public IReadOnlyList<JsonItem> Keys { get; init; } = [];

    /// <summary>An option as a key. Its place is its name, without a line.</summary>
    public static JsonItem Key(string option, string key, string text) => new(new(option), key, JsonTokenType.String, text, []);

    /// <summary>A file's keys, with these in place of any of the same name.</summary>
    public KeySet Over(Dictionary<string, JsonItem> fileKeys, Place place, InputLog log)
    {
        Dictionary<string, JsonItem> merged = new(fileKeys);
        foreach (JsonItem item in Keys)
        {
            merged[item.Key] = item;
        }

        return new(place, merged, log);
    }
}
