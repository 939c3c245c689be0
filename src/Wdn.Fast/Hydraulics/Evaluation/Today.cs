using Wdn.Fast.Networks;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Eases the limits of nodes that miss them today. Today is the model under each load without the pipes that are to be
/// laid new, and without the demands that only those reach.
/// </summary>
internal static class Today
{
    /// <summary>The problem with its <see cref="SizingProblem.AllowedDrop"/> worked into its limits, and the limits that were eased.</summary>
    /// <exception cref="ProblemException">Today's network does not converge.</exception>
    public static (SizingProblem Problem, LimitCheck[] Eased) Ease(SizingProblem problem, double allowedDrop)
    {
        bool IsNew(int link) => problem.BesideOf(link) is not null
            || (problem.DecisionOf(link) >= 0 && problem.Decisions[problem.DecisionOf(link)].Options.All(option => option.Action == PipeAction.Lay));

        HashSet<int> newPipes = [.. Enumerable.Range(0, problem.Network.Links.Count).Where(IsNew)];
        var asItIs = new SizingProblem([], [.. problem.Loads.Select(load => Without(load, newPipes))], [], problem.Law);
        Solution today = new CompiledProblem(asItIs).Solve([]);
        if (today.Loads.FirstOrDefault(load => !load.Converged) is { } failed)
        {
            throw new ProblemException($"today's pressures are not known, because the network without its new pipes does not converge under load '{failed.Name}'");
        }

        Load[] eased = [.. problem.Loads.Zip(today.Loads, (load, solved) => Ease(load, solved, allowedDrop))];
        LimitCheck[] missed = [.. today.Missed.Where(check => check.Kind is LimitKind.MinPressure or LimitKind.MaxPressure)];
        return (problem with { Loads = eased, AllowedDrop = null }, missed);
    }

    private static Load Without(Load load, HashSet<int> newPipes)
    {
        Network network = load.Network.Holding(newPipes, LinkCommand.Closed);
        Node[] nodes = [.. network.Nodes];
        foreach (int node in network.StrandedDemands())
        {
            nodes[node] = nodes[node] with { Demand = 0 };
        }

        return load with { Network = network with { Nodes = nodes } };
    }

    private static Load Ease(Load load, LoadSolution today, double allowedDrop)
    {
        PressureLimits Eased(PressureLimits limits, int node)
        {
            double? pressure = today.Pressure(node);
            return new(
                pressure < limits.Minimum ? pressure.Value - allowedDrop : limits.Minimum,
                pressure > limits.Maximum ? pressure.Value + allowedDrop : limits.Maximum);
        }

        return load with { Pressures = [.. load.Pressures.Select(Eased)] };
    }
}
