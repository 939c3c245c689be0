using System.Runtime.InteropServices;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Proofs.Branching;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>
/// Closes a small box by solving all of its designs that are cheaper than the goal, in double and in every scenario at time zero. That
/// needs no assumption at all, so it also covers the loads and the limits that a relaxation leaves out. One serves one thread.
/// </summary>
internal sealed class Enumeration(Incumbent incumbent)
{
    private readonly SizingProblem problem = incumbent.AtTimeZero.Problem;
    private readonly byte[] design = new byte[incumbent.AtTimeZero.Problem.Decisions.Count];
    private readonly List<byte> listed = [];

    /// <summary>Each option that is dearer than its decision's cheapest, in the order of the decisions.</summary>
    private readonly List<(int Decision, byte Option, double Extra)> upgrades = [];
    private bool keeps;
    private long left;

    private IEvaluator Solver => field ??= incumbent.AtTimeZero.CreateEvaluator(SolverChoice.Confirming(incumbent.Target));

    /// <summary>How many designs can be solved for the work of solving so many links.</summary>
    public static long DesignsFor(SizingProblem problem, double links) => Math.Max(1, (long)(links / problem.Network.Links.Count / problem.UsualSolves()));

    /// <summary>Whether some options make at most so many designs that are cheaper than the goal.</summary>
    public bool AreFew(OptionSet options, long most) => List(options, most, keeps: false);

    /// <summary>Solves those designs if they are so few, and returns whether they were.</summary>
    public bool Close(OptionSet options, long most)
    {
        if (!AreFew(options, most))
        {
            return false;
        }

        List(options, most, keeps: true);
        Solve(CollectionsMarshal.AsSpan(listed));
        return true;
    }

    /// <summary>Solves some designs, and offers those that hold and are cheaper than the goal.</summary>
    public void Solve(ReadOnlySpan<byte> designs)
    {
        int count = designs.Length / design.Length;
        double[] costs = new double[count], violations = new double[count];
        if (count > 0)
        {
            Solver.Evaluate(designs, costs, violations);
        }

        foreach (int index in Enumerable.Range(0, count).Where(index => violations[index] <= Solution.Tolerance).OrderBy(index => costs[index]))
        {
            if (costs[index] < incumbent.Cutoff)
            {
                incumbent.Offer(designs.Slice(index * design.Length, design.Length));
            }
        }
    }

    [MethodImpl(HotPass)]
    private bool List(OptionSet options, long most, bool keeps)
    {
        this.keeps = keeps;
        left = most;
        listed.Clear();
        upgrades.Clear();
        double room = incumbent.Goal;
        for (int decision = 0; decision < design.Length; decision++)
        {
            design[decision] = (byte)options.Cheapest(decision);
            room -= options.LeastPrice(decision);
        }

        for (int decision = 0; decision < design.Length && room > 0; decision++)
        {
            ReadOnlySpan<bool> allowed = options[decision];
            Decision own = problem.Decisions[decision];
            for (int option = 0; option < allowed.Length; option++)
            {
                double extra = own.Price(option) - own.Price(design[decision]);
                if (allowed[option] && option != design[decision] && extra < room)
                {
                    upgrades.Add((decision, (byte)option, extra));
                }
            }
        }

        return room <= 0 || Extend(0, room, depth: 0);
    }

    /// <summary>Lists the present design, and those that add upgrades from one on. Returns false once they are too many.</summary>
    [MethodImpl(HotPass)]
    private bool Extend(int first, double room, int depth)
    {
        // Every subset of a design's upgrades is a design too, so none with this many can be among few.
        const int MostUpgrades = 62;
        if (--left < 0 || depth > MostUpgrades)
        {
            return false;
        }

        listed.AddRange(keeps ? design : []);
        for (int index = first, later = first; index < upgrades.Count; index++)
        {
            (int decision, byte option, double extra) = upgrades[index];
            if (extra >= room)
            {
                continue;
            }

            while (later < upgrades.Count && upgrades[later].Decision <= decision)
            {
                later++;
            }

            byte cheapest = design[decision];
            design[decision] = option;
            bool areFew = Extend(later, room - extra, depth + 1);
            design[decision] = cheapest;
            if (!areFew)
            {
                return false;
            }
        }

        return true;
    }
}
