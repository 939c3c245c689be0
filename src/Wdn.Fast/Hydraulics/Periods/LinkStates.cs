namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>
/// One design's links as EPANET's controls and rules see them, and change them.
/// <para>
/// EPANET keeps one status for a link, whether it was told to close or the flows have shut it. So an order to close is lost
/// on a link that a full tank has shut, and the link opens again later. That status can also differ from what the link
/// does: a pump at speed zero may count as open, and a throttle valve with a setting may count as open instead of active.
/// </para>
/// </summary>
internal sealed class LinkStates
{
    private readonly Link[] links;
    private readonly IOperatedNetwork operated;
    private readonly TankLevels tanks;

    /// <summary>The links that a period commands, shuts at a tank, or asks about.</summary>
    private readonly int[] watched;
    private readonly int[] throttlesAtTanks;
    private readonly bool[] isLeftOut;

    /// <summary>For each link, the command under which it counts as open, whatever it does. Any other command ends that.</summary>
    private readonly LinkCommand?[] openUnder;

    public LinkStates(Network network, TankLevels tanks, IOperatedNetwork operated)
    {
        links = [.. network.Links];
        this.tanks = tanks;
        this.operated = operated;
        watched = [.. network.Operated().Index().Where(link => link.Item).Select(link => link.Index)];
        throttlesAtTanks = Array.FindAll(watched, link => IsThrottle(link) && (tanks.IndexOf(links[link].From) >= 0 || tanks.IndexOf(links[link].To) >= 0));
        isLeftOut = new bool[links.Length];
        openUnder = new LinkCommand?[links.Length];
    }

    public void Start()
    {
        foreach (int link in watched)
        {
            isLeftOut[link] = !operated.IsBuilt(link);
            openUnder[link] = links[link].StartsIdle ? LinkCommand.Closed : null;
        }
    }

    /// <summary>After a solve. A throttle valve that a tank has shut comes back as open, and not as active.</summary>
    [MethodImpl(Inline)]
    public void Review()
    {
        foreach (int link in throttlesAtTanks)
        {
            if (operated.Command(link).Setting is not null && Status(link) == LinkStatus.Closed)
            {
                openUnder[link] = operated.Command(link);
            }
        }
    }

    [MethodImpl(HotPass)]
    public LinkStatus Status(int link)
    {
        LinkStatus status = isLeftOut[link] ? LinkStatus.Closed : operated.Status(link);
        if (links[link].Kind == LinkKind.Pipe)
        {
            return status;
        }

        LinkCommand command = operated.Command(link);
        if (command.IsClosed)
        {
            return openUnder[link] == command && !LeaksAgainstTank(link) ? LinkStatus.Open : LinkStatus.Closed;
        }

        if (status == LinkStatus.Closed || (links[link].Kind is LinkKind.Gpv or LinkKind.Pbv && RunsAgainstTank(link)))
        {
            return LinkStatus.Closed;
        }

        return IsThrottle(link) && command.Setting is not null && openUnder[link] != command ? LinkStatus.Active : status;
    }

    /// <summary>A pump's speed or a valve's setting; NaN if it has none.</summary>
    [MethodImpl(Inline)]
    public double Setting(int link) => SettingOf(link, operated.Command(link));

    /// <summary>Whether a simple control would end a step. A link that is not in the state that the command starts it in would change, too.</summary>
    public bool ControlWouldChange(int link, LinkCommand command)
    {
        bool isSetValve = links[link].Kind > LinkKind.Pump && command.Setting is not null;
        LinkStatus ordered = command.IsClosed ? LinkStatus.Closed : isSetValve ? LinkStatus.Active : LinkStatus.Open;
        return !isLeftOut[link] && (Differs(link, command) || Status(link) != ordered);
    }

    /// <summary>A simple control acts if its setting is new, or if it asks for the link to be open while that is shut, or the reverse.</summary>
    [MethodImpl(HotPass)]
    public void FollowControl(int link, LinkCommand command)
    {
        if (isLeftOut[link])
        {
            return;
        }

        // To repeat the command that a link has would change no answer, and only cost the solver its warm start.
        bool IsNewStatus() => command.IsClosed != (Status(link) == LinkStatus.Closed);
        if (Differs(link, command) && (IsNewStatus() || !Setting(link).Equals(SettingOf(link, command))))
        {
            operated.Obey(link, command);
        }

        openUnder[link] = null;
    }

