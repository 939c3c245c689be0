using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>A plan laid out for the lanes: its memory, tables and generated code. Shared by all threads.</summary>
internal sealed class KernelPlan
{
    /// <summary>In m. The imbalance that a search allows takes the rest of the 2 mm that it promises.</summary>
    private const double MostRounding = 1e-3;

    private readonly bool roundsTooMuch;
    private readonly Lazy<PlanTables<float>> singleTables;
    private readonly Lazy<PlanTables<double>> doubleTables;
    private readonly Lazy<SystemLists> lists;
    private readonly Dictionary<Type, SystemCode> compiled = [];

    public KernelPlan(HydraulicPlan plan)
    {
        Plan = plan;
        Layout = new(plan);
        Prices = PriceTable.Of(plan.Problem);
        BarredOptions = plan.Problem.BarsOptions ? PriceTable.OfBarredOptions(plan.Problem) : null;
        LoopDrives = [.. plan.Loads.Select(load => plan.Factor.SumRoundLoops(load.SeriesDrives))];
        Demands = plan.Problem.IsSteady ? null : new(plan, Layout);
        ColdStarts = [.. plan.Loads.Select((_, load) => new FlowStart(plan, load))];
        roundsTooMuch = WorstRounding(plan) > MostRounding;
        singleTables = new(() => new(plan, Layout));
        doubleTables = new(() => new(plan, Layout));
        lists = new(() => new(plan.Factor, IsDriven));
    }

    public HydraulicPlan Plan { get; }

    public LaneLayout Layout { get; }

    public PriceTable Prices { get; }

    /// <summary>Null if a search may choose every option.</summary>
    public PriceTable? BarredOptions { get; }

    /// <summary>Null if the problem has only steady states.</summary>
    public DemandPlan? Demands { get; }

    /// <summary>For each load. Nothing is captured into them.</summary>
    public FlowStart[] ColdStarts { get; }

    /// <summary>For each load and loop, the head that sources put across it.</summary>
    public double[][] LoopDrives { get; }

    /// <summary>A control's threshold is finer than a float's digits, and a hair-thin pipe is stiffer than they span.</summary>
    public bool NeedsDouble => Plan.HasControls || roundsTooMuch || !singleTables.Value.IsInRange;

    /// <summary>The loop system as lists.</summary>
    public SystemLists Lists => lists.Value;

    private bool SolvesAgain => Array.Exists(Plan.Regulation.Valves, valve => !valve.IsOnBranch);

    public PlanTables<T> Tables<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (PlanTables<T>)(typeof(T) == typeof(float) ? (object)singleTables.Value : doubleTables.Value);

    /// <summary>The loop system as straight code for one type of register.</summary>
    public SystemCode Code(Type register, int registerSize)
    {
        lock (compiled)
        {
            if (!compiled.TryGetValue(register, out SystemCode? code))
            {
                code = new(Plan.Factor, IsDriven, SolvesAgain, new(register, registerSize));
                compiled[register] = code;
            }

            return code;
        }
    }

    private bool IsDriven(int loop) => Array.Exists(LoopDrives, drives => drives[loop] != 0) || Demands?.SourcesOf[loop].IsEmpty == false;

    /// <summary>
    /// Each sum on the way down to a node may be off by half of the last bit of its head. Along equal pipes those errors
    /// all lean the same way, so they add up in full.
    /// </summary>
    private static double WorstRounding(HydraulicPlan plan)
    {
        int[] depths = new int[plan.Graph.Vertices];
        foreach (Signed step in plan.Tree.Steps)
        {
            depths[plan.Graph.Adjacency.Destination(step)] = depths[plan.Graph.Adjacency.Origin(step)] + 1;
        }

        float fall = (float)(plan.Datum - plan.Problem.Network.Nodes.Min(node => node.Elevation));
        return (depths.Max() + 1) * (MathF.BitIncrement(fall) - fall) / 2;
    }
}
