namespace Wdn.Fast.Formats.Inp;

/// <summary>Makes a model whose time zero is one load case, so that EPANET alone can check a design under it.</summary>
internal static class InpLoadWriter
{
    /// <param name="model">The model, with the design in it.</param>
    /// <param name="load">The load. For the base load, the model is returned as it is.</param>
    public static TextFile Write(TextFile model, Load load) => ReferenceEquals(load.Case, Load.Base) ? model : Steady(model, load);

    /// <summary>A model that runs at least as long as a period, so that EPANET shows all of it.</summary>
    public static TextFile Lasting(TextFile model, SizingProblem problem)
    {
        if (problem.PeriodOf(0) is not { } period || period.Seconds <= problem.Network.Operation.Duration)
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
        SetDemands(edits, document, load.Network);
        CloseLinks(edits, document, [.. load.Case.ClosedLinks]);
        long start = (long)(load.Network.Schedule.Start + load.Case.Time.TotalSeconds);
        edits.AppendSection("TIMES", ["Duration 0", $"Pattern Start {start} SEC"]);
        return model with { Text = edits.Apply() };
    }

    /// <summary>Every demand is written out, under a pattern and a multiplier that leave it as it is.</summary>
    private static void SetDemands(InpEdits edits, InpDocument document, Network network)
    {
        string steady = InpEdits.NewId("steady", [.. document.Rows("PATTERNS").Select(row => row[0])]);
        foreach (InpRow row in document.Rows("DEMANDS"))
        {
            edits.CommentOut(row);
        }

        edits.AppendSection("PATTERNS", [$"{steady} 1"]);
        edits.AppendSection("DEMANDS", network.Nodes.Where(node => !node.IsSource)
            .Select(node => $"{InpEdits.Field(node.Id)} {NumberText.Write(network.Units.Flow.FromSi(node.Demand))} {steady}"));
        edits.AppendSection("OPTIONS", ["Demand Multiplier 1"]);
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

        // Unlike a status, a control also overrules a pump's pattern.
        edits.AppendSection("CONTROLS", closed.Select(id => $"LINK {InpEdits.Field(id)} CLOSED AT TIME 0"));
    }
}
