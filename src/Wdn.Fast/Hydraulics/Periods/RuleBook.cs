namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>Applies the rules to one design. Between solves they see the tanks move, and all else as it was last solved.</summary>
internal sealed class RuleBook
{
    private readonly Network network;
    private readonly TankLevels tanks;
    private readonly LinkStates links;
    private readonly IOperatedNetwork operated;
    private readonly Rule[] rules;

    /// <summary>The links that rules act on, and for each the action that has won so far.</summary>
    private readonly Dictionary<int, int> slotOf;
    private readonly (RuleAction? Action, double Priority)[] winners;

    /// <summary>The base demands of each pattern: those above zero, and those below.</summary>
    private readonly Patterned[] totals;
    private Moment now;

    /// <summary>A junction without a head that the last rule has read, or -1.</summary>
    private int blindAt;

    public RuleBook(Network network, TankLevels tanks, LinkStates links, IOperatedNetwork operated)
    {
        this.network = network;
        this.tanks = tanks;
        this.links = links;
        this.operated = operated;
        rules = [.. network.Operation.Rules];
        slotOf = rules.SelectMany(rule => rule.Then.Concat(rule.Else)).Select(action => action.Link).Distinct().Index().ToDictionary(link => link.Item, link => link.Index);
        winners = new (RuleAction?, double)[slotOf.Count];
        totals =
        [
            .. network.Schedule.Demands.GroupBy(demand => (demand.Pattern, demand.Value > 0))
                .Select(alike => new Patterned(-1, network.Schedule.DemandMultiplier * alike.Sum(demand => demand.Value), alike.Key.Pattern)),
        ];
    }

    /// <summary>Null unless what the rules last did depended on a head that we do not have.</summary>
    public Doubt? Doubt { get; private set; }

    /// <summary>Returns whether any rule did something.</summary>
    /// <param name="seconds">The time.</param>
    /// <param name="step">The seconds since they were last tested.</param>
    /// <param name="period">Of the patterns, at the last solve.</param>
    /// <param name="demandScale">Multiplies every demand.</param>
    [MethodImpl(HotPass)]
    public bool Act(long seconds, long step, long period, double demandScale)
    {
        now = new(seconds - step + 1, seconds, period, demandScale);
        Array.Clear(winners);
        Doubt = null;
        foreach (Rule rule in rules)
        {
            blindAt = -1;
            bool holds = Holds(rule, ifBlind: false);
            if (blindAt >= 0)
            {
                Doubt ??= DoubtOf(rule, holds);
            }

            foreach (RuleAction action in holds ? rule.Then : rule.Else)
            {
                ref (RuleAction? Action, double Priority) winner = ref winners[slotOf[action.Link]];
                winner = winner.Action is null || rule.Priority > winner.Priority ? (action, rule.Priority) : winner;
            }
        }

        bool acts = false;
        foreach ((RuleAction? action, _) in winners)
        {
            if (action is not null && links.RuleWouldChange(action))
            {
                links.FollowRule(action);
                acts = true;
            }
        }

        return acts;
    }

    /// <summary>An equal time is one since the last test, and that stretch may pass midnight.</summary>
    private static bool HoldsOfTime(Premise premise, long from, long to) => premise.Relation switch
    {
        Relation.Below => to < premise.Value,
        Relation.AtMost => to <= premise.Value,
        Relation.Above => to > premise.Value,
        Relation.AtLeast => to >= premise.Value,
        _ => (premise.Relation == Relation.Equal) == (to < from ? premise.Value >= from || premise.Value <= to : premise.Value >= from && premise.Value <= to),
    };

    /// <summary>A missing head matters if the rule could come out either way, and one of those ways would change a link.</summary>
    private Doubt? DoubtOf(Rule rule, bool holdsWithout)
    {
        int node = blindAt;
        if (holdsWithout == Holds(rule, ifBlind: true))
        {
            return null;
        }

        foreach (RuleAction[] actions in (ReadOnlySpan<RuleAction[]>)[rule.Then, rule.Else])
        {
            foreach (RuleAction action in actions)
            {
                if (links.RuleWouldChange(action))
                {
                    return new(DoubtKind.RuleReadsNoHead, action.Link, node, now.To);
                }
            }
        }

        return null;
    }

    /// <summary>OR binds tighter than AND.</summary>
    /// <param name="rule">The rule.</param>
    /// <param name="ifBlind">What a condition on a junction without a head comes to.</param>
    [MethodImpl(HotPass)]
    private bool Holds(Rule rule, bool ifBlind)
    {
        bool holds = true;
        foreach (Premise premise in rule.Premises)
        {
            if (!premise.IsAlternative && !holds)
            {
                return false;
            }

            holds = (premise.IsAlternative && holds) || Holds(premise, ifBlind);
        }

        return holds;
    }

    [MethodImpl(HotPass)]
    private bool Holds(Premise premise, bool ifBlind) => premise.Reading switch
    {
        Reading.Time => HoldsOfTime(premise, now.From, now.To),
        Reading.Clock => HoldsOfTime(premise, (now.From + network.Operation.Clock) % Operation.Day, (now.To + network.Operation.Clock) % Operation.Day),
        Reading.Head => HoldsOfHead(premise, ifBlind),
        _ => premise.HoldsAt(Read(premise.Reading, premise.Index)),
    };

    [MethodImpl(Inline)]
    private bool HoldsOfHead(Premise premise, bool ifBlind)
    {
        double head = tanks.IndexOf(premise.Index) is >= 0 and int tank ? tanks.Head(tank) : operated.Head(premise.Index);
        if (double.IsFinite(head))
        {
            return premise.HoldsAt(head);
        }

        blindAt = premise.Index;
        return ifBlind;
    }

    /// <summary>NaN where there is no such value.</summary>
    [MethodImpl(Inline)]
    private double Read(Reading reading, int index) => reading switch
    {
        Reading.SystemDemand => SystemDemand(),
        Reading.Demand => operated.Inflow(index),
        Reading.FillTime or Reading.DrainTime when tanks.IndexOf(index) is >= 0 and int tank => tanks.TimeToLimit(tank, reading == Reading.FillTime),
        Reading.Flow => Math.Abs(operated.Flow(index)),
        Reading.Status => (int)links.Status(index),
        Reading.Setting => links.Setting(index),
        _ => double.NaN,
    };

    private double SystemDemand()
    {
        double sum = 0;
        foreach (Patterned total in totals)
        {
            sum += Math.Max(0, total.Value * total.Factor(now.Period));
        }

        return sum * now.DemandScale;
    }

    private readonly record struct Moment(long From, long To, long Period, double DemandScale);
}
