using System.Runtime.InteropServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Solves a batch with each watched incident of one family. The lanes can take one incident for several designs, or
/// several incidents for one design. An incident's answer is the same in any lane, so they take whichever fills them better.
/// </summary>
/// <param name="solvers">The thread's solvers.</param>
/// <param name="scenario">The index of the family.</param>
/// <param name="family">The family.</param>
/// <param name="watched">The numbers of the incidents to solve, of all families.</param>
internal sealed unsafe class FamilyRun(SolverSet solvers, int scenario, IncidentFamily family, List<int> watched) : IScenarioRun
{
    private readonly LaneSolver solver = solvers.Main;
    private readonly int lanes = solvers.Main.Lanes;
    private readonly int firstNumber = solvers.Compiled.Problem.NumberedIn(family).First().Number;
    private readonly DayRun? day = family.Day is null ? null : new(solvers, scenario, family.Day);
    private readonly FlowStart ownStart = new(solvers.Compiled.Plan, family.Load);
    private readonly Aligned<double> unused = new(DesignBatch.Width);

    /// <summary>The places of this family's incidents among those that are watched.</summary>
    private readonly List<int> places = new(family.Incidents.Length);

    /// <summary>Null unless the family's members are bursts at time zero.</summary>
    private readonly BurstOrder? order = family is { Kind: IncidentKind.Burst, Day: null } ? new(solvers.Compiled.Plan.Graph, family.Incidents.Length) : null;

    /// <summary>For each lane: its design's column, its incident's place among the watched, that incident, the state that it starts from, and what comes of it.</summary>
    private readonly int[] columns = new int[solvers.Main.Lanes], lanePlaces = new int[solvers.Main.Lanes];
    private readonly Incident[] incidents = new Incident[solvers.Main.Lanes];
    private readonly OperatingState?[] states = new OperatingState?[solvers.Main.Lanes];
    private readonly IncidentReading[] readings = new IncidentReading[solvers.Main.Lanes];

    private enum Way
    {
        Usual,

        /// <summary>For incidents that change no demand.</summary>
        KeepingDemands,

        /// <summary>From a state of the day with a little more or less demand. Only a knife edge is noted.</summary>
        Trial,

        /// <summary>From a state of the day with the tanks' tops rounded the other way. Only an incident that fails is noted.</summary>
        Flipped,
    }

    private ReadOnlySpan<int> Places => CollectionsMarshal.AsSpan(places);

    /// <summary>With many incidents, it pays to start them from each design's own flows. That changes the bits, so it must not depend on the lanes.</summary>
    private bool StartsFromOwnFlows => solvers.Choice.Confirms || watched.Count > ConstraintTable.MostWatched;

    [MethodImpl(HotPass)]
    public void AddTo(DesignBatch batch)
    {
        places.Clear();
        for (int place = 0; place < watched.Count; place++)
        {
            if ((uint)(watched[place] - firstNumber) < family.Incidents.Length)
            {
                places.Add(place);
            }
        }

        int each = solvers.Choice.Confirms ? 1 : lanes;
        for (int first = 0; first < batch.Count && places.Count > 0; first += each)
        {
            int designs = Math.Min(each, batch.Count - first);
            int registersEach = (places.Count + lanes - 1) / lanes;
            RunDay(batch, first, designs);
            if (!StartsFromOwnFlows && places.Count <= designs * registersEach)
            {
                AddAcrossDesigns(batch, first, designs);
                continue;
            }

            for (int slot = 0; slot < designs; slot++)
            {
                AddAcrossIncidents(batch, first + slot, slot);
            }
        }
    }

    private void RunDay(DesignBatch batch, int first, int designs)
    {
        day?.Run(batch, first, designs);
        for (int slot = 0; slot < designs; slot++)
        {
            if (day?.DoubtOf(slot) is { } doubt)
            {
                batch.Violations[first + slot] += doubt.Violation(family.Day!);
                batch.Observer?.OnDoubtfulDay(batch.IndexOf(first + slot), doubt);
            }
        }
    }

    [MethodImpl(HotPass)]
    private void AddAcrossDesigns(DesignBatch batch, int first, int designs)
    {
        foreach (int place in places)
        {
            for (int lane = 0; lane < designs; lane++)
            {
                Give(lane, first + lane, place, slot: lane);
            }

            Solve(batch, batch.Rows + first, designs, Way.Usual);
        }
    }

