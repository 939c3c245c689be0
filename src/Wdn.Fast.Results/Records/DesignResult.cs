using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Results.Records;

/// <summary>What every result about a user's design has, however the design came about.</summary>
internal abstract record DesignResult : SavedResult
{
    /// <summary>Null unless the design is feasible, and the model has times that it was not sized for. Of a front, it is for the cheapest point.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LaterCheck? Later { get; init; }

    /// <summary>Null unless EPANET was asked.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EpanetVerdict? Epanet { get; init; }

    public bool ConfirmedByEpanet => Epanet?.Agrees == true;

    /// <summary>Whether it fails for what EPANET says, whatever our own solver found.</summary>
    [JsonIgnore]
    public bool IsRejected => Epanet?.Rejects == true;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How the input was understood.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public abstract string Verdict();

    public string Confirmation(UnitNames units) => Epanet?.Sentence(units) ?? "EPANET has not confirmed this; see --epanet.";
}

/// <summary>The result for one design, with a row for each of its scenarios.</summary>
internal abstract record ScenarioResult : DesignResult
{
    /// <summary>Null if there is only one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<LoadRow>? Loads { get; init; }

    /// <summary>The base load's, at time zero; null unless the model has pressure-driven demand or leakage.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DeliveryRow? Delivery { get; init; }

    /// <summary>The base load's.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PeriodRow? Period { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public FiresRow? Fires { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public BurstsRow? Bursts { get; init; }

    protected IEnumerable<IncidentsRow> Families => new IncidentsRow?[] { Fires, Bursts }.OfType<IncidentsRow>();

    /// <summary>A line for each load, period and family; null if the problem has only its base load.</summary>
    public TextTable? Summary(IReadOnlyList<LoadRow>? loads = null) =>
        LoadRow.Table([.. (loads ?? Loads ?? []).Append(Period?.AsLoad()).OfType<LoadRow>(), .. Families.Select(family => family.AsLoad())]);

    /// <summary>Null unless the model has pressure-driven demand or leakage.</summary>
    public TextTable? DeliveryTable(UnitNames units) => DeliveryRow.Table(
        [
            (Load.Base.Name, Delivery),
            ("mean of the period", Period?.Delivery),
            .. (Loads ?? []).Skip(1).SelectMany(load => ((string, DeliveryRow?)[])[(load.Name, load.Delivery), ($"mean of the period of {load.Name}", load.Period?.Delivery)]),
        ],
        units);

    protected static TResult WithScenarios<TResult>(TResult result, Solution solution, IReadOnlyList<IncidentSolution> unserved)
        where TResult : ScenarioResult => result with
        {
            Loads = solution.Loads.Count > 1 ? LoadRow.Each(solution) : null,
            Delivery = DeliveryRow.Of(solution.Base.Delivery, solution.Problem.Network),
            Period = PeriodRow.Of(solution.Period),
            Fires = FiresRow.Of(solution, unserved),
            Bursts = BurstsRow.Of(solution, unserved),
        };

    protected IEnumerable<TextTable> ScenarioTables(UnitNames units) =>
        (Period?.Tables(units) ?? [])
            .Concat(Loads?.SelectMany(load => load.Period?.Tables(units, load.Name) ?? []) ?? [])
            .Append(Bursts?.Table(units))
            .Append(DeliveryTable(units))
            .Append(Summary())
            .OfType<TextTable>();
}
