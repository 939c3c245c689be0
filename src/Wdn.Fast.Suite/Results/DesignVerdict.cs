using Wdn.Fast.Problems;

namespace Wdn.Fast.Suite.Results;

/// <summary>The names of a network's units.</summary>
internal sealed record UnitNames(string Length, string Diameter, string Flow, string Pressure, string Velocity)
{
    public static UnitNames Of(Units units) => new(units.Length.Name, units.Diameter.Name, units.Flow.Name, units.Pressure.Name, units.Velocity.Name);
}

/// <summary>A <see cref="LimitCheck"/> in the network's units.</summary>
internal sealed record LimitRow(string Kind, string Id, double Limit, double Value, double Margin, string Unit)
{
    public static LimitRow Of(LimitCheck check, Units units)
    {
        (string kind, Unit unit) = check.Kind switch
        {
            LimitKind.MinPressure => ("minPressure", units.Pressure),
            LimitKind.MaxPressure => ("maxPressure", units.Pressure),
            LimitKind.MaxVelocity => ("maxVelocity", units.Velocity),
            _ => ("supply", units.Flow),
        };
        return new(kind, check.Id, unit.FromSi(check.Limit), unit.FromSi(check.Value), unit.FromSi(check.Margin), unit.Name);
    }

    /// <summary>Every missed limit, and the tightest few that are met.</summary>
    public static LimitRow[] Binding(Solution solution, int met = 5) =>
        [.. solution.Checks.Take(solution.Missed.Count() + met).Select(check => Of(check, solution.Problem.Network.Units))];

    public static TextTable Table(string title, IReadOnlyList<LimitRow> limits, int most = 20) => new(
        title,
        ["<Limit", "<At", "Needed", "Design", "Margin", "<Unit"],
        [.. limits.Take(most).Select(row => (string[])[row.Words(), $"{(row.Kind == "maxVelocity" ? "pipe" : "node")} {row.Id}", Show.Fixed(row.Limit, 3), Show.Fixed(row.Value, 3), Show.Fixed(row.Margin, 4), row.Unit])],
        limits.Count(row => row.Margin < 0) > most ? [$"{limits.Count(row => row.Margin < 0):N0} limits are missed in all."] : []);

    private string Words() => Kind switch
    {
        "minPressure" => "minimum pressure",
        "maxPressure" => "maximum pressure",
        "maxVelocity" => "maximum velocity",
        _ => "demand (cut off)",
    };
}

/// <summary>How much of one size a design uses.</summary>
internal sealed record SizeRow(double Diameter, int Pipes, double Length, double Cost)
{
    public static SizeRow[] Of(Solution solution)
    {
        Network network = solution.Problem.Network;
        Units units = network.Units;
        IEnumerable<(int Index, PipeWork Item)> decided = solution.Work.Index().Where(link => solution.Problem.DecisionOf(link.Index) >= 0);
        return
        [
            .. decided.GroupBy(link => link.Item.Bore.Diameter).OrderBy(pipes => pipes.Key).Select(pipes => new SizeRow(
                units.Diameter.FromSi(pipes.Key),
                pipes.Count(),
                units.Length.FromSi(pipes.Sum(pipe => network.Links[pipe.Index].Length)),
                Math.Round(pipes.Sum(pipe => pipe.Item.Cost), 5))),
        ];
    }

    public static TextTable Table(IReadOnlyList<SizeRow> sizes, UnitNames units) => new(
        "Length and cost per size",
        [$"Diameter ({units.Diameter})", "Pipes", $"Length ({units.Length})", "Cost"],
        [
            .. sizes.Select(size => (string[])[Name(size.Diameter), Show.Whole(size.Pipes), Show.Whole(size.Length), Show.Fixed(size.Cost, 2)]),
            ["total", Show.Whole(sizes.Sum(size => size.Pipes)), Show.Whole(sizes.Sum(size => size.Length)), Show.Fixed(sizes.Sum(size => size.Cost), 2)],
        ]);

    public static string Name(double diameter) => diameter == 0 ? "no pipe" : $"{diameter:0.####}";
}
