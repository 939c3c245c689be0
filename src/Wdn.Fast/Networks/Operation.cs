namespace Wdn.Fast.Networks;

internal enum Trigger
{
    /// <summary>Some seconds after the start.</summary>
    Time,

    /// <summary>Some seconds after each midnight.</summary>
    Clock,

    /// <summary>A tank's head is at or above a value.</summary>
    Above,

    Below,

    /// <summary>At every step, as EPANET takes a control on a reservoir's level.</summary>
    Always,
}

/// <summary>A simple control that acts between solves.</summary>
/// <param name="Link">What it acts on.</param>
/// <param name="Command">What it does.</param>
/// <param name="Trigger">When.</param>
/// <param name="Value">The seconds, or the head.</param>
/// <param name="Node">The tank that it watches, or -1.</param>
internal sealed record StepControl(int Link, LinkCommand Command, Trigger Trigger, double Value, int Node = -1);

/// <summary>All that moves a model on from time zero, beside its patterns. Times are in seconds.</summary>
internal sealed record Operation
{
    public const long Hour = 3600, Day = 24 * Hour;

    /// <summary>How long the model itself runs.</summary>
    public long Duration { get; init; }

    /// <summary>The longest step between solves.</summary>
    public long HydraulicStep { get; init; } = Hour;

    /// <summary>EPANET solves at every multiple of this too.</summary>
    public long ReportStep { get; init; } = Hour;

    /// <summary>The rules are tested at every multiple of this.</summary>
    public long RuleStep { get; init; } = Hour / 10;

    /// <summary>The time of day at the start.</summary>
    public long Clock { get; init; }

    public IReadOnlyList<Tank> Tanks { get; init; } = [];

    public IReadOnlyList<StepControl> Controls { get; init; } = [];

    public IReadOnlyList<Rule> Rules { get; init; } = [];

    /// <summary>Every command that a control or a rule may give.</summary>
    public IEnumerable<(int Link, LinkCommand Command)> Commands =>
        Controls.Select(control => (control.Link, control.Command))
            .Concat(Rules.SelectMany(rule => rule.Then.Concat(rule.Else)).Select(action => (action.Link, action.Command)));

    /// <summary>The same, with nothing acting on some links.</summary>
    public Operation Sparing(IReadOnlySet<int> links)
    {
        RuleAction[] Others(RuleAction[] actions) => Array.FindAll(actions, action => !links.Contains(action.Link));
        return this with
        {
            Controls = [.. Controls.Where(control => !links.Contains(control.Link))],
            Rules = [.. Rules.Select(rule => rule with { Then = Others(rule.Then), Else = Others(rule.Else) })],
        };
    }
}
