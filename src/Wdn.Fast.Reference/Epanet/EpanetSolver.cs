using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Networks;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Reference.Epanet;

internal enum EpanetStart
{
    /// <summary>EN_initH resets the flows.</summary>
    Cold,

    /// <summary>EN_initH keeps the flows of the design before.</summary>
    Warm,

    /// <summary>EN_initH, which works out every resistance again, is left out unless a pipe has opened or closed.</summary>
    Continued,
}

/// <summary>
/// Native EPANET, used as an optimiser that cares for speed would use it: the project and solver stay open, only
/// changed pipes are set, and the heads come back in one call. One instance solves one load.
/// </summary>
internal sealed unsafe class EpanetSolver : IDisposable
{
    private const int Diameter = 0, Roughness = 2, InitialStatus = 4, BaseDemand = 1, LinkFlow = 8, NodeHead = 10, ResetFlows = 10, Unbalanced = 1;

    /// <summary>In m. Such a pipe passes next to nothing, and stands for none where one cannot be closed.</summary>
    private const double HairDiameter = 3e-5;

    private readonly EpanetLibrary library;
    private readonly Network network;
    private readonly EpanetProject owner;
    private readonly nint project;
    private readonly Pipe[][] pipesOf;
    private readonly int[] nodes;
    private readonly double[] heads;
    private readonly byte[] current;
    private bool isInitialised;

    /// <param name="library">The toolkit.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="load">The index of its load.</param>
    /// <param name="accuracy">Null keeps the model's own, which is what users run with.</param>
    /// <param name="takesFires">Whether it is for <see cref="SolveFire"/>.</param>
    public EpanetSolver(EpanetLibrary library, Problem problem, int load, double? accuracy, bool takesFires = false)
    {
        SizingProblem sizing = problem.Sizing;
        this.library = library;
        network = sizing.Loads[load].Network;
        current = sizing.LargestDesign();

        // Every pipe that some design builds must be in the model, and is taken out again below.
        PipeWork[] work = [.. sizing.Work(current).Select((done, link) => done.Bore.IsAbsent ? done with { Bore = network.Links[link].Bore } : done)];
        TextFile built = InpWriter.Write(sizing, problem.Origin.Model, work);
        TextFile text = takesFires ? InpLoadWriter.Steady(built, sizing.Loads[load]) : InpLoadWriter.Write(built, sizing.Loads[load]);
        owner = new(library, text, accuracy, isQuiet: true);
        project = owner.Handle;
        if (EpanetLibrary.IsError(owner.OpenCode))
        {
            string[] messages = owner.CloseWithMessages(owner.OpenCode);
            owner.Dispose();
            throw new InputException([$"{problem.Origin.Model?.Path ?? problem.Name}: EPANET cannot take this model", .. messages]);
        }

        Pipe Describe(int decision, int link) => new(
            owner.LinkIndex(network.Links[link].Id),
            [.. sizing.Decisions[decision].Options.Select((_, option) => SettingOf(link, sizing.WorkOn(link, option).Bore))])
        { Current = SettingOf(link, work[link].Bore) };

        pipesOf = [.. current.Select((_, decision) => sizing.LinksOf(decision).Select(link => Describe(decision, link)).ToArray())];
        nodes = [.. network.Nodes.Select(node => owner.NodeIndex(node.Id) - 1)];
        heads = new double[nodes.Length];
        if (load == 0 && !takesFires && sizing.Period is { } period)
        {
            library.SetDuration(project, period.Seconds);
        }

        for (int decision = 0; decision < current.Length; decision++)
        {
            Choose(decision, current[decision]);
        }
    }

    public EpanetStart Start { get; set; }

    /// <summary>What a pressure control did would last into the next design, unless EN_initH undoes it.</summary>
    public IEnumerable<EpanetStart> ValidStarts => Enum.GetValues<EpanetStart>().Where(start => start != EpanetStart.Continued || network.Controls.Count == 0);

