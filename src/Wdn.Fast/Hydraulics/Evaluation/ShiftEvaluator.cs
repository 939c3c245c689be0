using System.Numerics;
using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Problems;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Some designs that are loaded, and where their results go.</summary>
/// <param name="Rows">Their <see cref="DesignRows"/>.</param>
/// <param name="Designs">The window that they are from.</param>
/// <param name="Indices">Their places in it.</param>
/// <param name="First">The window's place in the batch.</param>
/// <param name="Totals">Their violations so far, to add to.</param>
internal readonly unsafe ref struct LoadedDesigns(byte* Rows, byte* Designs, ReadOnlySpan<int> Indices, int First, Span<double> Totals)
{
    public readonly byte* Rows = Rows, Designs = Designs;
    public readonly ReadOnlySpan<int> Indices = Indices;
    public readonly int First = First;
    public readonly Span<double> Totals = Totals;
}

/// <summary>The part of a <see cref="LaneEvaluator"/> that takes its designs through the period and the fires.</summary>
internal sealed unsafe class ShiftEvaluator
{
    private readonly CompiledProblem compiled;
    private readonly SolverChoice choice;
    private readonly LaneSolver solver;
    private readonly int lanes;
    private readonly PeriodRunner? period, periodRescue;
    private readonly FireRunner? fires;
    private readonly Hydrant[] hydrants;
    private readonly DesignLoader single;
    private readonly Course[] courses;
    private readonly Aligned<double> results = new(DesignRows.Width);

    /// <summary>The hydrants whose fires are solved, of which the first so many count.</summary>
    private readonly int[] watched;
    private readonly FlowStart ownStart;
    private FlowStart sharedStart;
    private int watchedCount;
    private long fireSolves, periodsRescued;

    public ShiftEvaluator(CompiledProblem compiled, SolverChoice choice, LaneSolver solver, LaneSolver rescue)
    {
        this.compiled = compiled;
        this.choice = choice;
        this.solver = solver;
        lanes = solver.Lanes;
        sharedStart = compiled.Kernel.ColdStarts[compiled.Problem.Fires?.Load ?? 0];
        ownStart = new(compiled.Plan, sharedStart.Load);
        period = solver.Period is null ? null : new(compiled.Kernel, solver);
        periodRescue = solver.Period is null ? null : new(compiled.Kernel, rescue);
        fires = solver.Fires is null ? null : new(solver, rescue);
        hydrants = compiled.Problem.Fires?.Hydrants ?? [];
        single = new(compiled.Problem);
        courses = new Course[lanes];
        watched = [.. Enumerable.Range(0, hydrants.Length)];
        watchedCount = watched.Length;
    }

    public IScenarioObserver? Observer { get; set; }

    /// <summary>The steps and fires so far, without those that were made again.</summary>
    public long Solves => fireSolves + (period?.Solves ?? 0);

    public long Passes => (period?.Passes ?? 0) + (fires?.Passes ?? 0);

    public long Rescued => periodsRescued + (fires?.Rescued ?? 0);

    /// <summary>With many fires, it pays to start them from each design's own flows. That must not depend on the lanes, since it changes the bits.</summary>
    private bool StartsFromOwnFlows => watchedCount > IEvaluator.MostWatched;

    /// <summary>Is told each start that the solver is given.</summary>
    public void NoteStart(FlowStart start) => sharedStart = start.Load == sharedStart.Load ? start : sharedStart;

    /// <inheritdoc cref="IEvaluator.Watch"/>
    public void Watch(ReadOnlySpan<int> some)
    {
        some.CopyTo(watched);
        watchedCount = some.Length;
    }

    /// <param name="loaded">The designs.</param>
    /// <param name="excesses">Empty, or all rows from their first column.</param>
    [MethodImpl(HotPass)]
    public void Add(in LoadedDesigns loaded, FloatRows excesses)
    {
        int count = loaded.Indices.Length;
        for (int first = 0; period is not null && first < count; first += lanes)
        {
            AddPeriod(loaded, first, Math.Min(lanes, count - first), excesses.From(compiled.FirstLimitRows[^3], first));
        }

        if (fires is null)
        {
            return;
        }

        // A fire's answer is the same in any lane, so the lanes take whichever fills them better.
        FloatRows rows = excesses.From(compiled.FirstLimitRows[^2], 0);
        if (!StartsFromOwnFlows && Registers(count) * watchedCount <= count * Registers(watchedCount))
        {
            AddFiresAcrossDesigns(loaded, rows);
        }
        else
        {
            AddFiresOfEachDesign(loaded, rows);
        }

        for (int row = FireReading.Rows * watchedCount; !rows.IsEmpty && row < compiled.FirstLimitRows[^1] - compiled.FirstLimitRows[^2]; row++)
        {
            new Span<float>(rows.Row(row), count).Fill((float)-LoadTables.Room);
        }
    }

