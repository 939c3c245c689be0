using System.Diagnostics;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance.Buffers;

namespace Wdn.Fast;

/// <summary>The discrete state transition algorithm of Zhou, Gao and Simpson (2016), as published.</summary>
public sealed class StaSearch : ISearch, IPooledSearch
{
    private readonly StaSettings settings;

    /// <summary>Makes the search; by default with the settings that suit each problem.</summary>
    public StaSearch(StaSettings? settings = null) => (this.settings = settings ?? new()).Validate();

    /// <inheritdoc/>
    public string Name => "sta";

    /// <summary>For a run's seed, what is told Best*'s penalised cost after each iteration.</summary>
    internal Func<long, Action<double>>? Observer { get; init; }

    /// <inheritdoc/>
    public void Run(SearchRun run)
    {
        ArgumentNullException.ThrowIfNull(run);
        RunAll(new Queue<SearchRun?>([run, null]).Dequeue, _ => { }, 1);
    }

    void IPooledSearch.RunAll(Func<SearchRun?> take, Action<SearchRun> finish, int share) => RunAll(take, finish, share);

    [MethodImpl(HotPass)]
    private void RunAll(Func<SearchRun?> take, Action<SearchRun> finish, int share)
    {
        if (take() is not { } first)
        {
            return;
        }

        Problem problem = first.Problem;
        StaSettings own = settings.For(problem, first.HasBudget);
        (int pipes, int enforcement) = (problem.SizedPipes.Count, own.SearchEnforcement!.Value);

        // As few runs as fill whole batches. Every design starts cold, so its result owes nothing to the company it is in.
        int slots = Math.Min(share, 2 * DesignRows.Width / Math.Min(2 * DesignRows.Width, enforcement & -enforcement));
        var evaluator = new BatchEvaluator(problem, new SolverChoice(first.Target, Precision.Search, IsBusy: true, own.PenaltyExponent));
        var operators = new StaOperators(own, problem.Sizes.Count);
        using SpanOwner<byte> designs = SpanOwner<byte>.Allocate(checked(slots * enforcement * pipes));
        using SpanOwner<double> costs = SpanOwner<double>.Allocate(slots * enforcement), violations = SpanOwner<double>.Allocate(slots * enforcement);
        int[] ends = new int[slots + 1];
        List<StaWalk> walks = [];
        long then = Stopwatch.GetTimestamp();
        for (SearchRun? waiting = first; waiting is not null || walks.Count > 0;)
        {
            for (; waiting is not null; waiting = walks.Count < slots ? take() : null)
            {
                walks.Add(new(waiting, own) { Observer = Observer?.Invoke(waiting.Seed) });
            }

            for (int slot = 0; slot < walks.Count; slot++)
            {
                ends[slot + 1] = ends[slot] + walks[slot].Propose(operators, designs.Span[(ends[slot] * pipes)..]);
            }

            int count = ends[walks.Count];
            evaluator.Evaluate(designs.Span[..(count * pipes)], costs.Span[..count], violations.Span[..count]);
            long now = Stopwatch.GetTimestamp();
            double each = (double)(now - then) / Stopwatch.Frequency / walks.Count;
            then = now;
            for (int slot = walks.Count - 1; slot >= 0; slot--)
            {
                (StaWalk walk, int from, int to) = (walks[slot], ends[slot], ends[slot + 1]);
                walk.Run.Charge(each);
                walk.Select(designs.Span[(from * pipes)..(to * pipes)], costs.Span[from..to], violations.Span[from..to]);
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
}
