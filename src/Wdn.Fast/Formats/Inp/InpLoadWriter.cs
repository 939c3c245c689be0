namespace Wdn.Fast.Formats.Inp;

/// <summary>Makes a model whose time zero, or whose period, is one load case, so that EPANET alone can check a design under it.</summary>
internal static class InpLoadWriter
{
    /// <param name="model">The model, with the design in it.</param>
    /// <param name="load">The load. For the base load, the model is returned as it is.</param>
    public static TextFile Write(TextFile model, Load load) =>
        ReferenceEquals(load.Case, Load.Base) ? model : load.Network.IsRunning ? Running(model, load) : Steady(model, load);

    /// <summary>A model that runs at least as long as a load's period, so that EPANET shows all of it.</summary>
    public static TextFile Lasting(TextFile model, SizingProblem problem, int load)
    {
        if (problem.PeriodOf(load) is not { } period || period.Seconds <= problem.Network.Operation.Duration)
        {
            return model;
        }

        var edits = new InpEdits(new(model, new()));
        edits.AppendSection("TIMES", [$"Duration {period.Seconds / 3600}:{period.Seconds / 60 % 60:00}:{period.Seconds % 60:00}"]);
        return model with { Text = edits.Apply() };
    }

    /// <summary>A model of any load, even the base, with one steady demand at each junction.</summary>
    public static TextFile Steady(TextFile model, Load load)
    {
        var document = new InpDocument(model, new());
        var edits = new InpEdits(document);
        IEnumerable<(int Index, Node Item)> junctions = load.Network.Nodes.Index().Where(node => !node.Item.IsSource);
        SetDemands(edits, document, load.Network, [.. junctions.Select(node => new Patterned(node.Index, node.Item.Demand, []))]);
        CloseLinks(edits, document, [.. load.Case.ClosedLinks]);
        long start = (long)(load.Network.Schedule.Start + load.Case.Time.TotalSeconds);
        edits.AppendSection("TIMES", ["Duration 0", $"Pattern Start {start} SEC"]);
        return model with { Text = edits.Apply() };
    }

    /// <summary>A model whose whole period is that of a load case.</summary>
    private static TextFile Running(TextFile model, Load load)
    {
        var document = new InpDocument(model, new());
        var edits = new InpEdits(document);
        SetDemands(edits, document, load.Network, load.Network.Schedule.Demands);
        CloseLinks(edits, document, [.. load.Case.ClosedLinks]);
        return model with { Text = edits.Apply() };
    }

    /// <summary>Every demand is written out, under patterns of its own and a multiplier of 1.</summary>
    private static void SetDemands(InpEdits edits, InpDocument document, Network network, IReadOnlyList<Patterned> demands)
    {
        const int FactorsPerRow = 12;
        HashSet<string> taken = [.. document.Rows("PATTERNS").Select(row => row[0])];
        Dictionary<IReadOnlyList<double>, string> patterns = demands.Select(demand => demand.Pattern).Distinct()
            .ToDictionary(pattern => pattern, pattern => InpEdits.NewId(pattern.Count == 0 ? "steady" : "load", taken));
        foreach (InpRow row in document.Rows("DEMANDS"))
        {
            edits.CommentOut(row);
        }

        edits.AppendSection("PATTERNS", patterns.SelectMany(pattern =>
            pattern.Key.DefaultIfEmpty(1).Chunk(FactorsPerRow).Select(factors => $"{pattern.Value} {string.Join(' ', factors.Select(NumberText.Write))}")));
        edits.AppendSection("DEMANDS", demands.Select(demand =>
            $"{InpEdits.Field(network.Nodes[demand.Index].Id)} {NumberText.Write(network.Units.Flow.FromSi(demand.Value))} {patterns[demand.Pattern]}"));
        InpWriter.SetMultiplier(edits, document, 1);
    }

    private static void CloseLinks(InpEdits edits, InpDocument document, HashSet<string> closed)
    {
        foreach (InpRow row in document.Rows("CONTROLS").Where(row => closed.Contains(row[1])))
        {
            edits.CommentOut(row);
        }

        // No control can close a check valve, so it becomes a plain pipe.
        foreach (InpRow row in document.Rows("PIPES").Where(row => closed.Contains(row[0]) && row.Is(InpWriter.StatusFieldOf(row), "CV")))
        {
            edits.Replace(row.ExtentOf(InpWriter.StatusFieldOf(row)), "Closed");
        }

        foreach (InpRow row in InpRules.Actions(document).Where(row => closed.Contains(row[InpRules.LinkField])))
        {
            edits.Replace(row.ExtentOf(InpRules.LinkField + 1), "STATUS");
            edits.Replace(row.ExtentOf(InpRules.ValueField), "CLOSED");
        }

        // A pump's pattern would start it again at every step.
        foreach (InpRow row in document.Rows("PUMPS").Where(row => closed.Contains(row[0])))
        {
            foreach (int field in Enumerable.Range(InpPumps.FirstField, row.Count - InpPumps.FirstField - 1).Where(field => field % 2 == 1 && row.Is(field, "PATT")))
            {
                edits.Replace(row.ExtentOf(field).Start..row.ExtentOf(field + 1).End, "");
            }
        }

        edits.AppendSection("STATUS", closed.Select(id => $"{InpEdits.Field(id)} Closed"));
    }
}
