namespace Wdn.Fast.Results.Rows;

/// <summary>One fire, in the network's units. Pressures are null where the hydrant is cut off, or the solve did not converge.</summary>
/// <param name="Flow">The fire's.</param>
/// <param name="Needed">The pressure to keep.</param>
/// <param name="Residual">The pressure at the hydrant.</param>
/// <param name="Lowest">The lowest there, or at any junction with a demand.</param>
/// <param name="LowestAt">That junction.</param>
/// <param name="Passes">Whether all of the fire's limits are met.</param>
internal sealed record HydrantRow(double Flow, double Needed, double? Residual, double? Lowest, string LowestAt, bool Passes)
{
    /// <summary>The worst of the fires' times, which the pressures are of; null if they have none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Seconds { get; init; }

    /// <summary>The pressure to keep at the hydrant itself, if it has a limit of its own.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? NeededAtHydrant { get; init; }

    /// <summary>The most that the hydrant can give within those limits, at every time; only from <c>wdn fire</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Available { get; init; }

    /// <summary>In the fastest pipe, if fires have a limit on that.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Velocity { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? FastestPipe { get; init; }

    /// <summary>Under pressure-driven demand, the share of the fire's flow that the hydrant gives.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Share { get; init; }

    /// <summary>Under pressure-driven demand, the share of its demand that is supplied at the lowest pressure.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? LeastShare { get; init; }

    private double? Margin => new[] { Lowest - Needed, Residual - NeededAtHydrant }.Min();

    public static Dictionary<string, HydrantRow> Of(Solution solution, Dictionary<int, double>? available = null)
    {
        Units units = solution.Problem.Network.Units;
        PressureDemand? driven = solution.Problem.Network.PressureDemand;
        HydrantRow Row(FireSolution fire)
        {
            LimitCheck? fastest = fire.Solved.Checks is [_, { Kind: LimitKind.MaxVelocity } velocity, ..] ? velocity : null;
            double unit = units.Pressure.Size;
            return new(units.Flow.FromSi(fire.Flow), units.Pressure.FromSi(fire.Solved.Incident.Pressure), fire.Residual / unit, fire.Lowest / unit, fire.LowestAt, fire.Passes)
            {
                Seconds = (long?)fire.Time?.TotalSeconds,
                NeededAtHydrant = double.IsFinite(fire.Solved.Incident.HydrantPressure) ? units.Pressure.FromSi(fire.Solved.Incident.HydrantPressure) : null,
                Available = available?[fire.Solved.Incident.Place] / units.Flow.Size,
                Velocity = fastest?.Value / units.Velocity.Size,
                FastestPipe = fastest?.Id,
                Share = driven?.ShareAt(fire.Residual ?? driven.Minimum),
                LeastShare = driven?.ShareAt(fire.Lowest ?? driven.Minimum),
            };
        }

        return solution.Fires.ToDictionary(fire => fire.Hydrant, Row);
    }

    /// <summary>Those that fail, and then those with the least pressure to spare.</summary>
    public static TextTable Table(string title, IReadOnlyDictionary<string, HydrantRow> hydrants, UnitNames units, int most = int.MaxValue)
    {
        static string[] Cells(string id, HydrantRow row) =>
        [
            id, row.Seconds is long seconds ? Show.Time(seconds) : "", Show.Fixed(row.Flow, 1), Show.Share(row.Share),
            Show.Fixed(row.Residual, 2), row.NeededAtHydrant is null ? "" : Show.Fixed(row.NeededAtHydrant, 2), Show.Fixed(row.Lowest, 2), row.LowestAt, Show.Fixed(row.Needed, 2),
            row.Velocity is null ? "" : $"{Show.Fixed(row.Velocity, 2)} in {row.FastestPipe}", row.Available is null ? "" : Show.Fixed(row.Available, 1), row.Passes ? "passes" : "FAILS",
        ];

        return new TextTable(
            title,
            [
                "<Hydrant", "Worst hour", $"Flow ({units.Flow})", "Of that, given", $"Residual ({units.Pressure})", $"Needed there ({units.Pressure})",
                $"Lowest ({units.Pressure})", "<At", $"Needed ({units.Pressure})",
                $"Fastest ({units.Velocity})", $"Available ({units.Flow})", "<Verdict",
            ],
            [.. hydrants.OrderBy(each => (each.Value.Passes, each.Value.Margin)).Take(most).Select(each => Cells(each.Key, each.Value))],
            hydrants.Count > most ? [$"The tightest {most:N0} of {hydrants.Count:N0}; hydrants.csv has them all."] : []).WithoutEmptyColumns();
    }
}

/// <summary>How a design does in its fires.</summary>
/// <param name="Load">The load that they come on top of.</param>
/// <param name="Converged">Whether all of them did.</param>
/// <param name="Tightest">The tightest limit of any.</param>
/// <param name="Hydrants">By ID.</param>
internal sealed record FiresRow(string Load, bool Converged, LimitRow? Tightest, IReadOnlyDictionary<string, HydrantRow> Hydrants) : IncidentsRow(Converged, Tightest)
{
    public override int Failing => Hydrants.Values.Count(hydrant => !hydrant.Passes);

    internal override IncidentKind Kind => IncidentKind.Fire;

    public static FiresRow? Of(Solution solution, IReadOnlyList<IncidentSolution> unserved) => Of<FiresRow>(
        IncidentKind.Fire, solution, unserved, (family, converged, tightest) => new(family.LoadName ?? solution.Loads[family.Load].Name, converged, tightest, HydrantRow.Of(solution)));

    public override LoadRow AsLoad() => new($"fires at {Show.Count(Hydrants.Count, "hydrant")}{FailingNote}, on {Load}", Converged, Feasible, Tightest);
}
