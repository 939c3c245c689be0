using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Reference;

/// <summary>The oracle: a <see cref="NodalSolver"/> for each scenario, and the limits checked one by one.</summary>
internal sealed class ReferenceSolver(SizingProblem problem)
{
    private const double LostSupply = 1e4;

    private readonly NodalSolver[] solvers = [.. problem.Loads.Select(load => new NodalSolver(new(load.Network, problem.Law)))];

    /// <summary>After a solve, a node's head; negative infinity where it is cut off.</summary>
    public double Head(int node, int load = 0) => solvers[load].Head(node);

    /// <summary>Solves a design and returns the sum of its misses, each raised to the exponent; infinity if it does not converge.</summary>
    /// <param name="design">The design.</param>
    /// <param name="exponent">The power of each miss.</param>
    /// <param name="readings">Takes the steps and the incidents. Only the incidents that it samples are then solved and counted.</param>
    public double Violation(ReadOnlySpan<byte> design, double exponent = 1, ScenarioReadings? readings = null)
    {
        PipeWork[] work = problem.Work(design);
        double sum = 0;
        for (int index = 0; index < problem.Scenarios.Count && double.IsFinite(sum); index++)
        {
            sum += problem.Scenarios[index] switch
            {
                Period period => OfPeriod(index, period, work, exponent, readings),
                IncidentFamily family => OfFamily(index, family, work, exponent, readings),
                _ => OfSteadyState(index, work, exponent),
            };
        }

        return sum;
    }

    private static double Sum(IEnumerable<double> excesses, double exponent) => excesses.Where(excess => excess > 0).Sum(excess => Math.Pow(excess, exponent));

    private static double Unsupplied(Load load, NodalSolver solver) => LostSupply * solver.CustomersCutOff + (solver.ForcedMiss > 0 && load.HasLimits ? solver.ForcedMiss : 0);

    private double OfSteadyState(int index, PipeWork[] work, double exponent)
    {
        (Load load, NodalSolver solver) = (problem.Loads[index], solvers[index]);
        return !solver.Solve(work)
            ? double.PositiveInfinity
            : Unsupplied(load, solver) + Sum(Excesses(load, solver, work).Append(OfResilience(load, solver, work)), exponent);
    }

    /// <summary>Each limit counts once, at its worst. A lost supply ends the period, and counts for more the sooner it comes.</summary>
    private double OfPeriod(int index, Period period, PipeWork[] work, double exponent, ScenarioReadings? readings)
    {
        Load load = problem.Loads[period.Load];
        var network = new ReferenceNetwork(load.Network, problem.Law);
        double[]? worst = null;
        double unsupplied = 0;
        foreach (Timeline timeline in Steps(network, index, period, work, readings))
        {
            long seconds = timeline.Seconds;
            IEnumerable<double> excesses = Excesses(load, network.Solver, work);
            worst = [.. worst?.Zip(excesses, Math.Max) ?? excesses];
            unsupplied = Math.Max(unsupplied, Unsupplied(load, network.Solver));
            unsupplied = Math.Max(unsupplied, problem.HasLimits ? timeline.Doubt?.Violation(period) ?? 0 : 0);
            if (network.Solver.CustomersCutOff > 0)
            {
                return LostSupply * period.LostAt(seconds) + Sum(worst, exponent);
            }

            if (seconds >= period.Seconds)
            {
                IEnumerable<double> ends = load.Network.Operation.Tanks.Zip(period.LeastEnds!, (tank, least) => least - period.Tolerance - network.Head(tank.Node));
                return unsupplied + Sum(worst.Concat(ends), exponent);
            }
        }

        return double.PositiveInfinity;
    }

    private double OfFamily(int index, IncidentFamily family, PipeWork[] work, double exponent, ScenarioReadings? readings)
    {
        Load load = family.WithLimits(problem.Loads[family.Load]);
        var network = new ReferenceNetwork(load.Network, problem.Law);
        (Dictionary<long, OperatingState> states, double sum) = family.Day is { } day ? StatesOf(network, index, day, work, readings) : ([], 0);
        foreach ((int number, Incident incident) in problem.NumberedIn(family).Where(member => readings?.Samples(member.Number) != false))
        {
            OperatingState? state = states.GetValueOrDefault(incident.Seconds);
            IncidentReading reading = state?.Unsupplied > 0 ? IncidentReading.Unsolved(incident, state.Unsupplied)
                : !network.Solve(work, incident, state) ? IncidentReading.Unsolved(incident)
                : IncidentReading.Of(family, incident, load.Network, work, network) with { Unsupplied = Unsupplied(load, network.Solver) };
            readings?.Incidents[number] = reading;
            double deficit = Math.Max(incident.Pressure - reading.Lowest, double.IsFinite(incident.HydrantPressure) ? incident.HydrantPressure - reading.Residual : 0);
            sum += reading.Unsupplied + Sum([Math.Min(LostSupply, deficit), reading.Speeding, reading.OverClass], exponent);
        }

        return sum;
    }

