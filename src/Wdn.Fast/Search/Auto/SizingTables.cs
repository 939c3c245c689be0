using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>What the search knows of each decision without solving anything. Shared by its threads.</summary>
internal sealed class SizingTables
{
    /// <summary>With more decisions than this, a network is large.</summary>
    private const int MostInSmall = 500;

    private readonly Lazy<Corridors> corridors;
    private readonly Mechanism without;

    /// <param name="compiled">The problem.</param>
    /// <param name="without">The mechanisms that are switched off.</param>
    /// <param name="isSubnetwork">Whether it was cut out of a large one.</param>
    public SizingTables(CompiledProblem compiled, Mechanism without = default, bool isSubnetwork = false)
    {
        this.without = without;
        Plan = compiled.Plan;
        LimitRows = compiled.Constraints.Count;
        Decisions = Problem.Decisions.Count;
        DecisionOf = [.. Plan.Graph.Edges.Select(edge => edge.Kind == EdgeKind.Pipe ? edge.Decision : -1)];
        ILookup<int, int> edges = DecisionOf.Index().ToLookup(edge => edge.Item, edge => edge.Index);
        EdgesOf = [.. Enumerable.Range(0, Decisions).Select(decision => edges[decision].ToArray())];
        Ladders = new(Plan);
        Live = [.. Enumerable.Range(0, Decisions).Where(decision => EdgesOf[decision].Length > 0 && Problem.HighestOptions[decision] > 0)];
        IsLive = new bool[Decisions];
        foreach (int decision in Live)
        {
            IsLive[decision] = true;
        }

        corridors = new(() => new(Plan, Live));
        AnyCanBeLeftOut = Live.Any(decision => Ladders[decision].CanBeLeftOut);
        HasBursts = Problem.FamilyOf(IncidentKind.Burst) is not null;
        HasMovingTanks = Problem.Periods.Any() && Problem.Network.Operation.Tanks.Count > 0;
        IsLarge = isSubnetwork || Live.Length > MostInSmall;
        FitsOneDescent = !IncidentWatch.IsNeeded(Problem) && Live.Sum(decision => Ladders[decision].MostMoves) <= MoveModel.MostMoves;
    }

    public HydraulicPlan Plan { get; }

    public SizingProblem Problem => Plan.Problem;

    public Adjacency Graph => Plan.Graph.Adjacency;

    public int Decisions { get; }

    public int Loads => Plan.Loads.Length;

    public int LimitRows { get; }

    /// <summary>For each edge, the decision whose pipe it is, or -1.</summary>
    public int[] DecisionOf { get; }

    /// <summary>For each decision, its pipes' edges; none if they are closed or cut off, so that only their price matters.</summary>
    public int[][] EdgesOf { get; }

    public Ladders Ladders { get; private set; }

    /// <summary>The decisions that have an edge and a choice.</summary>
    public int[] Live { get; }

    public bool[] IsLive { get; }

    public Corridors Corridors => corridors.Value;

    /// <summary>For each decision, the live ones whose pipes share a node with its own.</summary>
    public int[][] Neighbours => field ??= FindNeighbours();

    /// <summary>For each decision, its options.</summary>
    public IReadOnlyList<PipeOption>[] OptionsOf => field ??= [.. Problem.Decisions.Select(decision => decision.Options)];

    public bool AnyCanBeLeftOut { get; }

    public bool HasBursts { get; }

    /// <summary>Whether a region is a small part of it, and a solve in double is dear.</summary>
    public bool IsLarge { get; }

    /// <summary>In a large new network most pipes are at the smallest size, and what can be gained lies in the few mains.</summary>
    public bool FavoursMains => IsLarge && !AnyCanBeLeftOut && Uses(Mechanism.FavouringMains);

    /// <summary>Whether a descent has room for the moves of every decision, and for every incident.</summary>
    public bool FitsOneDescent { get; }

    /// <summary>Whether a period fills and drains any tank.</summary>
    public bool HasMovingTanks { get; }

    /// <summary>Whether it pays to try many drafts, for the cycles of their tanks. In a small network, kicks change those cycles anyway.</summary>
    public bool SeeksTankCycles => HasMovingTanks && !FitsOneDescent && Uses(Mechanism.TankCycles);

    public bool Uses(Mechanism mechanism) => (without & mechanism) == 0;

    /// <summary>Tables in which one thread may choose the pressure classes. Without a choice of class, they are these.</summary>
    public SizingTables ForOneThread()
    {
        if (!Ladders.HasClasses)
        {
            return this;
        }

        var copy = (SizingTables)MemberwiseClone();
        copy.Ladders = Ladders.Copy();
        return copy;
    }

    /// <summary>Roughly what is worth spending on all of the head that there is: a fifth of the cost of a middle-sized design.</summary>
    public double WorthOfHead() => 0.2 * Problem.Decisions.Zip(Ladders.All, (decision, ladder) => decision.Price(ladder[ladder.Count / 2])).Sum();

    /// <summary>Whether a decision is above its smallest size; false for -1.</summary>
    public bool IsMain(int decision, byte[] design) => decision >= 0 && !Ladders[decision].IsLowest(design[decision]);

    /// <summary>Every pipe at one height of its ladder, from 0 to 1, which is as uniform as can be.</summary>
    public byte[] Level(double height) =>
        [.. Ladders.All.Select((ladder, decision) => IsLive[decision] ? ladder[(int)Math.Round(height * (ladder.Count - 1))] : ladder.Cheapest)];

    public int[] Mains(byte[] design) => Array.FindAll(Live, decision => IsMain(decision, design));

    private int[][] FindNeighbours()
    {
        IEnumerable<int> Nodes(int decision) =>
            Problem.Decisions[decision].Pipes.Select(pipe => Problem.Network.Links[pipe]).SelectMany(pipe => (int[])[pipe.From, pipe.To]);

        ILookup<int, int> atNode = Live.SelectMany(Nodes, (decision, node) => (node, decision)).ToLookup(end => end.node, end => end.decision);
        return [.. Enumerable.Range(0, Decisions).Select(decision => Nodes(decision).SelectMany(node => atNode[node]).Except([decision]).ToArray())];
    }
}
