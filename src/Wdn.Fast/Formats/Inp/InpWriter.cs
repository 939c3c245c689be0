namespace Wdn.Fast.Formats.Inp;

/// <summary>Writes a design into the model's own file, changing only the pipes that it works on and adding those that it lays beside them.</summary>
internal static class InpWriter
{
    private const int DiameterField = 4, RoughnessField = 5, StatusField = 7;
    private const int LongestComment = 100;

    /// <summary>In the model's own encoding.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="model">Its file; null for a network that has none, which is then written whole.</param>
    /// <param name="work">What becomes of each link.</param>
    public static TextFile Write(SizingProblem problem, TextFile? model, IReadOnlyList<PipeWork> work)
    {
        Network network = problem.Network;

        // A model that is composed here has the grown demands themselves.
        bool isComposed = model is null;
        model = model is null ? InpComposer.Compose(network, problem.ModelLinks) : InpRepairs.Apply(new(model, new()), network);
        var document = new InpDocument(model, new());
        var edits = new InpEdits(document);
        Dictionary<string, int> decided = Enumerable.Range(0, problem.ModelLinks)
            .Where(link => problem.DecisionOf(link) >= 0)
            .ToDictionary(link => network.Links[link].Id);

        // The status that a pipe must end up with, where the design sets one.
        Dictionary<string, string> statuses = [];
        foreach (InpRow row in document.Rows("PIPES").Where(row => decided.ContainsKey(row[0])))
        {
            int link = decided[row[0]];
            string? status = work[link].Bore.IsAbsent ? "Closed" : problem.Opened.Contains(link) ? "Open" : null;
            EditPipe(edits, row, network, link, work[link].Bore, status);
            if (NeedsLabel(problem, link, work[link]))
            {
                edits.Replace(row.Extent.End..row.Extent.End, $" ;{AsComment(work[link].Option.Label)} ");
            }

            if (status is not null)
            {
                statuses[row[0]] = status;
            }

            if (problem.TwinOf(link) is int twin && twin >= problem.ModelLinks && !work[twin].Bore.IsAbsent)
            {
                edits.InsertAfter(row, TwinRow(network, twin, row[0], work[twin]));
                if (!network.Links[twin].HasCheckValve)
                {
                    statuses[network.Links[twin].Id] = "Open";
                }
            }
        }

        HoldStatuses(edits, document, statuses);
        if (network.Growth != 1 && !isComposed)
        {
            SetMultiplier(edits, document, network.Schedule.DemandMultiplier);
        }

        return model with { Text = edits.Apply() };
    }

    /// <summary>A row of [DEMANDS] can set the demand multiplier too, so the new one goes last.</summary>
    public static void SetMultiplier(InpEdits edits, InpDocument document, double multiplier)
    {
        foreach (InpRow row in document.Rows("OPTIONS").Where(row => row.Count > 2 && row.Is(0, "DEMA") && row.Is(1, "MULT")))
        {
            edits.CommentOut(row);
        }

        edits.AppendSection("OPTIONS", [$"Demand Multiplier {NumberText.Write(multiplier)}"]);
    }

    /// <summary>The field of a pipe's row that holds its status, or would. A row of seven may have it in place of the minor loss.</summary>
    public static int StatusFieldOf(InpRow row) => row.Count == StatusField && row[StatusField - 1] is [char first, ..] && char.IsLetter(first) ? StatusField - 1 : StatusField;

    /// <summary>A product's label, in a form that stays within one comment.</summary>
    public static string AsComment(string label) => string.Concat(label.Take(LongestComment).Select(letter => char.IsControl(letter) || letter == ';' ? ' ' : letter)).Trim();

    /// <summary>A model has no field for a pressure class, so the bore alone may not say which product is meant.</summary>
    private static bool NeedsLabel(SizingProblem problem, int link, PipeWork work) => work.Option is { LaysPipe: true, Label.Length: > 0 } laid
        && problem.Decisions[problem.DecisionOf(link)].Options.Any(other => other.Diameter == laid.Diameter && other.RatedPressure != laid.RatedPressure);

    /// <summary>EPANET refuses a diameter of zero, so an absent pipe keeps its diameter and is closed.</summary>
    private static void EditPipe(InpEdits edits, InpRow row, Network network, int link, Bore bore, string? status)
    {
        Link pipe = network.Links[link];
        string[] wanted = InpComposer.PipeFields(pipe, bore.IsAbsent ? pipe.Bore : bore, network);
        string?[] fields = new string?[StatusField + 1];
        if (!bore.IsAbsent)
        {
            fields[DiameterField] = Math.Abs(bore.Diameter - pipe.Diameter) > 1e-12 ? wanted[DiameterField] : null;
            fields[RoughnessField] = Math.Abs(bore.Roughness - pipe.Roughness) > 1e-12 * pipe.Roughness ? wanted[RoughnessField] : null;
        }

        fields[StatusFieldOf(row)] = status;
        edits.SetFields(row, fields, () => wanted);
    }

    private static string TwinRow(Network network, int twin, string beside, PipeWork work)
    {
        string comment = $"laid beside {AsComment(beside)} {AsComment(work.Option.Label)}".Trim();
        return $" {string.Join('\t', InpComposer.PipeFields(network.Links[twin], work.Bore, network))}\t;{comment}";
    }

    /// <summary>No later line may reopen a pipe that is not built, or close one that is.</summary>
    private static void HoldStatuses(InpEdits edits, InpDocument document, Dictionary<string, string> statuses)
    {
        void Hold(IEnumerable<InpRow> rows, int linkField, int valueField)
        {
            foreach (InpRow row in rows.Where(row => row.Count > valueField))
            {
                if (statuses.TryGetValue(row[linkField], out string? status) && !row.Is(valueField, status))
                {
                    edits.Replace(row.ExtentOf(valueField), status);
                }
            }
        }

        Hold(document.Rows("STATUS").Where(row => row.Count == 2), 0, 1);
        Hold(document.Rows("CONTROLS"), 1, 2);
        Hold(InpRules.Actions(document), InpRules.LinkField, InpRules.ValueField);

        // A range of links cannot be edited, so it is overruled.
        if (document.Rows("STATUS").Any(row => row.Count > 2))
        {
            edits.AppendSection("STATUS", statuses.Select(pipe => $"{InpEdits.Field(pipe.Key)} {pipe.Value}"));
        }
    }
}