    /// <summary>The states at a day's stops, and what a doubt about that day adds to the violation.</summary>
    private (Dictionary<long, OperatingState> States, double OfDoubt) StatesOf(ReferenceNetwork network, int index, Period day, PipeWork[] work, ScenarioReadings? readings)
    {
        double ofDoubt = 0;
        Dictionary<long, OperatingState> states = day.Stops.ToDictionary(
            seconds => seconds, seconds => new OperatingState(problem.Loads[day.Load].Network, seconds) { Unsupplied = double.PositiveInfinity });
        foreach (Timeline timeline in Steps(network, index, day, work, readings))
        {
            ofDoubt = timeline.Doubt?.Violation(day) ?? 0;
            states.GetValueOrDefault(timeline.Seconds)?.Read(timeline, network);
            foreach (OperatingState later in states.Values.Where(state => network.Solver.CustomersCutOff > 0 && state.Seconds > timeline.Seconds))
            {
                later.Unsupplied = LostSupply * day.LostAt(timeline.Seconds);
            }
        }

        return (states, ofDoubt);
    }

    /// <summary>The steps of a period, up to the one in which a supply fails.</summary>
    private IEnumerable<Timeline> Steps(ReferenceNetwork network, int index, Period period, PipeWork[] work, ScenarioReadings? readings)
    {
        foreach (Timeline timeline in network.Run(work, period).Take((int)period.MostSolves(problem.Network)))
        {
            readings?.AddStep(index, period, timeline.Seconds, network.Head, link => LinkState.Of(network, link));
            readings?.Periods[index].HasLostSupply = network.Solver.CustomersCutOff > 0;
            yield return timeline;
            if (network.Solver.CustomersCutOff > 0)
            {
                yield break;
            }
        }
    }

    private static double OfResilience(Load load, NodalSolver solver, PipeWork[] work)
    {
        if (load.MinResilience is not double least)
        {
            return 0;
        }

        double?[] heads = [.. load.Network.Nodes.Select((_, node) => double.IsFinite(solver.Head(node)) ? solver.Head(node) : (double?)null)];
        return Resilience.Weight * (least - Resilience.Of(load, work, heads, [.. work.Select((_, link) => solver.Flow(link))])) ?? 0;
    }

    /// <summary>By how much each limit is exceeded. Every solve gives them in the same order.</summary>
    private static IEnumerable<double> Excesses(Load load, NodalSolver solver, PipeWork[] work)
    {
        for (int node = 0; node < load.Pressures.Count; node++)
        {
            double pressure = solver.Head(node) - load.Network.Nodes[node].Elevation;
            yield return double.IsFinite(pressure) ? load.Pressures[node].Minimum - pressure : 0;
            yield return pressure - load.Pressures[node].Maximum;
        }

        for (int link = 0; link < work.Length; link++)
        {
            Link pipe = load.Network.Links[link];
            PipeLimits limits = load.Pipes[link];
            double diameter = work[link].Bore.Diameter;
            if (work[link].Option.RatedPressure is double rating)
            {
                yield return new[] { pipe.From, pipe.To }.Max(end => solver.Head(end) - load.Network.Nodes[end].Elevation) - rating;
            }

            if (limits == PipeLimits.None || diameter == 0)
            {
                continue;
            }

            double flow = Math.Abs(solver.Flow(link));
            double loss = Math.Abs(solver.Head(pipe.From) - solver.Head(pipe.To));
            bool mustTaper = double.IsFinite(limits.Taper) && work[link].Option.LaysPipe && flow > Taper.LeastFlow;
            double feed = mustTaper ? WidestFeed(solver.Flow(link) > 0 ? pipe.From : pipe.To, load.Network, solver, work) : double.PositiveInfinity;
            yield return flow / (Math.PI / 4 * diameter * diameter) - limits.MaxVelocity;
            yield return double.IsFinite(loss) && flow >= 1e-9 ? 1000 * loss / pipe.Length - limits.MaxHeadLoss : 0;
            yield return Taper.Weight * (diameter - feed - limits.Taper - Taper.Tolerance);
        }
    }

    private static double WidestFeed(int node, Network network, NodalSolver solver, PipeWork[] work)
    {
        double widest = network.Nodes[node].IsSource || network.Nodes[node].Demand < 0 ? double.PositiveInfinity : 0;
        foreach (int index in solver.LinksAt[node])
        {
            Link link = network.Links[index];
            double inflow = link.To == node ? solver.Flow(index) : -solver.Flow(index);
            widest = link.Kind switch
            {
                LinkKind.Pipe => inflow > Taper.LeastFeed ? Math.Max(widest, work[index].Bore.Diameter) : widest,
                LinkKind.Pump when link.From == node => widest,
                _ => double.PositiveInfinity,
            };
        }

        return widest;
    }
}
