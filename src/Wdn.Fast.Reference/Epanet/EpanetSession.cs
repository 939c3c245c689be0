using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Wdn.Fast.Formats;
using Wdn.Fast.Hydraulics.Periods;

namespace Wdn.Fast.Reference.Epanet;

internal enum EpanetStart
{
    /// <summary>EN_initH resets the flows.</summary>
    Cold,

    /// <summary>EN_initH keeps the flows of the solve before.</summary>
    Warm,

    /// <summary>EN_initH, which works out every resistance again, is left out unless a pipe has opened or closed.</summary>
    Continued,
}

/// <summary>
/// A written model that EPANET solves: at time zero, or through a period. Designs are confirmed with
/// it, and EPANET is timed through it, so the project stays open and the heads come back in one call.
/// </summary>
internal sealed unsafe class EpanetSession : IHydraulics, IDisposable
{
    private const int ResetFlows = 10, Unbalanced = 1, MostMessages = 20;

    private readonly EpanetLibrary library;
    private readonly Encoding encoding;

    /// <summary>Holds the copy of the model, and EPANET's report.</summary>
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("wdn");
    private readonly Network network;

    /// <summary>EPANET's indices, from 1. A link that the file lacks has zero.</summary>
    private readonly int[] nodes, links;
    private readonly double[] heads;
    private readonly bool isOpen;
    private nint project;
    private bool isInitialised;

    /// <param name="library">The toolkit.</param>
    /// <param name="model">The file, which EPANET gets byte for byte.</param>
    /// <param name="network">Its nodes and links.</param>
    /// <param name="accuracy">Null keeps the model's own.</param>
    /// <param name="isQuiet">Turns all reporting off, for speed.</param>
    public EpanetSession(EpanetLibrary library, TextFile model, Network network, double? accuracy, bool isQuiet = true)
    {
        this.library = library;
        this.network = network;
        encoding = model.Encoding;
        string path = Path.Combine(folder.FullName, "model.inp");
        File.WriteAllBytes(path, model.ToBytes());
        project = library.Create();
        Code = library.Open(project, path, Report, accuracy, isQuiet);
        isOpen = HasAnswer;
        nodes = [.. network.Nodes.Select(node => HasAnswer ? library.NodeIndex(project, encoding.GetBytes(node.Id + '\0')) : 0)];
        links = [.. network.Links.Select(link => HasAnswer ? library.LinkIndex(project, encoding.GetBytes(link.Id + '\0')) : 0)];
        heads = new double[nodes.Length];
    }

    public EpanetStart Start { get; set; }

    /// <summary>What EPANET returned from the last solve, or before that from opening the model.</summary>
    public int Code { get; private set; }

    public bool HasAnswer => !EpanetLibrary.IsError(Code);

    public bool IsBalanced => HasAnswer && Code != Unbalanced;

    /// <summary>Whether the last solve has ended EPANET's run: with an error, or unbalanced where the model does not say to go on.</summary>
    public bool HasHalted => isOpen && (!HasAnswer || (Code == Unbalanced && library.StopsIfUnbalanced(project)));

    private string Report => Path.Combine(folder.FullName, "model.rpt");

    /// <summary>After a solve, a node's head in m.</summary>
    public double Head(int node) => nodes[node] == 0 ? double.NaN : network.Units.Length.ToSi(heads[nodes[node] - 1]);

    /// <summary>After a solve, a link's flow in m³/s.</summary>
    public double Flow(int link) => network.Units.Flow.ToSi(Get(link, LinkValue.Flow));

    public LinkState State(int link) => new(Get(link, LinkValue.Status) == 0, Get(link, LinkValue.Setting));

    /// <summary>A value in the model's units; zero for a link that the file lacks.</summary>
    public double Get(int link, LinkValue value)
    {
        double found = 0;
        library.GetLinkValue(project, links[link], (int)value, &found);
        return found;
    }

    public double Get(int node, NodeValue value)
    {
        double found = 0;
        library.GetNodeValue(project, nodes[node], (int)value, &found);
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int node, NodeValue value, double to) => library.SetNodeValue(project, nodes[node], (int)value, to);

    public void Set(TimeValue value, long seconds) => library.SetTime(project, (int)value, new((nint)seconds));

