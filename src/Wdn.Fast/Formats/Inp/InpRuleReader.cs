namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads [RULES]. No rule acts at time zero, so a fault here is an error only where a period is asked for.</summary>
internal sealed class InpRuleReader(Units units, InpTimes times, InpTable<Node> nodes, InpLinks links)
{
    /// <summary>EPANET compares within this much of the file's unit.</summary>
    private const double Tolerance = 1e-3;

    private static readonly (string Word, Relation Relation)[] Relations =
    [
        ("=", Relation.Equal), ("<>", Relation.NotEqual), ("<=", Relation.AtMost), (">=", Relation.AtLeast), ("<", Relation.Below),
        (">", Relation.Above), ("IS", Relation.Equal), ("NOT", Relation.NotEqual), ("BELOW", Relation.Below), ("ABOVE", Relation.Above),
    ];

    private readonly List<Draft> drafts = [];
    private Clause clause = Clause.Priority;

    private enum Clause
    {
        Rule,
        If,
        Then,
        Else,
        Priority,
    }

    public Rule[] Read(InpDocument document)
    {
        foreach (InpRow row in document.Rows("RULES"))
        {
            if (Add(row) is { } fault)
            {
                row.BarPeriod(fault);
                return [];
            }
        }

        return [.. drafts.Where(draft => !draft.IsDisabled).Select(draft => new Rule([.. draft.Premises], [.. draft.Then], [.. draft.Else], draft.Priority))];
    }

    private static LinkStatus? StatusIn(InpRow row) =>
        row.Is(row.Count - 1, "OPEN") ? LinkStatus.Open : row.Is(row.Count - 1, "CLOSED") ? LinkStatus.Closed : row.Is(row.Count - 1, "ACTIVE") ? LinkStatus.Active : null;

    private static bool TryLastNumber(InpRow row, out double value) => NumberText.TryWithComma(row[row.Count - 1], out value);

    /// <summary>Returns the row's fault, if it has one.</summary>
    private string? Add(InpRow row)
    {
        if (row.Is(0, "RULE"))
        {
            drafts.Add(new());
            clause = Clause.Rule;
            return row.Count == 2 ? null : "a rule starts with RULE and a name of one word";
        }

        Clause? next = row.Is(0, "IF") && clause == Clause.Rule ? Clause.If
            : row.Is(0, "AND") && clause is Clause.If or Clause.Then or Clause.Else ? clause
            : row.Is(0, "OR") && clause == Clause.If ? Clause.If
            : row.Is(0, "THEN") && clause == Clause.If ? Clause.Then
            : row.Is(0, "ELSE") && clause == Clause.Then ? Clause.Else
            : row.Is(0, "PRIO") && clause is Clause.Then or Clause.Else ? Clause.Priority
            : null;
        if (row.Is(0, "DISABLED") && clause >= Clause.Then && drafts.Count > 0)
        {
            drafts[^1].IsDisabled = true;
            return null;
        }

        clause = next ?? clause;
        return next switch
        {
            null => $"{InputLog.Quote(row[0])} cannot stand here; a rule goes RULE, IF, AND or OR, THEN, ELSE, PRIORITY",
            Clause.If => AddPremise(row),
            Clause.Priority => NumberText.TryWithComma(row[1], out drafts[^1].Priority) ? null : "the priority is not a number",
            _ => AddAction(row, next == Clause.Then ? drafts[^1].Then : drafts[^1].Else),
        };
    }

