using System.Text.Json;

namespace Wdn.Fast.Results.Records;

/// <summary>All that decides what a campaign's runs find. Shards can be merged only if theirs are equal.</summary>
internal sealed record CampaignSettings(
    string Omega, long Seed, int Runs, int ThreadsPerRun, long? MaxEvaluations, double? TimeLimit, double? StopAt, string? StartDesign, StaSettings? Sta)
{
    public static CampaignSettings Of(HazenWilliamsLaw law, SolveOptions options, StaSettings? sta) => new(
        law.Name, options.Seed, options.Runs, options.ThreadsOfEachRun, options.MaxEvaluations, options.TimeLimit?.TotalSeconds, options.StopAtCost,
        options.StartDesign.IsEmpty ? null : Fingerprint.Digest(options.StartDesign.Span), sta == new StaSettings() ? null : sta);

    /// <summary>The names and values of the settings in which another differs.</summary>
    public IEnumerable<string> Differences(CampaignSettings other)
    {
        JsonElement mine = JsonSerializer.SerializeToElement(this, JsonSerializerOptions.Web);
        JsonElement theirs = JsonSerializer.SerializeToElement(other, JsonSerializerOptions.Web);
        return mine.EnumerateObject().Where(setting => !JsonElement.DeepEquals(setting.Value, theirs.GetProperty(setting.Name)))
            .Select(setting => $"{setting.Name} is {theirs.GetProperty(setting.Name).GetRawText()}, not {setting.Value.GetRawText()}");
    }
}

/// <summary>Share <paramref name="Index"/> of <paramref name="Count"/>, from 1.</summary>
internal sealed record Shard(int Index, int Count)
{
    public const int Most = 100_000;

    public static Shard? Of(SolveOptions options) => options.Shard.Count > 1 ? new(options.Shard.Index + 1, options.Shard.Count) : null;
}
