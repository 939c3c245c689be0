using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wdn.Fast.Reference;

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
/// changed diameters are set, and the heads come back in one call.
/// </summary>
internal sealed unsafe class EpanetSolver : IDisposable
{
    private const int Diameter = 0, InitialStatus = 4, NodeHead = 10, ResetFlows = 10, Unbalanced = 1;

    private readonly EpanetLibrary library;
    private readonly Problem problem;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("wdn");
    private readonly nint project;
    private readonly int[] links;
    private readonly int[] nodes;
    private readonly double[] diameters;
    private readonly double[] heads;
    private readonly byte[] current;
    private bool isInitialised;

    /// <param name="library">The toolkit.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="accuracy">Null keeps the model's own, which is what users run with.</param>
    public EpanetSolver(EpanetLibrary library, Problem problem, double? accuracy = null)
    {
        (this.library, this.problem, current) = (library, problem, problem.LargestDesign());
        Network network = problem.Network;
        string model = Path.Combine(folder.FullName, "model.inp");
        try
        {
            File.WriteAllText(model, InpWriter.Text(problem, current).Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n'));
            project = library.Open(model, Path.Combine(folder.FullName, "model.rpt"), accuracy);
        }
        catch (InputException error)
        {
            folder.Delete(recursive: true);
            throw new InputException($"{network.Source?.Path ?? problem.Name}: {error.Message}");
        }

        links = [.. problem.SizedPipes.Select(link => library.LinkIndex(project, network.Links[link].Id))];
        nodes = [.. network.Nodes.Select(node => library.NodeIndex(project, node.Id) - 1)];
        diameters = [.. problem.Sizes.Select(size => network.Units.Diameter.FromSi(size.Diameter))];
        heads = new double[nodes.Length];
    }

    public EpanetStart Start { get; set; }

    /// <summary>What a pressure control did would last into the next design, unless EN_initH undoes it.</summary>
    public IEnumerable<EpanetStart> ValidStarts => Enum.GetValues<EpanetStart>().Where(start => start != EpanetStart.Continued || problem.Network.Controls.Count == 0);

    /// <summary>After a solve, a node's head in m.</summary>
    public double Head(int node) => problem.Network.Units.Length.ToSi(heads[nodes[node]]);

    /// <summary>Returns whether it converged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Solve(ReadOnlySpan<byte> design)
    {
        for (int pipe = design.CommonPrefixLength(current); pipe < design.Length; pipe++)
        {
            if (design[pipe] != current[pipe])
            {
                Resize(pipe, diameters[current[pipe]], diameters[current[pipe] = design[pipe]]);
            }
        }

        CLong time;
        if (Start != EpanetStart.Continued || !isInitialised)
        {
            library.InitH(project, Start == EpanetStart.Cold ? ResetFlows : 0);
            isInitialised = true;
        }

        int code = library.RunH(project, &time);
        fixed (double* values = heads)
        {
            library.GetNodeValues(project, NodeHead, values);
        }

        return code is not (Unbalanced or > 100);
    }

    public void Dispose()
    {
        library.Close(project);
        folder.Delete(recursive: true);
    }

    private Link Link(int pipe) => problem.Network.Links[problem.SizedPipes[pipe]];

    /// <summary>EPANET refuses a diameter of zero, so "no pipe" is a closed one; or a hair-thin one, because a check valve cannot be closed.</summary>
    private void Resize(int pipe, double before, double after)
    {
        if (after > 0 || Link(pipe).HasCheckValve)
        {
            library.SetLinkValue(project, links[pipe], Diameter, after > 0 ? after : problem.Network.Units.Diameter.FromSi(3e-4));
        }

        if ((before == 0 || after == 0) && Link(pipe) is { Command.IsClosed: false, HasCheckValve: false })
        {
            library.SetLinkValue(project, links[pipe], InitialStatus, after > 0 ? 1 : 0);
            isInitialised = false;
        }
    }
}
