using Wdn.Fast.Hydraulics.Evaluation;

namespace Wdn.Fast.Results.Checks;

/// <summary>A figure at one node or pipe, in SI units.</summary>
internal readonly record struct Figure(string Id, double Value);

/// <summary>How a network does over all of a problem's loads and periods, for setting a design beside the model as it is. Each list rises.</summary>
internal sealed class Performance
{
    /// <summary>Fires times links. Finding the available flows takes some seconds at this size, and is left out past it.</summary>
    private const long MostFireWork = 20_000_000;

    /// <param name="compiled">The problem that was solved.</param>
    /// <param name="solution">Its solution.</param>
    /// <param name="isCustomer">For each node, whether the design must serve it. The model as it is may not reach them all.</param>
    private Performance(CompiledProblem compiled, Solution solution, bool[] isCustomer)
    {
        Solution = solution;
        Network network = solution.Problem.Network;
        PeriodLog[] logs = [.. solution.Periods.Select(period => period.Log)];
        int[] junctions = [.. Enumerable.Range(0, isCustomer.Length).Where(node => !network.Nodes[node].IsSource)];

        bool IsCutOff(int node) => solution.Loads.Any(load => load.Pressure(node) is null) || logs.Any(log => log.HasLostSupplyAt(network.Nodes[node].Id));
        double Lowest(int node) => IsCutOff(node)
            ? 0
            : solution.Loads.Select(load => load.Pressure(node) ?? 0).Concat(logs.Select(log => log.LowestPressures[node] ?? 0)).Min();
        double Highest(int node) => solution.Loads.Select(load => load.Pressure(node)).Concat(logs.Select(log => log.HighestPressures[node])).Max() ?? 0;
        double Fastest(int link) => solution.Loads.Select(load => load.Velocity(link)).Concat(logs.Select(log => log.HighestVelocities[link])).Max();
        bool IsRealPipe(int link) => network.Links[link].Kind == LinkKind.Pipe && !solution.Work[link].Bore.IsAbsent && (link < solution.Problem.ModelLinks || solution.Work[link].IsWork);

        CutOff = junctions.Count(node => isCustomer[node] && IsCutOff(node));
        LowestPressures = Rising(junctions.Where(node => isCustomer[node]).Select(node => new Figure(network.Nodes[node].Id, Lowest(node))));
        HighestPressures = Rising(junctions.Select(node => new Figure(network.Nodes[node].Id, Highest(node))));
        Velocities = Rising(Enumerable.Range(0, network.Links.Count).Where(IsRealPipe).Select(link => new Figure(network.Links[link].Id, Fastest(link))));
        long fireWork = (long)solution.IncidentsOf(IncidentKind.Fire).Count() * network.Links.Count;
        Dictionary<int, double> available = fireWork is > 0 and <= MostFireWork ? FireCapacity.Of(compiled, [.. solution.Design], SimdTarget.Auto.Resolve()) : [];
        FireFlows = Rising(available.Select(hydrant => new Figure(network.Nodes[hydrant.Key].Id, hydrant.Value)));
    }

    public Solution Solution { get; }

    /// <summary>How many customers are ever without supply.</summary>
    public int CutOff { get; }

    /// <summary>Of each customer. One who is ever cut off has none.</summary>
    public Figure[] LowestPressures { get; }

    /// <summary>Of each junction.</summary>
    public Figure[] HighestPressures { get; }

    /// <summary>The highest in each pipe.</summary>
    public Figure[] Velocities { get; }

    /// <summary>What each hydrant can give within the fire's limits.</summary>
    public Figure[] FireFlows { get; }

    /// <summary>Where tanks feed the network, the pumps' power at time zero says little, so only a period's energy is compared.</summary>
    public static bool ComparesEnergy(Solution design) => design.Energy is not null && (design.Period is not null || design.Problem.Network.Operation.Tanks.Count == 0);

    /// <summary>The model as it is, and the design. Null if there is no model, if the design is the model, or if either does not converge.</summary>
    public static (Performance Before, Performance After)? Compare(Problem problem, Solution design)
    {
        bool IsChanged(PipeWork work, int link) => link < design.Problem.ModelLinks ? work.Bore != problem.Network.Links[link].Bore : work.IsWork;
        bool differs = design.Work.Where(IsChanged).Any() || design.Problem.Opened.Any(link => design.Work[link].IsWork);
        if (problem.Origin.Model is null || !differs || !design.Loads.All(load => load.Converged))
        {
            return null;
        }

        CompiledProblem asItIs = Today.OnOwnPipes(design.Problem);
        Solution own = asItIs.Solve([]);
        bool[] isCustomer = design.Problem.Network.Served();
        return own.Loads.All(load => load.Converged) ? (new(asItIs, own, isCustomer), new(problem.Compiled, design, isCustomer)) : null;
    }

    private static Figure[] Rising(IEnumerable<Figure> figures) => [.. figures.OrderBy(figure => figure.Value)];
}
