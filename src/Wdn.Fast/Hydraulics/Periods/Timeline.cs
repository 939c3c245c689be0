namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>
/// Takes one design from each solve of an extended period to the next, as EPANET does: it finds the step, moves the
/// tanks, and applies the rules, patterns and controls. It solves nothing itself.
/// </summary>
internal sealed class Timeline
{
    private readonly Network network;
    private readonly Operation operation;
    private readonly IOperatedNetwork operated;
    private readonly LinkStates links;
    private readonly DoubtWatch doubts;
    private readonly RuleBook? rules;
    private readonly Watch[] controls;
    private readonly Patterned[] speeds, reservoirs;
    private int nextStop;
    private long period;

    /// <summary>Dividing by the steps at every solve would take a twentieth of a small network's day, so these times are kept.</summary>
    private long nextReport;
    private double nextPeriodStart;
    private double demandScale;

    public Timeline(Network network, Period scenario, IOperatedNetwork operated)
    {
        this.network = network;
        Period = scenario;
        this.operated = operated;
        operation = network.Operation;
        Tanks = new(network, operated);
        links = new(network, Tanks, operated);
        doubts = new(network, Tanks, links, operated);
        rules = operation.Rules.Count > 0 ? new(network, Tanks, links, operated) : null;
        speeds = [.. network.Schedule.PumpSpeeds];
        reservoirs = [.. network.Schedule.ReservoirHeads];

        Watch Describe(StepControl control)
        {
            int tank = control.Trigger is Trigger.Above or Trigger.Below ? Tanks.IndexOf(control.Node) : -1;
            return new(control, tank, tank < 0 ? control.Value : operation.Tanks[tank].VolumeAt(control.Value));
        }

        controls = [.. operation.Controls.Select(Describe)];
    }

    public Period Period { get; }

    /// <summary>The time of the solve that is due, or has just been made.</summary>
    public long Seconds { get; private set; }

    public TankLevels Tanks { get; }

    /// <summary>The first so far; null while EPANET's run can be predicted.</summary>
    public Doubt? Doubt { get; private set; }

    /// <summary>A step, or the whole seconds to an event that comes within it. NaN is no event.</summary>
    [MethodImpl(Inline)]
    public static long Sooner(long step, double seconds) => seconds >= 0.5 && seconds + 0.5 < step ? double.ConvertToIntegerNative<long>(seconds + 0.5) : step;

    /// <summary>The network must stand as the model does at time zero.</summary>
    /// <param name="scale">Multiplies every demand.</param>
    /// <param name="strict">See <see cref="TankLevels.Start"/>.</param>
    /// <param name="flipped">See <see cref="TankLevels.Flipped"/>.</param>
    public void Start(double scale, bool strict, ulong flipped)
    {
        Seconds = nextReport = nextStop = 0;
        nextPeriodStart = 0;
        demandScale = scale;
        period = network.Schedule.PeriodAt(0);
        operated.SetDemands(period, scale);
        Tanks.Start(strict, flipped);
        links.Start();
        doubts.BeforeSolve(isFirst: true);
        Doubt = null;
    }

    /// <summary>Takes in a solve that has just been made.</summary>
    [MethodImpl(HotPass)]
    public void Review()
    {
        Tanks.Review();
        links.Review();
        if (doubts.MayFind && Doubt is null)
        {
            Doubt = doubts.Find(Seconds);
        }
    }

    /// <summary>After <see cref="Review"/>, readies the network for the next. Returns false if the period is over.</summary>
    [MethodImpl(HotPass)]
    public bool Advance()
    {
        if (Seconds >= Period.Seconds)
        {
            return false;
        }

        long step = UntilControl(Tanks.Shorten(RegularStep()));
        if (rules is null)
        {
            Tanks.Move(step);
            Seconds += step;
        }
        else
        {
            MoveUntilRuleActs(Seconds + step);
        }

        FollowPatterns();
        FollowControls();
        doubts.BeforeSolve(isFirst: false);
        return true;
    }

