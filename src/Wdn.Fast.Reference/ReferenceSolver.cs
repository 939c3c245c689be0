using Wdn.Fast.Problems;

namespace Wdn.Fast.Reference;

/// <summary>The oracle: a <see cref="NodalSolver"/> for each load, and the limits checked one by one.</summary>
internal sealed class ReferenceSolver(SizingProblem problem)
{
    private const double LostSupply = 1e4;

    private readonly NodalSolver[] solvers = [.. problem.Loads.Select(load => new NodalSolver(new(load.Network, problem.Law)))];

    /// <summary>After a solve, a node's head; negative infinity where it is cut off.</summary>
    public double Head(int node, int load = 0) => solvers[load].Head(node);

    /// <summary>Solves a design and returns the sum of its misses, each raised to the exponent; infinity if it does not converge.</summary>
    public double Violation(ReadOnlySpan<byte> design, double exponent = 1)
    {
        PipeWork[] work = problem.Work(design);
        double sum = 0;
        foreach ((Load load, NodalSolver solver) in problem.Loads.Zip(solvers))
        {
            if (!solver.Solve(work))
            {
                return double.PositiveInfinity;
            }

            sum += LostSupply * solver.CustomersCutOff + (solver.ForcedMiss > 0 && load.HasLimits ? solver.ForcedMiss : 0);
            foreach (double excess in AtNodes(load, solver).Concat(InPipes(load, solver, work)).Append(OfResilience(load, solver, work)).Where(excess => excess > 0))
            {
                sum += Math.Pow(excess, exponent);
            }
        }

        return sum;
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

    private static IEnumerable<double> AtNodes(Load load, NodalSolver solver)
    {
        for (int node = 0; node < load.Pressures.Count; node++)
        {
            double pressure = solver.Head(node) - load.Network.Nodes[node].Elevation;
            if (double.IsFinite(pressure))
            {
                yield return load.Pressures[node].Minimum - pressure;
                yield return pressure - load.Pressures[node].Maximum;
            }
        }
    }

    private static IEnumerable<double> InPipes(Load load, NodalSolver solver, PipeWork[] work)
    {
        for (int link = 0; link < work.Length; link++)
        {
            Link pipe = load.Network.Links[link];
            PipeLimits limits = load.Pipes[link];
            double flow = Math.Abs(solver.Flow(link));
            double diameter = work[link].Bore.Diameter;
            if (limits == PipeLimits.None || diameter == 0 || flow < 1e-9)
            {
                continue;
            }

            yield return flow / (Math.PI / 4 * diameter * diameter) - limits.MaxVelocity;
            double loss = Math.Abs(solver.Head(pipe.From) - solver.Head(pipe.To));
            yield return double.IsFinite(loss) ? 1000 * loss / pipe.Length - limits.MaxHeadLoss : 0;
            if (double.IsFinite(limits.Taper) && work[link].Option.LaysPipe && flow > Taper.LeastFlow)
            {
                double feed = WidestFeed(solver.Flow(link) > 0 ? pipe.From : pipe.To, load.Network, solver, work);
                yield return Taper.Weight * (diameter - feed - limits.Taper - Taper.Tolerance);
            }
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
