namespace Wdn.Fast.Networks;

/// <summary>What a rule can ask about.</summary>
internal enum Reading
{
    Time,
    Clock,
    SystemDemand,

    /// <summary>What a junction draws, or a source takes in.</summary>
    Demand,
    Head,
    FillTime,
    DrainTime,
    Flow,
    Setting,
    Status,

    /// <summary>What EPANET reads without complaint, and never finds true.</summary>
    Nothing,
}

internal enum Relation
{
    Equal,
    NotEqual,
    AtMost,
    AtLeast,
    Below,
    Above,
}

internal enum LinkStatus
{
    Open,
    Closed,
    Active,
}

/// <summary>One condition of a rule, in SI units.</summary>
/// <param name="IsAlternative">Whether OR joins it to those before.</param>
/// <param name="Reading">What it asks about.</param>
/// <param name="Index">Of the node or link.</param>
/// <param name="Relation">How that must compare.</param>
/// <param name="Value">With what; a status as its number.</param>
/// <param name="Tolerance">EPANET's, which is a thousandth of the file's unit.</param>
internal sealed record Premise(bool IsAlternative, Reading Reading, int Index, Relation Relation, double Value, double Tolerance = 0)
{
    public bool IsOnLink => Reading is Reading.Flow or Reading.Setting or Reading.Status;

    /// <summary>As in EPANET, "below" takes in the tolerance and "at most" does not. Nothing holds of NaN.</summary>
    public bool HoldsAt(double reading) => Relation switch
    {
        Relation.Equal => Math.Abs(reading - Value) <= Tolerance,
        Relation.NotEqual => Math.Abs(reading - Value) >= Tolerance,
        Relation.Below => reading <= Value + Tolerance,
        Relation.AtMost => reading <= Value - Tolerance,
        Relation.Above => reading >= Value - Tolerance,
        _ => reading >= Value + Tolerance,
    };
}

/// <param name="Link">What it acts on.</param>
/// <param name="Command">What it does.</param>
/// <param name="Kind">What that depends on.</param>
internal sealed record RuleAction(int Link, LinkCommand Command, ActionKind Kind);

internal enum ActionKind
{
    /// <summary>Opens a link that is shut, or closes one that is not.</summary>
    Status,

    /// <summary>Changes a setting or a speed that differs.</summary>
    Setting,

    /// <summary>EPANET does nothing for ACTIVE, but it still overrules lesser rules.</summary>
    Nothing,
}

/// <summary>A rule-based control. Of those that act on one link, the first with the highest priority wins.</summary>
internal sealed record Rule(Premise[] Premises, RuleAction[] Then, RuleAction[] Else, double Priority);
