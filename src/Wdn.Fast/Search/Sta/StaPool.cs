using System.Diagnostics;
using CommunityToolkit.HighPerformance.Buffers;
using Wdn.Fast.Hydraulics.Evaluation;

namespace Wdn.Fast.Search.Sta;

/// <summary>Runs the STA's walks side by side, so that together their candidates fill the lanes.</summary>
/// <param name="settle">Gives the settings, with nothing left null, for runs with or without a budget.</param>
/// <param name="observer">For a run's seed, what is told Best*'s penalised cost after each iteration.</param>
internal sealed class StaPool(Func<bool, StaSettings> settle, Func<long, Action<double>>? observer) : ISearcher
{
    public bool PoolsRuns => true;

    [MethodImpl(HotPass)]
    public void RunAll(Func<RunState?> take, Action<RunState> finish, int share)
    {
        if (take() is not { } first)
        {
            return;
        }

        StaSettings settings = settle(first.HasBudget);
        int length = first.Problem.Decisions.Count;
        int enforcement = settings.SearchEnforcement!.Value;

        // The steps of a period could not be told apart by run.
        int slots = first.Problem.IsSteady ? Math.Min(share, RunsToFillBatches(enforcement)) : 1;

        // Every design starts cold, so its result owes nothing to the company it is in.
        IEvaluator evaluator = first.Workspace.CreateEvaluator(settings.PenaltyExponent);
        var operators = new StaOperators(settings, first.Problem.HighestOptions);
        using SpanOwner<byte> designs = SpanOwner<byte>.Allocate(checked(slots * enforcement * length));
        using SpanOwner<double> costs = SpanOwner<double>.Allocate(slots * enforcement);
        using SpanOwner<double> violations = SpanOwner<double>.Allocate(slots * enforcement);
        int[] ends = new int[slots + 1];
        List<StaWalk> walks = [];
        long then = Stopwatch.GetTimestamp();
        for (RunState? waiting = first; waiting is not null || walks.Count > 0;)
        {
            for (; waiting is not null; waiting = walks.Count < slots ? take() : null)
            {
                walks.Add(new(waiting, settings) { Observer = observer?.Invoke(waiting.Seed) });
            }

            for (int slot = 0; slot < walks.Count; slot++)
            {
                ends[slot + 1] = ends[slot] + walks[slot].Propose(operators, designs.Span[(ends[slot] * length)..]);
            }

            int count = ends[walks.Count];
            evaluator.Evaluate(designs.Span[..(count * length)], costs.Span[..count], violations.Span[..count]);
            walks[0].Run.Tally.FurtherSolves += evaluator.TakeFurtherSolves();
            long now = Stopwatch.GetTimestamp();
            double secondsEach = (double)(now - then) / Stopwatch.Frequency / walks.Count;
            then = now;
            for (int slot = walks.Count - 1; slot >= 0; slot--)
            {
                StaWalk walk = walks[slot];
                int from = ends[slot], to = ends[slot + 1];
                walk.Run.Charge(secondsEach);
                walk.Select(designs.Span[(from * length)..(to * length)], costs.Span[from..to], violations.Span[from..to]);
                if (walk.IsDone)
                {
                    walks.RemoveAt(slot);
                    walk.Run.SetPenalisedBest(walk.Best);
                    finish(walk.Run);
                    waiting ??= take();
                }
            }
        }
    }

    /// <summary>As few runs as make their candidates a multiple of two full batches.</summary>
    private static int RunsToFillBatches(int candidatesEach)
    {
        const int Multiple = 2 * IEvaluator.FullBatch;
        int largestPowerOfTwoFactor = candidatesEach & -candidatesEach;
        return Multiple / Math.Min(Multiple, largestPowerOfTwoFactor);
    }
}