    /// <param name="batch">The designs.</param>
    /// <param name="column">One of them.</param>
    /// <param name="slot">Where the day has its states.</param>
    [MethodImpl(HotPass)]
    private void AddAcrossIncidents(DesignBatch batch, int column, int slot)
    {
        solvers.Single.LoadOne(batch.Design(column));
        bool hasOwnStart = StartsFromOwnFlows && (solver.Solve(solvers.Single.Rows, family.Load, unused.Start) & 1) == 0;
        if (hasOwnStart)
        {
            solver.Capture(0, ownStart);

            solver.SetStart(ownStart);
        }

        if (hasOwnStart && order is not null)
        {
            order.Sort(Places, watched, solvers.Compiled.Incidents, ownStart.Flows);
            SolveEach(batch, column, slot, order.KeepingDemands, Way.KeepingDemands);
            SolveEach(batch, column, slot, order.CuttingOff, Way.Usual);
        }
        else
        {
            SolveEach(batch, column, slot, Places, Way.Usual);
        }

        // A search would find a design whose pump starts a second before the fire. A little more or less demand shows that.
        int slots = day is not null && solvers.Choice.Confirms ? day.Ways.Count : 1;
        for (int trial = 1; trial < slots && batch.Violations[column] <= Solution.Tolerance; trial++)
        {
            SolveEach(batch, column, trial, Places, day!.Ways[trial].Flipped == 0 ? Way.Trial : Way.Flipped);
        }

        if (hasOwnStart)
        {
            solver.SetStart(solvers.StartOf(family.Load));
        }
    }

    /// <summary>Solves some of the watched incidents for one design. A trial from another day leaves out those whose state has hardly changed.</summary>
    [MethodImpl(HotPass)]
    private void SolveEach(DesignBatch batch, int column, int slot, ReadOnlySpan<int> some, Way way)
    {
        int used = 0;
        foreach (int place in some)
        {
            Give(used, column, place, slot);
            used += way is Way.Trial or Way.Flipped && states[used]!.IsLike(day!.StateAt(0, incidents[used].Seconds)) ? 0 : 1;
            if (used == lanes || (used > 0 && place == some[^1]))
            {
                Solve(batch, solvers.Single.Rows, used, way);
                used = 0;
            }
        }
    }

    [MethodImpl(Inline)]
    private void Give(int lane, int column, int place, int slot)
    {
        columns[lane] = column;
        lanePlaces[lane] = place;
        incidents[lane] = family.Incidents[watched[place] - firstNumber];
        states[lane] = day?.StateAt(slot, incidents[lane].Seconds);
    }

    /// <summary>Solves what the first lanes have been given, and adds it to the batch.</summary>
    [MethodImpl(HotPass)]
    private void Solve(DesignBatch batch, byte* rows, int used, Way way)
    {
        solver.Incidents!.Begin(rows, scenario, incidents.AsSpan(0, used), states, keepsDemands: way == Way.KeepingDemands);
        uint failed = solver.Settle();
        solver.Incidents.Finish(incidents.AsSpan(0, used), readings);
        solvers.Passes += solver.Passes;
        solvers.FurtherSolves += used;
        for (int lane = 0; lane < used; lane++)
        {
            int column = columns[lane];
            ILaneNetwork state = (failed >> lane & 1) == 0 ? solver.Networks[lane] : Rescue(rows, lane);
            IncidentReading reading = states[lane] is { Unsupplied: > 0 } unreached ? IncidentReading.Unsolved(incidents[lane], unreached.Unsupplied) : readings[lane];
            double violation = reading.Violation(incidents[lane], solvers.Choice.Exponent);
            if (way == Way.Trial)
            {
                batch.KnifeEdges[column] = Math.Max(batch.KnifeEdges[column], Math.Min(violation, HeldFlow.MaxHead) - Period.KnifeEdgeSlack);
                continue;
            }

            if (way == Way.Flipped && violation <= Solution.Tolerance)
            {
                continue;
            }

            batch.Observer?.OnIncident(batch.IndexOf(column), watched[lanePlaces[lane]], reading, state);
            batch.Violations[column] += violation;
            if (!batch.Excesses.IsEmpty)
            {
                WriteRows(batch.Excesses.From(solvers.Compiled.Constraints.FirstRowOfWatched(lanePlaces[lane]), column), incidents[lane], reading);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void WriteRows(FloatRows rows, Incident incident, in IncidentReading reading)
    {
        double deficit = Math.Max(reading.Deficit(incident), -LoadTables.Room);
        double lostSupply = reading.Unsupplied > 0 ? Math.Min(reading.Unsupplied, HeldFlow.MaxHead) : double.NegativeInfinity;
        *rows.Row(ConstraintTable.LowestRow) = (float)Math.Max(deficit, lostSupply);
        *rows.Row(ConstraintTable.ResidualRow) = (float)Math.Max(reading.ResidualDeficit(incident), -LoadTables.Room);
        *rows.Row(ConstraintTable.PipeRow) = (float)Math.Max(Math.Max(reading.Speeding, reading.OverClass), -LoadTables.Room);
    }

    /// <summary>Solves a lane again, and returns the state that its new reading comes from.</summary>
    private ILaneNetwork Rescue(byte* rows, int lane)
    {
        LaneSolver rescue = solvers.Rescue!;
        solvers.Rescued++;
        rescue.Incidents!.Begin(rows + lane, scenario, incidents.AsSpan(lane, 1), states.AsSpan(lane, 1));
        bool converged = rescue.Settle() == 0;
        rescue.Incidents.Finish(incidents.AsSpan(lane, 1), readings.AsSpan(lane, 1));
        readings[lane] = converged ? readings[lane] : IncidentReading.Unsolved(incidents[lane]);
        return rescue.Networks[0];
    }
}
