namespace Wdn.Fast.Reference;

/// <summary>
/// Newton's method on the nodal heads (the gradient method of Todini and Pilati), one design and one load at a time, in
/// double, with <see cref="Math.Pow"/>. It shares the model with the fast solver, and none of its numerics.
/// </summary>
internal sealed class NodalSolver
{
    private const int MaxIterations = 1000;
    private const double HeldNodeWeight = 1e14;

    private readonly Network network;
    private readonly Branch?[] branchOfLink;
    private readonly Branch[] branches;
    private readonly double?[] fixedHeads;
    private readonly double[] heads;
    private readonly double[] change;
    private readonly SparseCholesky matrix;
    private readonly bool[] everSupplied;
    private readonly bool[] customers;
    private bool[] supplied;

    public NodalSolver(Physics physics)
    {
        network = physics.Network;
        bool[] closed = network.AlwaysClosed();
        supplied = everSupplied = network.Supplied(closed);
        customers = network.Customers();
        branchOfLink = [.. network.Links.Select((link, index) => closed[index] || !everSupplied[link.From] ? null : new Branch(physics, link, link.From, link.To))];
        (int Node, Outlet Law)[] outlets = [.. Enumerable.Range(0, network.Nodes.Count).Where(node => everSupplied[node]).SelectMany(node => Outlet.At(network, node), (node, law) => (node, law))];
        branches = [.. branchOfLink.OfType<Branch>(), .. outlets.Select((outlet, index) => new Branch(physics, null, outlet.Node, network.Nodes.Count + index, outlet.Law))];
        fixedHeads = [.. network.Nodes.Select((node, index) => everSupplied[index] ? node.FixedHead : node.Elevation), .. outlets.Select(outlet => (double?)network.Nodes[outlet.Node].Elevation)];
        heads = new double[fixedHeads.Length];
        change = new double[fixedHeads.Length];
        matrix = new(heads.Length, branches.Where(branch => IsFree(branch.From) && IsFree(branch.To)).Select(branch => (branch.From, branch.To)));
    }

    public ILookup<int, int> LinksAt => field ??=
        network.Links.Index().SelectMany(link => new[] { link.Item.From, link.Item.To }, (link, node) => (link.Index, node)).ToLookup(end => end.node, end => end.Index);

    /// <summary>After a solve, a node's head; negative infinity where it is cut off.</summary>
    public double Head(int node) => supplied[node] ? heads[node] : double.NegativeInfinity;

    /// <summary>The burst that the next solves have, if any. Its link stays closed, and the nodes that it cuts off are excused.</summary>
    public Incident? Burst { get; set; }

    public int CustomersCutOff => Enumerable.Range(0, customers.Length).Where(node => customers[node] && !supplied[node]).Except(Burst?.CutOff ?? []).Count();

    /// <summary>The metres by which the PSVs that had to open miss their pressures.</summary>
    public double ForcedMiss => branches.Where(branch => branch.IsForced && branch.Link!.Kind == LinkKind.Psv).Sum(valve => valve.HeldHead - heads[valve.From]);

    public double Flow(int link) => branchOfLink[link]?.Flow ?? 0;

    /// <summary>Null for a link that is closed for good.</summary>
    public Branch? BranchOf(int link) => branchOfLink[link];

    /// <summary>Solves again from the last solve, with the demands and heads that the network's nodes now have.</summary>
    public bool Resume()
    {
        ReadSources();
        Array.ForEach(branches, branch => branch.Resume());
        return Iterate();
    }

    /// <summary>Returns whether it converged.</summary>
    /// <param name="work">What becomes of each link.</param>
    /// <param name="operate">May change the nodes and the commands, once all stand as at time zero.</param>
    public bool Solve(PipeWork[] work, Action? operate = null)
    {
        for (int link = 0; link < work.Length; link++)
        {
            branchOfLink[link]?.Start(work[link].Bore);
        }

        operate?.Invoke();
        foreach (Branch outlet in branches.Where(branch => branch.Link is null))
        {
            outlet.Start(default);
        }

        ReadSources();
        double highest = fixedHeads.Max() ?? 0;
        for (int node = 0; node < heads.Length; node++)
        {
            heads[node] = fixedHeads[node] ?? highest;
        }

        return Iterate();
    }

    private void ReadSources()
    {
        foreach ((int index, Node source) in network.Nodes.Index().Where(node => node.Item.IsSource))
        {
            fixedHeads[index] = heads[index] = source.FixedHead!.Value;
        }
    }

    private bool Iterate()
    {
        for (int iteration = 1, sinceCheck = 1; iteration <= MaxIterations; iteration++, sinceCheck++)
        {
            bool balanced = Linearise() && iteration > 1;
            if (balanced || sinceCheck > 25)
            {
                sinceCheck = 0;
                bool changed = CheckStatuses(firstChangeOnly: iteration > MaxIterations / 4);
                if (changed || (balanced && (branches.Any(Reopens) || ApplyControls())))
                {
                    Linearise();
                }
                else if (balanced)
                {
                    return true;
                }
            }

            // A short step now and then breaks the cycles that the kinks of a curve can cause.
            Step(heldBack: iteration > 40 && iteration % 3 == 0 ? 0.5 : 0);
        }

        return false;
    }

