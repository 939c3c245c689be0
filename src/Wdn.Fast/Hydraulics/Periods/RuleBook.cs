namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>
/// Applies the rules to one design. Between solves they see the tanks move, and all else as it was last solved. Each rule's
/// last outcome is kept until one of its <see cref="RuleGauge"/>s says that it may have changed.
/// </summary>
internal sealed class RuleBook
{
    private readonly Network network;
    private readonly TankLevels tanks;
    private readonly LinkStates links;
    private readonly IOperatedNetwork operated;
    private readonly Rule[] rules;

    /// <summary>All of them, and those that change between solves.</summary>
    private readonly RuleGauge[] gauges, moving;

    /// <summary>For each rule, the gauge of each premise.</summary>
    private readonly RuleGauge[][] gaugesOf;

    /// <summary>Sets with a bit for each rule: those to be tested again, and those whose outcome has actions.</summary>
    private readonly ulong[] stale, calling;
    private readonly RuleAction[][] outcomes;

    /// <summary>For each link that rules act on, its place among the winners; and there, the action that has won so far.</summary>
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
        Dictionary<(Reading, int), RuleGauge> gaugeOf = rules.SelectMany((rule, index) => rule.Premises.Select(premise => (premise, index)))
            .GroupBy(each => (each.premise.Reading, each.premise.Index))
            .ToDictionary(alike => alike.Key, alike => new RuleGauge(alike));
        gauges = [.. gaugeOf.Values];
        moving = Array.FindAll(gauges, MovesBetweenSolves);
        gaugesOf = [.. rules.Select(rule => Array.ConvertAll(rule.Premises, premise => gaugeOf[(premise.Reading, premise.Index)]))];
        stale = new ulong[(rules.Length + 63) / 64];
        calling = new ulong[stale.Length];
        outcomes = new RuleAction[rules.Length][];
        MarkStale([.. Enumerable.Range(0, rules.Length)]);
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
    /// <param name="isAfterSolve">Whether the network has been solved since they were last tested.</param>
    [MethodImpl(HotPass)]
    public bool Act(long seconds, long step, long period, double demandScale, bool isAfterSolve)
    {
        now = new(seconds - step + 1, seconds, period, demandScale);
        Doubt = null;
        bool mayAct = isAfterSolve;
        foreach (RuleGauge gauge in isAfterSolve ? gauges : moving)
        {
            (double from, double value) = Read(gauge);
            ReadOnlySpan<int> passed = gauge.MoveTo(from, value);
            MarkStale(passed);
            mayAct |= !passed.IsEmpty;
        }

        if (!mayAct)
        {
            return false;
        }

        TestStaleRules();
        FindWinners();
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
    private static bool HoldsOfTime(Premise premise, double from, double to) => premise.Relation switch
    {
        Relation.Below => to < premise.Value,
        Relation.AtMost => to <= premise.Value,
        Relation.Above => to > premise.Value,
        Relation.AtLeast => to >= premise.Value,
        _ => (premise.Relation == Relation.Equal) == (to < from ? premise.Value >= from || premise.Value <= to : premise.Value >= from && premise.Value <= to),
    };

    private bool MovesBetweenSolves(RuleGauge gauge) =>
        gauge.Reading is Reading.Time or Reading.Clock or Reading.FillTime or Reading.DrainTime || (gauge.Reading == Reading.Head && tanks.IndexOf(gauge.Index) >= 0);

    [MethodImpl(Inline)]
    private void MarkStale(ReadOnlySpan<int> passed)
    {
        foreach (int rule in passed)
        {
            stale[rule / 64] |= 1ul << rule;
        }
    }

    [MethodImpl(HotPass)]
    private void TestStaleRules()
    {
        for (int word = 0; word < stale.Length; word++)
        {
            for (ref ulong left = ref stale[word]; left != 0; left &= left - 1)
            {
                int rule = 64 * word + BitOperations.TrailingZeroCount(left);
                blindAt = -1;
                bool holds = Holds(rule, ifBlind: false);
                outcomes[rule] = holds ? rules[rule].Then : rules[rule].Else;
                calling[word] = outcomes[rule].Length > 0 ? calling[word] | (1ul << rule) : calling[word] & ~(1ul << rule);
                if (blindAt >= 0)
                {
                    Doubt ??= DoubtOf(rule, holds);
                }
            }
        }
    }

    [MethodImpl(HotPass)]
    private void FindWinners()
    {
        winners.AsSpan().Clear();
        for (int word = 0; word < calling.Length; word++)
        {
            for (ulong left = calling[word]; left != 0; left &= left - 1)
            {
                int rule = 64 * word + BitOperations.TrailingZeroCount(left);
                double priority = rules[rule].Priority;
                foreach (RuleAction action in outcomes[rule])
                {
                    ref (RuleAction? Action, double Priority) winner = ref winners[slotOf[action.Link]];
                    winner = winner.Action is null || priority > winner.Priority ? (action, priority) : winner;
                }
            }
        }
    }

    /// <summary>A missing head matters if the rule could come out either way, and one of those ways would change a link.</summary>
    private Doubt? DoubtOf(int rule, bool holdsWithout)
    {
        int node = blindAt;
        if (holdsWithout == Holds(rule, ifBlind: true))
        {
            return null;
        }

        foreach (RuleAction[] actions in (ReadOnlySpan<RuleAction[]>)[rules[rule].Then, rules[rule].Else])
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
    /// <param name="rule">The rule's index.</param>
    /// <param name="ifBlind">What a condition on a junction without a head comes to.</param>
    [MethodImpl(HotPass)]
    private bool Holds(int rule, bool ifBlind)
    {
        bool holds = true;
        Premise[] premises = rules[rule].Premises;
        for (int index = 0; index < premises.Length; index++)
        {
            if (!premises[index].IsAlternative && !holds)
            {
                return false;
            }

            holds = (premises[index].IsAlternative && holds) || Holds(premises[index], gaugesOf[rule][index], ifBlind);
        }

        return holds;
    }

    [MethodImpl(Inline)]
    private bool Holds(Premise premise, RuleGauge gauge, bool ifBlind)
    {
        if (premise.Reading == Reading.Head && !double.IsFinite(gauge.Value))
        {
            blindAt = premise.Index;
            return ifBlind;
        }

        return premise.Reading is Reading.Time or Reading.Clock ? HoldsOfTime(premise, gauge.From, gauge.Value) : premise.HoldsAt(gauge.Value);
    }

    [MethodImpl(Inline)]
    private (double From, double Value) Read(RuleGauge gauge)
    {
        if (gauge.Reading == Reading.Clock)
        {
            return ((now.From + network.Operation.Clock) % Operation.Day, (now.To + network.Operation.Clock) % Operation.Day);
        }

        double value = Read(gauge.Reading, gauge.Index);
        return (gauge.Reading == Reading.Time ? now.From : value, value);
    }

    /// <summary>NaN where there is no such value.</summary>
    [MethodImpl(Inline)]
    private double Read(Reading reading, int index) => reading switch
    {
        Reading.Time => now.To,
        Reading.Head => tanks.IndexOf(index) is >= 0 and int tank ? tanks.Head(tank) : operated.Head(index),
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
