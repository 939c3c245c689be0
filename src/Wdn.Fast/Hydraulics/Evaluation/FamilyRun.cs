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
    private readonly FlowStart ownStart = new(solvers.Compiled.Plan, family.Load);
    private readonly Aligned<double> unused = new(DesignBatch.Width);

    /// <summary>The places of this family's incidents among those that are watched.</summary>
    private readonly List<int> places = new(family.Incidents.Length);

    /// <summary>For each lane: its design's column, its incident's place among the watched, that incident, and what comes of it.</summary>
    private readonly int[] columns = new int[solvers.Main.Lanes], lanePlaces = new int[solvers.Main.Lanes];
    private readonly Incident[] incidents = new Incident[solvers.Main.Lanes];
    private readonly IncidentReading[] readings = new IncidentReading[solvers.Main.Lanes];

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

        for (int first = 0; first < batch.Count && places.Count > 0; first += lanes)
        {
            int designs = Math.Min(lanes, batch.Count - first);
            int registersEach = (places.Count + lanes - 1) / lanes;
            if (!StartsFromOwnFlows && places.Count <= designs * registersEach)
            {
                AddAcrossDesigns(batch, first, designs);
                continue;
            }

            for (int column = first; column < first + designs; column++)
            {
                AddAcrossIncidents(batch, column);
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
                Give(lane, first + lane, place);
            }

            Solve(batch, batch.Rows + first, designs);
        }
    }

    [MethodImpl(HotPass)]
    private void AddAcrossIncidents(DesignBatch batch, int column)
    {
        solvers.Single.LoadOne(batch.Design(column));
        bool hasOwnStart = StartsFromOwnFlows && (solver.Solve(solvers.Single.Rows, family.Load, unused.Start) & 1) == 0;
        if (hasOwnStart)
        {
            solver.Capture(0, ownStart);
            solver.SetStart(ownStart);
        }

        for (int first = 0; first < places.Count; first += lanes)
        {
            int used = Math.Min(lanes, places.Count - first);
            for (int lane = 0; lane < used; lane++)
            {
                Give(lane, column, places[first + lane]);
            }

            Solve(batch, solvers.Single.Rows, used);
        }

        if (hasOwnStart)
        {
            solver.SetStart(solvers.StartOf(family.Load));
        }
    }

    [MethodImpl(Inline)]
    private void Give(int lane, int column, int place)
    {
        columns[lane] = column;
        lanePlaces[lane] = place;
        incidents[lane] = family.Incidents[watched[place] - firstNumber];
    }

    /// <summary>Solves what the first lanes have been given, and adds it to the batch.</summary>
    [MethodImpl(HotPass)]
    private void Solve(DesignBatch batch, byte* rows, int used)
    {
        solver.Incidents!.Begin(rows, scenario, incidents.AsSpan(0, used));
        uint failed = solver.Settle();
        solver.Incidents.Finish(incidents.AsSpan(0, used), readings);
        solvers.Passes += solver.Passes;
        solvers.FurtherSolves += used;
        for (int lane = 0; lane < used; lane++)
        {
            ISolvedState state = (failed >> lane & 1) == 0 ? solver.Networks[lane] : Rescue(rows, lane);
            batch.Observer?.OnIncident(batch.IndexOf(columns[lane]), watched[lanePlaces[lane]], readings[lane], state);
            batch.Violations[columns[lane]] += readings[lane].Violation(incidents[lane], solvers.Choice.Exponent);
            if (!batch.Excesses.IsEmpty)
            {
                WriteRows(batch.Excesses.From(solvers.Compiled.Constraints.FirstRowOfWatched(lanePlaces[lane]), columns[lane]), incidents[lane], readings[lane]);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void WriteRows(FloatRows rows, Incident incident, in IncidentReading reading)
    {
        double deficit = IncidentReading.Deficit(incident, reading.Lowest);
        double lostSupply = reading.Unsupplied > 0 ? Math.Min(reading.Unsupplied, HeldFlow.MaxHead) : double.NegativeInfinity;
        *rows.Row(ConstraintTable.LowestRow) = (float)Math.Max(deficit, lostSupply);
        *rows.Row(ConstraintTable.ResidualRow) = (float)IncidentReading.Deficit(incident, reading.Residual);
        *rows.Row(ConstraintTable.VelocityRow) = (float)Math.Max(reading.Speeding, -LoadTables.Room);
    }

    /// <summary>Solves a lane again, and returns the state that its new reading comes from.</summary>
    private ILaneNetwork Rescue(byte* rows, int lane)
    {
        LaneSolver rescue = solvers.Rescue!;
        solvers.Rescued++;
        rescue.Incidents!.Begin(rows + lane, scenario, incidents.AsSpan(lane, 1));
        bool converged = rescue.Settle() == 0;
        rescue.Incidents.Finish(incidents.AsSpan(lane, 1), readings.AsSpan(lane, 1));
        readings[lane] = converged ? readings[lane] : IncidentReading.Unconverged(incidents[lane].Place);
        return rescue.Networks[0];
    }
}