    /// <summary>After a solve. EPANET shuts a pump by its head alone, so where the curve is flat it lets some water run back.</summary>
    public bool HasBackwardPump => network.Links.Any(link => link.Kind == LinkKind.Pump && library.LinkValue(project, owner.LinkIndex(link.Id), LinkFlow) < 0);

    /// <summary>After a solve, a node's head in m.</summary>
    public double Head(int node) => network.Units.Length.ToSi(heads[nodes[node]]);

    /// <summary>Returns whether it converged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Solve(ReadOnlySpan<byte> design)
    {
        Build(design);
        return Solve();
    }

    /// <summary>After a solve at time zero or a later step, makes the next. Returns its time, or zero if the period is over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long SolveNext(out bool converged)
    {
        CLong step, time = default;
        library.NextH(project, &step);
        isInitialised = false;
        converged = step.Value == 0 || Run(&time);
        return time.Value;
    }

    /// <summary>For the design that was last built. Returns whether it converged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool SolveFire(Hydrant hydrant)
    {
        double usual = network.Nodes[hydrant.Node].Demand;
        library.SetNodeValue(project, nodes[hydrant.Node] + 1, BaseDemand, (usual + hydrant.Flow) / network.Units.Flow.Size);
        bool converged = Solve();
        library.SetNodeValue(project, nodes[hydrant.Node] + 1, BaseDemand, usual / network.Units.Flow.Size);
        return converged;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Build(ReadOnlySpan<byte> design)
    {
        for (int decision = design.CommonPrefixLength(current); decision < design.Length; decision++)
        {
            if (design[decision] != current[decision])
            {
                Choose(decision, design[decision]);
            }
        }
    }

    public void Dispose() => owner.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Solve()
    {
        CLong time;
        if (Start != EpanetStart.Continued || !isInitialised)
        {
            library.InitH(project, Start == EpanetStart.Cold ? ResetFlows : 0);
            isInitialised = true;
        }

        return Run(&time);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Run(CLong* time)
    {
        int code = library.RunH(project, time);
        fixed (double* values = heads)
        {
            library.GetNodeValues(project, NodeHead, values);
        }

        return code is not (Unbalanced or > 100);
    }

    /// <summary>EPANET refuses a diameter of zero, so "no pipe" is a closed one; or a hair-thin one, because a check valve cannot be closed and a control would reopen it.</summary>
    private Setting SettingOf(int link, Bore bore)
    {
        Link pipe = network.Links[link];
        bool isClosed = bore.IsAbsent && pipe is { HasCheckValve: false, IsControlled: false, Command.IsClosed: false };
        double diameter = bore.IsAbsent ? HairDiameter : bore.Diameter;
        return new(network.Units.Diameter.FromSi(diameter), network.RoughnessUnit.FromSi(bore.Roughness), isClosed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Choose(int decision, byte option)
    {
        current[decision] = option;
        foreach (Pipe pipe in pipesOf[decision])
        {
            Setting before = pipe.Current;
            Setting after = pipe.Settings[option].IsClosed ? before with { IsClosed = true } : pipe.Settings[option];
            pipe.Current = after;
            if (after.Diameter != before.Diameter)
            {
                library.SetLinkValue(project, pipe.Index, Diameter, after.Diameter);
            }

            if (after.Roughness != before.Roughness)
            {
                library.SetLinkValue(project, pipe.Index, Roughness, after.Roughness);
            }

            if (after.IsClosed != before.IsClosed)
            {
                library.SetLinkValue(project, pipe.Index, InitialStatus, after.IsClosed ? 0 : 1);
                isInitialised = false;
            }
        }
    }

    /// <summary>A pipe's values, in the model's units.</summary>
    private readonly record struct Setting(double Diameter, double Roughness, bool IsClosed);

    /// <summary>A link of EPANET's project, with its setting under each option.</summary>
    private sealed record Pipe(int Index, Setting[] Settings)
    {
        public Setting Current { get; set; }
    }
}