    private string? AddPremise(InpRow row)
    {
        bool isSystem = row.Is(1, "SYSTEM");
        int? index = isSystem ? 0 : InpRules.NamesNode(row) ? nodes.Find(row[2]) : InpRules.NamesLink(row) ? links.Links.Find(row[2]) : null;
        int relation = Array.FindIndex(Relations, known => row.Is(isSystem ? 3 : 4, known.Word));
        if (row.Count is not (5 or 6) || index is null || relation < 0 || SubjectOf(row, index.Value) is not { } subject)
        {
            return index is null ? $"{InputLog.Quote($"{row[1]} {row[2]}")} is not defined" : "expected a condition such as TANK 1 LEVEL BELOW 2.5, or SYSTEM CLOCKTIME >= 6 AM";
        }

        var premise = new Premise(row.Is(0, "OR"), subject.Reading, index.Value, Relations[relation].Relation, 0);
        if (subject.Reading is Reading.Time or Reading.Clock)
        {
            premise = premise with { Value = Math.Floor(row.Hours(4) * Operation.Hour) };
        }
        else if (StatusIn(row) is { } status)
        {
            bool isAnswerable = InpRules.NamesLink(row) && premise.Relation <= Relation.NotEqual;
            premise = premise with { Reading = isAnswerable ? Reading.Status : Reading.Nothing, Value = (int)status, Tolerance = 0.5 };
        }
        else
        {
            double value = TryLastNumber(row, out double number) ? subject.Zero + number * subject.Unit : double.NaN;
            double tolerance = Tolerance * (subject.Reading is Reading.FillTime or Reading.DrainTime ? 1 : subject.Unit);
            premise = premise with { Reading = subject.Reading == Reading.Status ? Reading.Nothing : subject.Reading, Value = value, Tolerance = tolerance };
        }

        if (subject.Reading == Reading.Clock)
        {
            times.NeedClockLater(row);
        }

        drafts[^1].Premises.Add(premise);
        return double.IsNaN(premise.Value) ? "the condition's value cannot be read" : null;
    }

    private Subject? SubjectOf(InpRow row, int index)
    {
        if (row.Is(1, "SYSTEM"))
        {
            return row.Is(2, "DEMAND") ? new(Reading.SystemDemand, units.Flow.Size) : row.Is(2, "TIME") ? new(Reading.Time) : row.Is(2, "CLOCKTIME") ? new(Reading.Clock) : null;
        }

        if (InpRules.NamesLink(row))
        {
            double setting = links.Setting(links.Links[index].Kind, 1).Setting ?? 1;
            return row.Is(3, "FLOW") ? new(Reading.Flow, units.Flow.Size) : row.Is(3, "STATUS") ? new(Reading.Status) : row.Is(3, "SETTING") ? new(Reading.Setting, setting) : null;
        }

        Node node = nodes[index];
        return row.Is(3, "DEMAND") ? new(Reading.Demand, units.Flow.Size)
            : row.IsAny(3, "HEAD", "GRADE") ? new(Reading.Head, units.Length.Size)
            : row.Is(3, "LEVEL") ? new(Reading.Head, units.Length.Size, node.Elevation)
            : row.Is(3, "PRESSURE") ? new(Reading.Head, units.Pressure.Size, node.Elevation)
            : row.Is(3, "FILLTIME") && node.IsSource ? new(Reading.FillTime, Operation.Hour)
            : row.Is(3, "DRAINTIME") && node.IsSource ? new(Reading.DrainTime, Operation.Hour)
            : null;
    }

    private string? AddAction(InpRow row, List<RuleAction> actions)
    {
        if (row.Count != InpRules.ValueField + 1 || links.Links.Find(row[InpRules.LinkField]) is not int index)
        {
            return "expected an action on a link that is defined, such as PUMP 1 STATUS IS OPEN";
        }

        Link link = links.Links[index];
        if (link.HasCheckValve)
        {
            return "the status of a check valve cannot be set";
        }

        if (StatusIn(row) is { } status)
        {
            LinkCommand command = status == LinkStatus.Open ? LinkCommand.Open : LinkCommand.Closed;
            actions.Add(new(index, command, status == LinkStatus.Active ? ActionKind.Nothing : ActionKind.Status));
            return null;
        }

        if (!TryLastNumber(row, out double value) || value < 0 || link.Kind == LinkKind.Gpv)
        {
            return link.Kind == LinkKind.Gpv ? "a GPV can only be OPEN or CLOSED" : "a setting is a number from zero up";
        }

        actions.Add(new(index, links.Setting(link.Kind, value), link.Kind == LinkKind.Pipe ? ActionKind.Status : ActionKind.Setting));
        return null;
    }

    /// <summary>What a condition asks about, and what one and zero of the file's number are in SI units.</summary>
    private sealed record Subject(Reading Reading, double Unit = 1, double Zero = 0);

    private sealed class Draft
    {
        public double Priority;

        public List<Premise> Premises { get; } = [];

        public List<RuleAction> Then { get; } = [];

        public List<RuleAction> Else { get; } = [];

        public bool IsDisabled { get; set; }
    }
}
