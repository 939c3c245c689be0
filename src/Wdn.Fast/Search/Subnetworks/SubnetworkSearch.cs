using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Search.Auto;

namespace Wdn.Fast.Search.Subnetworks;

/// <summary>Searches several subnetworks side by side, each as a problem of its own, so that the work on a region depends on the region.</summary>
internal sealed class SubnetworkSearch(SizingTables tables, RunState run, SeededRandom random)
{
    private const long EvaluationsEach = 8000;

    /// <summary>The descents that a subnetwork starts with, before its first kick.</summary>
    private const int Settlings = 5;

    private readonly SubnetworkPicker picker = new(tables, random);

    /// <summary>Returns the design with every subnetwork's best options in it. It has not been solved whole.</summary>
    /// <param name="design">A feasible design.</param>
    /// <param name="surveys">That design under each load.</param>
    /// <param name="eachThread">How many subnetworks each thread takes.</param>
    public byte[] Round(byte[] design, Survey[] surveys, int eachThread)
    {
        Array.ForEach(surveys, survey => survey.FindRoom());
        picker.Start(design);
        int count = run.Threads * eachThread;
        Subnetwork[] subnetworks = [.. Enumerable.Range(0, count).Select(_ => picker.Next(design, surveys[random.Next(surveys.Length)]))];
        ulong[] seeds = [.. subnetworks.Select(_ => random.NextBits())];

        // A share of the budget is left for solving the whole.
        long evaluations = Math.Min(EvaluationsEach, run.RemainingEvaluations / (count + 1));
        var outcomes = new Outcome?[count];
        int taken = -1;
        Workers.Run(run.Threads, _ =>
        {
            for (int index = Interlocked.Increment(ref taken); index < count && !run.IsOutOfTime; index = Interlocked.Increment(ref taken))
            {
                outcomes[index] = subnetworks[index].Decisions.Length == 0 ? null : Search(subnetworks[index], design, surveys, seeds[index], evaluations);
            }
        });

        byte[] changed = [.. design];
        foreach ((Subnetwork subnetwork, RunResult result, double share) in outcomes.OfType<Outcome>())
        {
            run.Tally.CountPart(result, share);
            for (int index = 0; result.Feasible && index < subnetwork.Decisions.Length; index++)
            {
                changed[subnetwork.Decisions[index]] = result.Design.Span[index];
            }
        }

        return changed;
    }

    /// <summary>Roughly the time of a pass, in vector operations. From lists, one takes a few times as long.</summary>
    private static double Effort(HydraulicPlan plan, bool isGenerated)
    {
        double system = plan.Factor.Updates + 3.0 * (plan.Factor.Rows.Length + plan.Factor.SeriesLoops.Items.Length);
        return 20.0 * plan.Graph.Edges.Count + (isGenerated ? 1 : 2.5) * system;
    }

    private Outcome Search(Subnetwork subnetwork, byte[] design, Survey[] surveys, ulong seed, long evaluations)
    {
        var compiled = new CompiledProblem(new SubnetworkProblem(tables, subnetwork, design, surveys).Problem);
        byte[] start = [.. subnetwork.Decisions.Select(decision => design[decision])];
        RunState part = run.ForPart(new(compiled, run.Target) { IsBrief = true }, start);
        var own = new SizingTables(compiled, run.Without, isSubnetwork: true);
        var island = new Island(own, part, part.Workspace, new(seed));
        island.Evaluator.Restart(evaluations);
        if (own.Live.Length > 0 && island.Evaluator.WarmStartAt(start) is { } scored && double.IsFinite(scored.Violation))
        {
            island.StartFrom(scored, Settlings);
            island.Advance(evaluations, []);
        }

        return new(subnetwork, island.Evaluator.Tally.Snapshot(), Effort(compiled.Plan, isGenerated: false) / Effort(tables.Plan, tables.Plan.Factor.IsSmall));
    }

    /// <param name="Subnetwork">What was searched.</param>
    /// <param name="Result">What was found.</param>
    /// <param name="Share">The work of one of its evaluations, as a part of a whole one's.</param>
    private sealed record Outcome(Subnetwork Subnetwork, RunResult Result, double Share);
}