    /// <summary>EPANET leaves the patterns' start out of the time of their next change, so a late start can hide that.</summary>
    [MethodImpl(Inline)]
    private long RegularStep()
    {
        long toPattern = (period + 1) * (long)network.Schedule.Step - Seconds;
        while (nextReport <= Seconds)
        {
            nextReport += operation.ReportStep;
        }

        while (nextStop < Period.Stops.Length && Period.Stops[nextStop] <= Seconds)
        {
            nextStop++;
        }

        long toStop = nextStop < Period.Stops.Length ? Period.Stops[nextStop] - Seconds : long.MaxValue;
        return Math.Min(Math.Min(operation.HydraulicStep, toStop), Math.Min(toPattern, nextReport - Seconds));
    }

    [MethodImpl(HotPass)]
    private long UntilControl(long step)
    {
        foreach (ref Watch watch in controls.AsSpan())
        {
            // Most levels are more than a step from their controls, which shows without a division.
            double inflow = watch.Tank < 0 ? 0 : Tanks.Inflow(watch.Tank);
            if (watch.Tank >= 0 && Math.Abs(watch.Threshold - Tanks.Volume(watch.Tank)) > Math.Abs(inflow) * step)
            {
                continue;
            }

            double wait = watch.Control.Trigger switch
            {
                Trigger.Time => watch.Threshold - Seconds,
                Trigger.Clock => ((long)watch.Threshold - TimeOfDay() + Operation.Day) % Operation.Day,
                Trigger.Above when inflow > TankLevels.LeastFlow => (watch.Threshold - Tanks.Volume(watch.Tank)) / inflow,
                Trigger.Below when inflow < -TankLevels.LeastFlow => (watch.Threshold - Tanks.Volume(watch.Tank)) / inflow,
                _ => double.NaN,
            };

            long sooner = Sooner(step, wait);
            step = sooner < step && links.ControlWouldChange(watch.Control.Link, watch.Control.Command) ? sooner : step;
        }

        return step;
    }

    private long TimeOfDay() => (Seconds + operation.Clock) % Operation.Day;

    [MethodImpl(HotPass)]
    private void MoveUntilRuleActs(long end)
    {
        bool acts;
        long solved = Seconds;
        do
        {
            long step = Math.Min(operation.RuleStep - Seconds % operation.RuleStep, end - Seconds);
            Seconds += step;
            Tanks.Move(step);
            acts = rules!.Act(Seconds, step, period, demandScale, isAfterSolve: Seconds - step == solved);
            Doubt ??= rules.Doubt;
        }
        while (!acts && Seconds < end);
    }

    [MethodImpl(HotPass)]
    private void FollowPatterns()
    {
        long now = Seconds < nextPeriodStart ? period : network.Schedule.PeriodAt(Seconds);
        nextPeriodStart = (now + 1) * network.Schedule.Step - network.Schedule.Start;
        if (now != period)
        {
            period = now;
            operated.SetDemands(now, demandScale);
            foreach (Patterned head in reservoirs)
            {
                operated.SetSource(head.Index, head.Value * head.Factor(now), isFull: false, isEmpty: false);
            }
        }

        // At every step, so a pattern undoes whatever else has switched its pump.
        foreach (Patterned speed in speeds)
        {
            links.FollowSpeed(speed.Index, LinkCommand.AtSpeed(speed.Value * speed.Factor(now)));
        }
    }

    [MethodImpl(HotPass)]
    private void FollowControls()
    {
        foreach (ref Watch watch in controls.AsSpan())
        {
            // A level within a second's flow of the threshold has reached it.
            bool acts = watch.Control.Trigger switch
            {
                Trigger.Time => watch.Threshold == Seconds,
                Trigger.Clock => watch.Threshold == TimeOfDay(),
                Trigger.Above => Tanks.Volume(watch.Tank) >= watch.Threshold - Math.Abs(Tanks.Inflow(watch.Tank)),
                Trigger.Below => Tanks.Volume(watch.Tank) <= watch.Threshold + Math.Abs(Tanks.Inflow(watch.Tank)),
                _ => true,
            };
            if (acts)
            {
                links.FollowControl(watch.Control.Link, watch.Control.Command);
            }
        }
    }

    /// <summary>A control, with its tank, if any, and its seconds or that tank's volume.</summary>
    private readonly record struct Watch(StepControl Control, int Tank, double Threshold);
}