    private int Registers(int items) => (items + lanes - 1) / lanes;

    private void AddPeriod(in LoadedDesigns loaded, int first, int used, FloatRows excesses)
    {
        for (int lane = 0; lane < used; lane++)
        {
            courses[lane] = new(loaded.First + loaded.Indices[first + lane], 1, choice.IsStrict);
        }

        uint failed = period!.Run(loaded.Rows + first, courses.AsSpan(0, used), choice.RunsToEnd, Observer);
        period.Finish(results.Start, excesses);
        for (; failed != 0; failed &= failed - 1)
        {
            int lane = BitOperations.TrailingZeroCount(failed);
            bool ends = periodRescue!.Run(loaded.Rows + first + lane, courses.AsSpan(lane, 1), choice.RunsToEnd, Observer) == 0;
            periodRescue.Finish(results.Start + lane, excesses.From(0, lane));
            results[lane] = ends ? results[lane] : double.PositiveInfinity;
            periodsRescued++;
        }

        for (int lane = 0; lane < used; lane++)
        {
            loaded.Totals[first + lane] += results[lane];
        }
    }

    [MethodImpl(HotPass)]
    private void AddFiresAcrossDesigns(in LoadedDesigns loaded, FloatRows excesses)
    {
        for (int first = 0; first < loaded.Indices.Length; first += lanes)
        {
            int used = Math.Min(lanes, loaded.Indices.Length - first);
            for (int slot = 0; slot < watchedCount; slot++)
            {
                fires!.Hydrants.Fill(hydrants[watched[slot]]);
                fires.Solve(loaded.Rows + first, used);
                for (int lane = 0; lane < used; lane++)
                {
                    AddFire(loaded, first + lane, slot, lane, excesses);
                }
            }
        }
    }

    [MethodImpl(HotPass)]
    private void AddFiresOfEachDesign(in LoadedDesigns loaded, FloatRows excesses)
    {
        for (int column = 0; column < loaded.Indices.Length; column++)
        {
            single.LoadOne(new(loaded.Designs + (nint)loaded.Indices[column] * single.Decisions, single.Decisions));
            if (StartsFromOwnFlows && (solver.Solve(single.Rows, ownStart.Load, results.Start) & 1) == 0)
            {
                solver.Capture(0, ownStart);
                solver.SetStart(ownStart);
            }

            for (int first = 0; first < watchedCount; first += lanes)
            {
                int used = Math.Min(lanes, watchedCount - first);
                for (int lane = 0; lane < used; lane++)
                {
                    fires!.Hydrants[lane] = hydrants[watched[first + lane]];
                }

                fires!.Solve(single.Rows, used);
                for (int lane = 0; lane < used; lane++)
                {
                    AddFire(loaded, column, first + lane, lane, excesses);
                }
            }

            if (StartsFromOwnFlows)
            {
                solver.SetStart(sharedStart);
            }
        }
    }

    [MethodImpl(Inline)]
    private void AddFire(in LoadedDesigns loaded, int column, int slot, int lane, FloatRows excesses)
    {
        Hydrant hydrant = hydrants[watched[slot]];
        FireReading reading = fires!.Read(lane, out ISolvedState state);
        Observer?.OnFire(loaded.First + loaded.Indices[column], watched[slot], reading, state);
        loaded.Totals[column] += reading.Violation(hydrant, choice.Exponent);
        fireSolves++;
        if (!excesses.IsEmpty)
        {
            double deficit = FireReading.Deficit(hydrant, reading.Lowest);
            excesses.Row(FireReading.Rows * slot)[column] = (float)(reading.Unsupplied > 0 ? Math.Max(deficit, Math.Min(reading.Unsupplied, HeldFlow.MaxHead)) : deficit);
            excesses.Row(FireReading.Rows * slot + 1)[column] = (float)FireReading.Deficit(hydrant, reading.Residual);
            excesses.Row(FireReading.Rows * slot + 2)[column] = (float)Math.Max(reading.Speeding, -LoadTables.Room);
        }
    }
}