    /// <summary>The simple controls that are enabled, with the link that each acts on, and whether it watches a junction's pressure.</summary>
    public (EpanetControl Control, int Link, bool IsOnPressure)[] Controls()
    {
        Dictionary<int, int> linkAt = links.Index().Where(link => link.Item > 0).ToDictionary(link => link.Item, link => link.Index);
        HashSet<int> junctions = [.. nodes.Where((_, node) => !network.Nodes[node].IsSource)];
        return [.. library.Controls(project).Select(control => (control, linkAt[control.Link], junctions.Contains(control.Node)))];
    }

    public void Enable(EpanetControl control, bool isEnabled) => library.EnableControl(project, control, isEnabled);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int link, LinkValue value, double to)
    {
        library.SetLinkValue(project, links[link], (int)value, to);
        isInitialised &= value is not (LinkValue.InitialStatus or LinkValue.InitialSetting);
    }

    /// <summary>Solves time zero, and returns whether that converged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Solve()
    {
        Initialise();
        Run();
        return IsBalanced;
    }

    /// <summary>The same with one link closed, which EPANET allows for any but a check valve. The next solve has it as before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveWithout(int link)
    {
        Initialise();
        Set(link, LinkValue.Status, 0);
        Run();

        // A pipe only needs its status back. A pump or a valve has lost its setting too.
        if (network.Links[link] is { Kind: LinkKind.Pipe, IsControlled: false })
        {
            Set(link, LinkValue.Status, Get(link, LinkValue.InitialStatus));
        }
        else
        {
            isInitialised = false;
        }
    }

    /// <summary>
    /// After the solve at time zero, gives the time of each step while this holds its solution. It ends with the period, or
    /// where EPANET stops at an error or for want of balance.
    /// </summary>
    public IEnumerable<long> Steps(Period period)
    {
        Set(TimeValue.Duration, period.Seconds);
        isInitialised = false;
        long now = 0;
        for (long left = period.MostSolves(network), step = 1; left > 0 && step > 0 && HasAnswer; left--, now += step)
        {
            yield return now;
            // A step that would pass one of the period's stops is cut short there.
            if (period.Stops.Length > 0)
            {
                long toStop = Array.Find(period.Stops, stop => stop > now) - now;
                Set(TimeValue.HydraulicStep, toStop > 0 ? Math.Min(toStop, network.Operation.HydraulicStep) : network.Operation.HydraulicStep);
            }

            step = Next();
        }
    }

    /// <summary>What the last solve came to, with EPANET's messages. EPANET completes those only on closing, so this closes it.</summary>
    public EpanetRun Close()
    {
        double[] all = HasAnswer ? [.. nodes.Select((_, node) => Head(node))] : [];
        double[] flows = HasAnswer ? [.. links.Select((_, link) => Flow(link))] : [];
        bool hasHalted = HasHalted;
        CloseProject();
        return new(Code, IsBalanced, hasHalted, Messages(), all, flows);
    }

    public void Dispose()
    {
        CloseProject();
        folder.Delete(recursive: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Initialise()
    {
        if (Start != EpanetStart.Continued || !isInitialised)
        {
            library.InitH(project, Start == EpanetStart.Cold ? ResetFlows : 0);
            isInitialised = true;
        }
    }

    private void CloseProject()
    {
        if (project != 0)
        {
            library.Close(project);
            project = 0;
        }
    }

    /// <summary>The errors and warnings of the report, or else its words for a code.</summary>
    private string[] Messages()
    {
        string[] lines = File.Exists(Report) && Code != 0 ? [.. File.ReadLines(Report, encoding).Select(line => line.Trim())] : [];

        // An error that ends in a colon quotes the faulty row on the next line.
        string[] messages = [.. lines.Index()
            .Where(line => line.Item.StartsWith("WARNING", StringComparison.Ordinal) || line.Item.Contains("Error ", StringComparison.Ordinal))
            .Select(line => line.Item.EndsWith(':') ? $"{line.Item} {InputLog.Quote(lines.ElementAtOrDefault(line.Index + 1))}" : line.Item)
            .Distinct()
            .Take(MostMessages)];
        return messages.Length > 0 || Code == 0 ? messages : [library.Describe(Code)];
    }

    /// <summary>Solves the next step, and returns the seconds to it; zero if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long Next()
    {
        CLong step;
        library.NextH(project, &step);
        if (step.Value > 0)
        {
            Run();
        }

        return step.Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run()
    {
        CLong time;
        Code = library.RunH(project, &time);
        fixed (double* values = heads)
        {
            library.GetNodeValues(project, (int)NodeValue.Head, values);
        }
    }
}
