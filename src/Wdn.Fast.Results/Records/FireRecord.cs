namespace Wdn.Fast.Results.Records;

/// <summary>The result of <c>wdn fire</c>, in the network's units.</summary>
/// <param name="Problem">Its name.</param>
/// <param name="Load">The load that the fires come on top of.</param>
/// <param name="Units">The network's.</param>
/// <param name="Hydrants">By ID.</param>
internal sealed record FireRecord(string Problem, string Load, UnitNames Units, IReadOnlyDictionary<string, HydrantRow> Hydrants) : DesignResult
{
    /// <summary>Null unless EPANET's run of the day before the fires cannot be predicted.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LimitRow? Doubt { get; init; }

    public bool Passes => Doubt is null && Hydrants.Values.All(hydrant => hydrant.Passes);

    protected override string KindName => "fire";

    public override string Verdict() => Doubt is not null ? $"The fires cannot be relied on, because earlier in the day {Doubt.Miss()}"
        : !Passes ? $"{Hydrants.Values.Count(hydrant => !hydrant.Passes):N0} of {Show.Count(Hydrants.Count, "hydrant")} fail"
        : IsRejected ? "Every hydrant passes here, but EPANET does not confirm it"
        : $"Every hydrant passes, {Hydrants.Count:N0} in all";

    public override IEnumerable<TextTable> Tables() => [HydrantRow.Table($"Fires on the {Load} load, the tightest first", Hydrants, Units)];

    public override IEnumerable<string> Conclusion() => [$"{Problem}: {Verdict()}.", Confirmation(Units)];
}