    /// <summary>Gives a pump a speed, as a pattern or a rule does. At zero, one that the flows have shut comes back as open.</summary>
    [MethodImpl(HotPass)]
    public void FollowSpeed(int pump, LinkCommand command)
    {
        bool isNew = Differs(pump, command);
        bool idles = isNew && command.IsClosed && Status(pump) == LinkStatus.Closed;
        openUnder[pump] = idles ? command : null;
        if (isNew)
        {
            operated.Obey(pump, command);
        }
    }

    [MethodImpl(HotPass)]
    public bool RuleWouldChange(RuleAction action)
    {
        if (action.Kind != ActionKind.Setting)
        {
            return action.Kind == ActionKind.Status && !isLeftOut[action.Link] && action.Command.IsClosed != (Status(action.Link) == LinkStatus.Closed);
        }

        // EPANET compares within a thousandth of its own units.
        double unit = links[action.Link].Kind switch
        {
            LinkKind.Prv or LinkKind.Psv or LinkKind.Pbv => Units.Foot,
            LinkKind.Fcv => Units.CubicFoot,
            _ => 1,
        };
        return !(Math.Abs((action.Command.Setting ?? 0) - Setting(action.Link)) <= 1e-3 * unit);
    }

    /// <summary>A rule's setting leaves a throttle valve's status as it is, or opens it. Only a simple control makes it active.</summary>
    public void FollowRule(RuleAction action)
    {
        int link = action.Link;
        if (action.Kind == ActionKind.Setting && links[link].Kind == LinkKind.Pump)
        {
            FollowSpeed(link, action.Command);
            return;
        }

        bool staysOpen = action.Kind == ActionKind.Setting && IsThrottle(link) && Status(link) != LinkStatus.Active;
        openUnder[link] = staysOpen ? action.Command : null;
        operated.Obey(link, action.Command);
    }

    /// <summary>Whether it is a valve that only loses head, and never regulates.</summary>
    [MethodImpl(Inline)]
    private bool IsThrottle(int link) => links[link].Kind is LinkKind.Tcv or LinkKind.Pbv or LinkKind.Pcv;

    [MethodImpl(Inline)]
    private double SettingOf(int link, LinkCommand command) =>
        links[link].Kind == LinkKind.Pump ? (command.IsClosed ? 0 : command.Setting ?? 1) : command.Setting ?? double.NaN;

    [MethodImpl(Inline)]
    private bool Differs(int link, LinkCommand command)
    {
        LinkCommand present = operated.Command(link);
        return present.IsClosed != command.IsClosed || !SettingOf(link, present).Equals(SettingOf(link, command));
    }

    /// <summary>Whether water passes into a full tank or out of an empty one. EPANET then reports the link as shut.</summary>
    private bool RunsAgainstTank(int link)
    {
        double flow = operated.Flow(link);
        (int from, int to) = flow > 0 ? (links[link].From, links[link].To) : (links[link].To, links[link].From);
        return flow != 0 && (tanks.SolvedLimitsAt(from).IsEmpty || tanks.SolvedLimitsAt(to).IsFull);
    }

    /// <summary>The same for the trickle that EPANET lets through a pump at speed zero, which runs from the higher head to the lower.</summary>
    private bool LeaksAgainstTank(int pump)
    {
        (int inlet, int outlet) = (links[pump].From, links[pump].To);
        if (tanks.SolvedLimitsAt(inlet) == default && tanks.SolvedLimitsAt(outlet) == default)
        {
            return false;
        }

        (int from, int to) = operated.Head(inlet) > operated.Head(outlet) ? (inlet, outlet) : (outlet, inlet);
        return tanks.SolvedLimitsAt(from).IsEmpty || tanks.SolvedLimitsAt(to).IsFull;
    }
}
