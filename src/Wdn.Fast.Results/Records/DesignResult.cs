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

    /// <summary>The price of the pipes; null unless the cost has pumping too.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? CapitalCost { get; init; }

    /// <summary>The present value of the pumping; null unless that is counted.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? EnergyCost { get; init; }

    /// <summary>That of a day at the base load; null without pumps, or where the period has it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public EnergyRow? Energy { get; init; }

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

    /// <summary>Null unless the steady load's pumping is paid for.</summary>
    public TextTable? EnergyTable() => EnergyCost is null ? null : Energy?.Table("Pumping in a day at the base load");

    /// <summary>The parts of the cost; or, where pumping is no part of it, a rise in the energy. Null if there is nothing to say.</summary>
    public string? EnergyRemark(string? currency) =>
        EnergyCost is null ? (Period?.Energy ?? Energy)?.Rise()
        : CapitalCost is null ? $"The present value of the pumping is {Show.Money(EnergyCost, currency)}."
        : $"The pipes cost {Show.Money(CapitalCost, currency)}, and the present value of the pumping is {Show.Money(EnergyCost, currency)}.";

    /// <summary>The same with the energy of the model's own pipes beside the design's.</summary>
    public ScenarioResult WithOwnEnergy(EnergyRow? own) =>
        Period?.Energy is { } energy ? this with { Period = Period with { Energy = energy with { Own = own } } } : this with { Energy = Energy is null ? null : Energy with { Own = own } };

    protected static TResult WithScenarios<TResult>(TResult result, Solution solution, IReadOnlyList<IncidentSolution> unserved)
        where TResult : ScenarioResult => result with
        {
            Loads = solution.Loads.Count > 1 ? LoadRow.Each(solution) : null,
            Delivery = DeliveryRow.Of(solution.Base.Delivery, solution.Problem.Network),
            CapitalCost = solution.Problem.Life is null ? null : solution.CapitalCost,
            EnergyCost = solution.Problem.Life is null ? null : solution.Cost - solution.CapitalCost,
            Energy = solution.Period is null ? EnergyRow.Of(solution.Energy, solution.Problem.Network) : null,
            Period = PeriodRow.Of(solution.Period),
            Fires = FiresRow.Of(solution, unserved),
            Bursts = BurstsRow.Of(solution, unserved),
        };

    protected IEnumerable<TextTable> ScenarioTables(UnitNames units) =>
        (Period?.Tables(units) ?? [])
            .Concat(Loads?.SelectMany(load => load.Period?.Tables(units, load.Name) ?? []) ?? [])
            .Append(Bursts?.Table(units))
            .Append(EnergyTable())
            .Append(DeliveryTable(units))
            .Append(Summary())
            .OfType<TextTable>();
}
