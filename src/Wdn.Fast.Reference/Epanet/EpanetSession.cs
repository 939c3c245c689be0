using System.Runtime.InteropServices;
using Wdn.Fast.Formats;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Reference.Epanet;

/// <summary>A written model that EPANET takes through a period or through fires, as a user who opens it would.</summary>
internal sealed unsafe class EpanetSession : IDisposable
{
    private const int BaseDemand = 1, NodeHead = 10, LinkFlow = 8, ResetFlows = 10;

    private readonly EpanetLibrary library;
    private readonly EpanetProject project;
    private readonly Network network;
    private readonly int[] nodes, links;
    private readonly double[] heads, flows;

    /// <param name="library">The toolkit.</param>
    /// <param name="model">The file, which EPANET must be able to open.</param>
    /// <param name="network">Its nodes and links.</param>
    /// <param name="accuracy">Null keeps the model's own.</param>
    public EpanetSession(EpanetLibrary library, TextFile model, Network network, double? accuracy)
    {
        this.library = library;
        this.network = network;
        project = new(library, model, accuracy, isQuiet: true);
        nodes = [.. network.Nodes.Select(node => project.NodeIndex(node.Id) - 1)];
        links = [.. network.Links.Select(link => project.LinkIndex(link.Id) - 1)];
        heads = new double[nodes.Length];
        flows = new double[links.Length];
    }

    /// <summary>Each step, until the period ends, or EPANET stops at an error or for want of balance.</summary>
    public IEnumerable<(long Seconds, EpanetRun Run)> Period(long seconds)
    {
        Start(seconds, 0);
        for (long now = 0, step = 1; step > 0; now += step)
        {
            EpanetRun run = Solve();
            yield return (now, run);
            step = run.HasAnswer ? Next() : 0;
        }
    }

    /// <summary>The model must have one steady demand at each junction; see <see cref="Formats.Inp.InpLoadWriter.Steady"/>.</summary>
    public EpanetRun Fire(Hydrant hydrant)
    {
        double usual = network.Nodes[hydrant.Node].Demand;
        library.SetNodeValue(project.Handle, nodes[hydrant.Node] + 1, BaseDemand, (usual + hydrant.Flow) / network.Units.Flow.Size);
        Start(0, ResetFlows);
        EpanetRun run = Solve();
        library.SetNodeValue(project.Handle, nodes[hydrant.Node] + 1, BaseDemand, usual / network.Units.Flow.Size);
        return run;
    }

    public void Dispose() => project.Dispose();

    private void Start(long seconds, int flags)
    {
        library.SetDuration(project.Handle, seconds);
        library.InitH(project.Handle, flags);
    }

    private long Next()
    {
        CLong step;
        library.NextH(project.Handle, &step);
        return step.Value;
    }

    private EpanetRun Solve()
    {
        CLong time;
        int code = library.RunH(project.Handle, &time);
        if (EpanetLibrary.IsError(code))
        {
            return new(code, [library.Describe(code)], [], []);
        }

        fixed (double* all = heads)
        {
            library.GetNodeValues(project.Handle, NodeHead, all);
        }

        library.LinkValues(project.Handle, LinkFlow, flows);
        Units units = network.Units;
        return new(code, [], Array.ConvertAll(nodes, node => units.Length.ToSi(heads[node])), Array.ConvertAll(links, link => link < 0 ? 0 : units.Flow.ToSi(flows[link])));
    }
}
