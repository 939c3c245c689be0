namespace Wdn.Fast.Results.Rows;

/// <summary>The names of a network's units.</summary>
internal sealed record UnitNames(string Length, string Diameter, string Flow, string Pressure, string Velocity)
{
    public static UnitNames Of(Units units) => new(units.Length.Name, units.Diameter.Name, units.Flow.Name, units.Pressure.Name, units.Velocity.Name);
}

/// <summary>A <see cref="LimitCheck"/> in the network's units.</summary>
internal sealed record LimitRow(string Kind, string Id, double Limit, double Value, double Margin, string Unit)
{
    /// <summary>Null if the problem has only one load.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Load { get; init; }

    /// <summary>In a period, when the value is reached.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? Seconds { get; init; }

    /// <summary>For a doubtful operation, what the link does and what would cure it.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Cause { get; init; }

    /// <summary>The unit in which the user gave the limit, with its size in <see cref="Unit"/>; null if it is that one. People are shown this.</summary>
    private Unit? Given { get; init; }

    private LimitRow AsGiven => Given is not { } unit
        ? this
        : this with { Limit = Limit / unit.Size, Value = Value / unit.Size, Margin = Margin / unit.Size, Unit = unit.Name, Given = null };

    public static LimitRow Of(LimitCheck check, Units units)
    {
        (string kind, Unit unit) = check.Kind switch
        {
            LimitKind.MinPressure => ("minPressure", units.Pressure),
            LimitKind.MaxPressure => ("maxPressure", units.Pressure),
            LimitKind.PressureClass => ("pressureClass", units.Pressure),
            LimitKind.MaxVelocity => ("maxVelocity", units.Velocity),
            LimitKind.MaxHeadLoss => ("maxHeadLoss", units.HeadLoss),
            LimitKind.Taper => ("taper", units.Diameter),
            LimitKind.TankLevel => ("tankEnd", units.Length),
            LimitKind.MinResilience => ("minResilience", new("", 1)),
            LimitKind.Operation => ("operation", new("", 1)),
            _ => ("supply", units.Flow),
        };
        return new(kind, check.Id, unit.FromSi(check.Limit), unit.FromSi(check.Value), unit.FromSi(check.Margin), unit.Name)
        {
            Load = check.Load,
            Seconds = (long?)check.Time?.TotalSeconds,
            Cause = check.Cause,
            Given = units.Given.TryGetValue(KeyOf(kind, check.Load), out Unit given) ? given with { Size = given.Size / unit.Size } : null,
        };
    }

    public static LimitRow? First(IReadOnlyList<LimitCheck> ranked, Units units) => ranked is [var first, ..] ? Of(first, units) : null;

    /// <summary>Every missed limit, and the tightest few that are met.</summary>
    public static LimitRow[] Binding(Solution solution, int met = 5) =>
        [.. solution.Checks.Take(solution.Missed.Count() + met).Select(check => Of(check, solution.Problem.Network.Units))];

    public static TextTable Table(string title, IReadOnlyList<LimitRow> limits, int most = 20)
    {
        int missed = limits.Count(row => row.Margin < 0);

        // Margins compare only within a unit, so each unit's rows stand together.
        IEnumerable<LimitRow> shown = limits.Take(most).GroupBy(row => (row.Margin < 0, row.Unit)).SelectMany(alike => alike);
        IEnumerable<string> causes = shown.Select(row => row.Cause).OfType<string>().Distinct().Select(Show.Sentence);
        return new TextTable(
            title,
            ["<Load", "<Limit", "<At", "Needed", "Design", "Margin", "<Unit"],
            [.. shown.Select(row => (string[])[row.Load ?? "", .. row.Cells()])],
            [.. causes, .. missed > most ? [$"{missed:N0} limits are missed in all."] : Array.Empty<string>()]).WithoutEmptyColumns();
    }

    /// <summary>The limit, where it is, what is needed, what the design gives, the margin and the unit.</summary>
    public string[] Cells()
    {
        if (Given is not null)
        {
            return AsGiven.Cells();
        }

        (string words, string place) = Kind switch
        {
            "minPressure" => ("minimum pressure", "node"),
            "maxPressure" => ("maximum pressure", "node"),
            "pressureClass" => ("pressure class", "pipe"),
            "maxVelocity" => ("maximum velocity", "pipe"),
            "maxHeadLoss" => ("maximum head loss", "pipe"),
            "taper" => ("taper", "pipe"),
            "tankEnd" => ("level at the end", "tank"),
            "minResilience" => ("minimum resilience", "the network"),
            "operation" => ("predictable operation", "link"),
            _ => ("demand (cut off)", "node"),
        };
        string when = Seconds is long seconds && Kind != "tankEnd" ? $", {Show.Time(seconds)}" : "";
        string[] figures = Cause is null ? [Show.Fixed(Limit, 3), Show.Fixed(Value, 3), Show.Fixed(Margin, 4)] : ["", "", "missed"];
        return [words, $"{place} {Id}{when}".TrimEnd(), .. figures, Unit];
    }

    /// <summary>The worst of some misses and the number of the others, for a sentence; null if there is none.</summary>
    public static string? Misses(IEnumerable<LimitRow> ranked)
    {
        if (ranked.Where(limit => limit.Margin < 0).ToArray() is not [var worst, .. var others])
        {
            return null;
        }

        string load = worst.Load is null || worst.Load == Problems.Load.Base.Name ? "" : $" ({worst.Load})";
        string hour = worst.Seconds is long seconds ? $"at hour {Show.Time(seconds)}, " : "";
        string more = others.Length == 0 ? "" : $", and {Show.Count(others.Length, "other limit")} {(others.Length == 1 ? "is" : "are")} missed too";
        return $"{hour}{worst.Miss()}{load}{more}";
    }

    /// <summary>What is wrong, for a sentence.</summary>
    public string Miss()
    {
        LimitRow shown = AsGiven with { Seconds = null };
        string[] cells = shown.Cells();
        string value = $"{Show.Fixed(shown.Value, 2)} {shown.Unit}".TrimEnd();
        return Cause ?? Kind switch
        {
            "supply" => $"{cells[1]} has no supply",
            "tankEnd" => $"{cells[1]} ends at {value}, and must end at {Show.Fixed(shown.Limit, 2)}",
            _ => $"{cells[1]} has {value} against a {cells[0]} of {Show.Fixed(shown.Limit, 2)}",
        };
    }

    /// <summary>The key of a problem file that sets a limit under a load.</summary>
    private static string KeyOf(string kind, string? load)
    {
        bool IsIn(IncidentKind incident) => load?.StartsWith(Incident.Name(incident, ""), StringComparison.Ordinal) == true;
        return kind switch
        {
            "minPressure" when IsIn(IncidentKind.Fire) => "firePressure",
            "minPressure" when IsIn(IncidentKind.Burst) => "burstPressure",
            "maxVelocity" when IsIn(IncidentKind.Fire) => "fireMaxVelocity",
            _ => kind,
        };
    }
}
