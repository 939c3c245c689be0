using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Reference.Epanet;

/// <summary>
/// Has EPANET solve the incidents of one family. They are solved in a model with steady demands. Where the family has
/// times, EPANET first runs the design's own day in a second model, and hands over its demands, tank levels and link
/// states at each of those times. So nothing that our own solver has found goes into EPANET's answer.
/// </summary>
internal sealed class EpanetIncidents
{
    /// <summary>EPANET's states of a link that has been told to close, and of a valve that works to its setting.</summary>
    private const int Closed = 2, Active = 4;

    /// <summary>In the model's unit of length. EPANET refuses a level that rounding has put past a tank's limit.</summary>
    private const double LevelMargin = 1e-6;

    private readonly EpanetSession session;
    private readonly IncidentFamily family;
    private readonly Network network;

    /// <summary>For each node, what it draws without an incident, in the model's unit.</summary>
    private readonly double[] demands;
    private readonly (int Node, double Lowest, double Highest)[] tanks;

    /// <summary>The controls that may act in an incident, by their links.</summary>
    private readonly ILookup<int, EpanetControl> controls;

    /// <param name="session">The family's load, as <see cref="Formats.Inp.InpLoadWriter.Steady"/> writes it.</param>
    /// <param name="family">The family.</param>
    /// <param name="network">The network under that load.</param>
    public EpanetIncidents(EpanetSession session, IncidentFamily family, Network network)
    {
        this.session = session;
        this.family = family;
        this.network = network;
        demands = [.. network.Nodes.Select(node => node.Demand / network.Units.Flow.Size)];
        tanks = [.. network.Operation.Tanks.Select(tank => (tank.Node, session.Get(tank.Node, NodeValue.MinLevel), session.Get(tank.Node, NodeValue.MaxLevel)))];
        controls = session.Controls().Where(control => control.IsOnPressure || family.Day is null).ToLookup(control => control.Link, control => control.Control);
        if (family.Day is null)
        {
            return;
        }

        // The day has applied the patterns and the controls already. Only those on a pressure can still act in an incident.
        foreach ((EpanetControl control, _, _) in session.Controls().Where(control => !control.IsOnPressure))
        {
            session.Enable(control, false);
        }

        foreach (Patterned speed in network.Schedule.PumpSpeeds)
        {
            session.Set(speed.Index, LinkValue.SpeedPattern, 0);
        }
    }

    /// <summary>
    /// Gives the index of each member in the family, while the session holds its solution. Members are left out where
    /// EPANET's day has stopped, or has not converged, before their time.
    /// </summary>
    /// <param name="day">The family's load as a model that runs; needed only if the family has times.</param>
    /// <param name="onStep">Is told the time of each step of that day.</param>
    public IEnumerable<int> Solve(EpanetSession? day, Action<long>? onStep = null)
    {
        IEnumerable<long> steps = [0];
        if (family.Day is not null)
        {
            day!.Solve();
            steps = day.Steps(family.Day).TakeWhile(_ => day.IsBalanced);
        }

        int next = 0;
        foreach (long seconds in steps)
        {
            if (family.Day is not null)
            {
                onStep?.Invoke(seconds);
                if (family.Day.Stops.Contains(seconds))
                {
                    TakeState(day!, seconds);
                }
            }

            for (; next < family.Incidents.Length && family.Incidents[next].Seconds == seconds; next++)
            {
                Incident incident = family.Incidents[next];
                if (incident.Kind == IncidentKind.Fire)
                {
                    SolveFire(incident);
                }
                else
                {
                    SolveBurst(incident);
                }

                yield return next;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveFire(Incident incident)
    {
        session.Set(incident.Place, NodeValue.BaseDemand, demands[incident.Place] + incident.Flow / network.Units.Flow.Size);
        session.Solve();
        session.Set(incident.Place, NodeValue.BaseDemand, demands[incident.Place]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveBurst(Incident burst)
    {
        int link = burst.Place;
        double speedPattern = network.Links[link].Kind == LinkKind.Pump ? session.Get(link, LinkValue.SpeedPattern) : 0;
        Suspend(burst, speedPattern, isSuspended: true);
        if (network.Links[link].HasCheckValve)
        {
            double diameter = session.Get(link, LinkValue.Diameter);
            session.Set(link, LinkValue.Diameter, network.Units.Diameter.FromSi(EpanetSolver.HairDiameter));
            session.Solve();
            session.Set(link, LinkValue.Diameter, diameter);
        }
        else
        {
            session.SolveWithout(link);
        }

        Suspend(burst, speedPattern, isSuspended: false);
    }

    /// <summary>Takes away, or gives back, the demands that a burst cuts off and whatever would open its link again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Suspend(Incident burst, double speedPattern, bool isSuspended)
    {
        foreach (int node in burst.CutOff)
        {
            session.Set(node, NodeValue.BaseDemand, isSuspended ? 0 : demands[node]);
        }

        foreach (EpanetControl control in controls[burst.Place])
        {
            session.Enable(control, !isSuspended);
        }

        if (speedPattern != 0)
        {
            session.Set(burst.Place, LinkValue.SpeedPattern, isSuspended ? 0 : speedPattern);
        }
    }

    private void TakeState(EpanetSession day, long seconds)
    {
        session.Set(TimeValue.PatternStart, (long)network.Schedule.Start + seconds);
        foreach (int junction in Enumerable.Range(0, demands.Length).Where(node => !network.Nodes[node].IsSource))
        {
            demands[junction] = day.Get(junction, NodeValue.FullDemand);
            session.Set(junction, NodeValue.BaseDemand, demands[junction]);
        }

        foreach ((int node, double lowest, double highest) in tanks)
        {
            TakeLevel(day, node, lowest, highest);
        }

        foreach (int link in network.LaterCommands.Select(later => later.Link).Distinct())
        {
            TakeCommand(day, link);
        }
    }

    /// <summary>A tank that has shut its inlets or its outlets must do so here too, so its limit is moved to the level that it is given.</summary>
    private void TakeLevel(EpanetSession day, int tank, double lowest, double highest)
    {
        double exact = (day.Head(tank) - network.Nodes[tank].Elevation) / network.Units.Length.Size;
        double level = Math.Max(lowest + LevelMargin, Math.Min(exact, highest - LevelMargin));
        double inflow = day.Get(tank, NodeValue.Demand) * network.Units.Flow.Size;
        session.Set(tank, NodeValue.MinLevel, lowest);
        session.Set(tank, NodeValue.MaxLevel, highest);
        session.Set(tank, NodeValue.TankLevel, level);
        if (exact > level && inflow <= TankLevels.LeastFlow)
        {
            session.Set(tank, NodeValue.MaxLevel, level);
        }
        else if (exact < level && inflow >= -TankLevels.LeastFlow)
        {
            session.Set(tank, NodeValue.MinLevel, level);
        }
    }

    private void TakeCommand(EpanetSession day, int link)
    {
        LinkKind kind = network.Links[link].Kind;
        double state = day.Get(link, LinkValue.State);
        double setting = day.Get(link, LinkValue.Setting);
        bool isSetValve = kind is not (LinkKind.Pipe or LinkKind.Pump or LinkKind.Gpv) && (setting != 0 || state == Active);
        if (isSetValve || kind == LinkKind.Pump)
        {
            session.Set(link, LinkValue.InitialSetting, setting);
        }

        if (!isSetValve)
        {
            session.Set(link, LinkValue.InitialStatus, state == Closed ? 0 : 1);
        }
    }
}
