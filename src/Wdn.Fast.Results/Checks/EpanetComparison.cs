using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Results.Checks;

/// <summary>Holds one of EPANET's runs against our solution of the same load.</summary>
internal sealed class EpanetComparison
{
    /// <summary>EPANET's closed links leak, which tells on heads that are far from those of the sources.</summary>
    private const double RelativeTolerance = 1e-3;

    /// <summary>In m³/s. Those leaks are less.</summary>
    private const double Trickle = 1e-6;

    public EpanetComparison(LoadSolution ours, EpanetRun run)
    {
        Run = run;
        FindsFailure = ours.Feasible && run.HasHalted;
        if (!ours.Converged)
        {
            Faults.AddRange(run.IsStable ? ["EPANET finds a solution where none was found here"] : []);
        }
        else if (!run.HasAnswer)
        {
            Faults.Add($"EPANET cannot open or solve the written model ({run.Messages[0]})");
        }
        else if (run.Code == 0 || !ours.Checks.Any(check => check.Kind == LimitKind.Supply))
        {
            // Otherwise both fail, and EPANET's heads are those of a demand drawn through closed links.
            CompareHeads(ours);
            CompareLimits(ours);
            HasSameAnswer = Faults.Count == 0;
            Faults.AddRange(run.IsBalanced ? [] : ["EPANET does not converge"]);
        }
    }

    public EpanetRun Run { get; }

    /// <summary>The largest, in m, over the nodes that are not cut off.</summary>
    public double? HeadDifference { get; private set; }

    /// <summary>Whether heads and limits agree. Rounding can keep EPANET from a tight accuracy although they do.</summary>
    public bool HasSameAnswer { get; }

    /// <summary>Whether the design holds here, while EPANET halts or finds a limit missed.</summary>
    public bool FindsFailure { get; private set; }

    public List<string> Faults { get; } = [];

    private void CompareHeads(LoadSolution ours)
    {
        Network network = ours.Load.Network;
        bool[] isMoving = [.. network.Nodes.Select(node => node.IsSource)];
        foreach (Link link in network.Links.Where((_, index) => Math.Abs(ours.Flows[index]) > Trickle))
        {
            isMoving[link.From] = isMoving[link.To] = true;
        }

        // Water that is trapped between shut devices can stand at any head above the one that keeps them shut, which is ours.
        int[] supplied = [.. Enumerable.Range(0, network.Nodes.Count)
            .Where(node => ours.Heads[node] is double head && (isMoving[node] || !(Run.Heads[node] > head)))];
        double Difference(int node) => double.IsFinite(Run.Heads[node]) ? Math.Abs(Run.Heads[node] - ours.Heads[node]!.Value) : double.MaxValue / 4;

        int worst = supplied.MaxBy(Difference);
        HeadDifference = Difference(worst);
        double beyondSense = supplied.Max(node => Math.Max(-ours.Pressure(node)!.Value, ours.Pressure(node)!.Value - Caveats.VeryHigh));
        if (HeadDifference > EpanetVerdict.Tolerance + RelativeTolerance * Math.Max(0, beyondSense))
        {
            Unit unit = network.Units.Length;
            string Head(double metres) => $"{Show.Fixed(unit.FromSi(metres), 3)} {unit.Name}";
            string where = $"node {InputLog.Quote(network.Nodes[worst].Id)}";
            Faults.Add($"the head at {where} is {Head(Run.Heads[worst])} in EPANET and {Head(ours.Heads[worst]!.Value)} here{Cause(ours)}");
        }
    }

    /// <summary>Names the devices that pass water in one solution and none in the other.</summary>
    private string Cause(LoadSolution ours)
    {
        string Those(bool runHere, string words)
        {
            string[] ids = [.. ours.Devices.Keys.Order()
                .Where(link => Math.Abs(ours.Flows[link]) > Trickle == runHere && Math.Abs(Run.Flows[link]) > Trickle != runHere)
                .Select(link => ours.Load.Network.Links[link].Id)];
            return ids.Length > 0 ? $"; {words}: {InputLog.List(ids)}" : "";
        }

        return Those(runHere: true, "shut only in EPANET") + Those(runHere: false, "shut only here");
    }

    private void CompareLimits(LoadSolution ours)
    {
        double[] heads = [.. Run.Heads.Select((head, node) => ours.Heads[node] is null ? double.NaN : head)];
        var theirs = new LoadSolution(ours.Load, null, ours.Work, heads, Run.Flows, 0, ours.Devices);
        LimitCheck[] missed = [.. theirs.Checks.Where(check => check.Margin < -EpanetVerdict.Tolerance && check.Kind != LimitKind.Taper)];
        if (ours.Feasible && missed.Length > 0)
        {
            FindsFailure = true;
            var worst = LimitRow.Of(missed[0], ours.Load.Network.Units);
            string[] cells = worst.Cells();
            Faults.Add($"in EPANET the design misses {Show.Count(missed.Length, "limit")}, the {cells[0]} at {cells[1]} by {Show.Short(-worst.Margin)} {worst.Unit}");
        }
    }
}