    private bool IsFree(int node) => fixedHeads[node] is null;

    /// <summary>Linearises every branch, and returns whether energy and mass already balance.</summary>
    private bool Linearise()
    {
        double energy = 0, largestHead = 0, largestFlow = 0;
        foreach (Branch branch in branches)
        {
            energy = Math.Max(energy, branch.Linearise(heads[branch.From] - heads[branch.To]));
            energy = Math.Max(energy, branch.HeldNode >= 0 ? Math.Abs(heads[branch.HeldNode] - branch.HeldHead) : 0);
            largestHead = Math.Max(largestHead, Math.Abs(heads[branch.To]));
            largestFlow = Math.Max(largestFlow, Math.Abs(branch.Flow));
        }

        Surpluses(branch => branch.Flow);
        return energy < 1e-9 + 1e-13 * largestHead && change.All(surplus => Math.Abs(surplus) < 1e-13 + 1e-12 * largestFlow);
    }

    private void Step(double heldBack)
    {
        matrix.Clear();
        Surpluses(branch => branch.Linear.Flow);
        for (int node = 0; node < heads.Length; node++)
        {
            matrix.Add(node, node, IsFree(node) ? 0 : 1);
        }

        foreach (Branch branch in branches)
        {
            matrix.Add(branch.From, branch.From, branch.Linear.Conductance);
            matrix.Add(branch.To, branch.To, branch.Linear.Conductance);
            if (IsFree(branch.From) && IsFree(branch.To))
            {
                matrix.Add(branch.From, branch.To, -branch.Linear.Conductance);
            }

            if (branch.HeldNode >= 0)
            {
                matrix.Add(branch.HeldNode, branch.HeldNode, HeldNodeWeight);
                change[branch.HeldNode] += HeldNodeWeight * (branch.HeldHead - heads[branch.HeldNode]);
            }
        }

        matrix.Solve(change);
        Array.ForEach(branches, branch => branch.Update(change[branch.From] - change[branch.To], heldBack));
        for (int node = 0; node < heads.Length; node++)
        {
            heads[node] += (1 - heldBack) * change[node];
        }

        // A held node's balance goes to its valve, whose other end sees it in the next step.
        foreach (Branch valve in branches.Where(branch => branch.HeldNode >= 0))
        {
            Surpluses(branch => branch.Flow);
            valve.Balance(change[valve.HeldNode]);
        }
    }

    /// <summary>Sets <see cref="change"/> to what each free node takes in beyond its demand.</summary>
    private void Surpluses(Func<Branch, double> flow)
    {
        for (int node = 0; node < heads.Length; node++)
        {
            // A pressure-driven demand is an outlet.
            change[node] = !IsFree(node) || (network.PressureDemand is not null && network.Nodes[node].Demand > 0) ? 0 : -network.Nodes[node].Demand;
        }

        foreach (Branch branch in branches)
        {
            change[branch.From] -= IsFree(branch.From) ? flow(branch) : 0;
            change[branch.To] += IsFree(branch.To) ? flow(branch) : 0;
        }
    }

    private bool CheckStatuses(bool firstChangeOnly)
    {
        bool changed = false, anyClosed = branches.Any(branch => branch.Status == BranchStatus.Closed);
        supplied = anyClosed ? network.Supplied([.. branchOfLink.Select(branch => branch is null || branch.Status == BranchStatus.Closed)]) : everSupplied;
        foreach (Branch branch in branches.TakeWhile(_ => !(changed && firstChangeOnly)))
        {
            // A closed link sees a cut-off node as empty, so that it opens if it can fill it.
            bool canFill = branch.Status == BranchStatus.Closed && branch.Link?.Pump is not PumpCurve.ConstantPower;
            double Seen(int node) => canFill && IsFree(node) && !supplied[node] && heads[node] < fixedHeads.Max() + 5000 ? double.NegativeInfinity : heads[node];
            changed |= branch.CheckStatus(Seen(branch.From), Seen(branch.To));
        }

        return changed;
    }

    private bool Reopens(Branch branch) => branch.Link is not null && (branch.GiveWay() || (supplied[branch.From] && supplied[branch.To] && branch.Restart()));

    /// <summary>What a control does is never undone, so this waits for heads that are a solution.</summary>
    private bool ApplyControls()
    {
        bool changed = false;
        IEnumerable<PressureControl> acting = network.Controls.Where(control => control.Link != Burst?.Place && everSupplied[control.Node] && control.ActsAt(heads[control.Node]));
        foreach (PressureControl control in acting.Reverse().DistinctBy(control => control.Link))
        {
            if (branchOfLink[control.Link] is { } branch && branch.Command != control.Command)
            {
                branch.Obey(control.Command);
                changed = true;
            }
        }

        foreach (Branch valve in branches.Where(branch => changed && branch.IsForced))
        {
            valve.Obey(valve.Command);
        }

        return changed;
    }
}
