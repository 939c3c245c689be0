namespace Wdn.Fast.Cli.Output;

/// <summary>A table with a row for each of some links or nodes. A cell is a text, a number or null.</summary>
/// <param name="Headers">The columns.</param>
/// <param name="Places">The index of each row's link or node.</param>
/// <param name="RowOf">Makes the row for such an index.</param>
internal sealed record DesignTable(string[] Headers, IEnumerable<int> Places, Func<int, object?[]> RowOf)
{
    public byte[] ToCsv() => CsvText.Write(Headers, Places.Select(RowOf));
}

/// <summary>The tables of the pipes and the nodes. Their first columns are under the base load; each load case, and a period, add theirs after them.</summary>
internal static class DesignTables
{
    public static DesignTable Pipes(Solution solution, bool isPriced)
    {
        Network network = solution.Problem.Network;
        Units units = network.Units;
        LoadSolution[] cases = [.. solution.Loads.Skip(1)];
        object?[] Row(int index)
        {
            Link pipe = network.Links[index];
            var work = WorkRow.Of(solution, index);
            bool isDecided = solution.Problem.DecisionOf(index) >= 0;
            double? cost = isDecided && isPriced ? work.Cost : null;
            return
            [
                pipe.Id, network.Nodes[pipe.From].Id, network.Nodes[pipe.To].Id, isDecided ? "yes" : "no", Math.Round(work.Diameter, 6), Math.Round(work.Length, 6), cost,
                In(units.Flow, solution.Flows[index]), In(units.Velocity, solution.Base.Velocity(index)), In(units.Length, solution.Base.HeadLoss(index)),
                isDecided ? work.Action : null, work.Size, work.Roughness, work.Beside,
                .. cases.SelectMany(load => (object?[])[In(units.Flow, load.Flows[index]), In(units.Velocity, load.Velocity(index))]),
                .. solution.Period is { } period ? [In(units.Velocity, period.Log.HighestVelocities[index])] : Array.Empty<object?>(),
                isDecided ? solution.Work[index].Describe(units) : null,
            ];
        }

        return new(
            [
                "pipe", "from", "to", "sized", $"diameter ({units.Diameter.Name})", $"length ({units.Length.Name})", "cost", $"flow ({units.Flow.Name})",
                $"velocity ({units.Velocity.Name})", $"headLoss ({units.Length.Name})", "action", "size", $"roughness ({network.RoughnessUnit.Name})", "beside",
                .. cases.SelectMany(load => (string[])[$"flow in {load.Name} ({units.Flow.Name})", $"velocity in {load.Name} ({units.Velocity.Name})"]),
                .. solution.Period is null ? Array.Empty<string>() : [$"highest velocity over the period ({units.Velocity.Name})"],
                "designed as",
            ],
            Enumerable.Range(0, network.Links.Count)
                .Where(link => network.Links[link].Kind == LinkKind.Pipe && !(solution.Work[link].IsUnbuiltTwin && link >= solution.Problem.ModelLinks))
                .OrderBy(link => link < solution.Problem.ModelLinks ? link : solution.Problem.BesideOf(link)),
            Row);
    }

    public static DesignTable Nodes(Solution solution)
    {
        Units units = solution.Problem.Network.Units;
        string length = units.Length.Name, pressure = units.Pressure.Name;
        LoadSolution first = solution.Base;
        LoadSolution[] cases = [.. solution.Loads.Skip(1)];
        (string When, Delivery Delivery)[] deliveries = [.. Deliveries(solution)];
        object?[] Row(Node node, int index) =>
        [
            node.Id, $"{node.Kind}".ToLowerInvariant(), In(units.Length, node.Elevation), In(units.Flow, node.Demand), In(units.Length, first.Heads[index]),
            In(units.Pressure, first.Pressure(index)), In(units.Pressure, first.Load.Pressures[index].Minimum), In(units.Pressure, first.Load.Pressures[index].Maximum),
            In(units.Pressure, first.PressureMargin(index)),
            .. cases.SelectMany(load => (object?[])[In(units.Pressure, load.Pressure(index)), In(units.Pressure, load.PressureMargin(index))]),
            .. solution.Period?.Log is { } log ? [In(units.Pressure, log.LowestPressures[index]), In(units.Pressure, log.HighestPressures[index])] : Array.Empty<object?>(),
            .. cases.Length > 0 ? [NodeMargin.Of(solution, index).Load] : Array.Empty<object?>(),
            .. deliveries.SelectMany(each => (object?[])[In(new("", 1), each.Delivery.Shares[index]), In(units.Flow, each.Delivery.Leaks[index])]),
        ];

        return new(
            [
                "node", "kind", $"elevation ({length})", $"demand ({units.Flow.Name})", $"head ({length})", $"pressure ({pressure})",
                $"minPressure ({pressure})", $"maxPressure ({pressure})", $"margin ({pressure})",
                .. cases.SelectMany(load => (string[])[$"pressure in {load.Name} ({pressure})", $"margin in {load.Name} ({pressure})"]),
                .. solution.Period is null ? Array.Empty<string>() : [$"lowest pressure over the period ({pressure})", $"highest pressure over the period ({pressure})"],
                .. cases.Length > 0 ? ["tightest load"] : Array.Empty<string>(),
                .. deliveries.SelectMany(each => (string[])[$"share supplied{each.When}", $"leakage{each.When} ({units.Flow.Name})"]),
            ],
            Enumerable.Range(0, first.Heads.Count),
            node => Row(solution.Problem.Network.Nodes[node], node));
    }

    private static IEnumerable<(string When, Delivery Delivery)> Deliveries(Solution solution) =>
        from each in solution.Loads.Select((load, index) => (When: index == 0 ? "" : $" in {load.Name}", load.Delivery))
            .Concat(solution.Periods.Select(period => (When: $" over the {period.Log.Name}", period.Delivery)))
        where each.Delivery is not null
        select (each.When, each.Delivery!);

    private static double? In(Unit unit, double? value) => value is double known && double.IsFinite(known) ? Math.Round(unit.FromSi(known), 6) : null;
}
