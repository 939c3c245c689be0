using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>A head is its parent's, plus the loss in a slot times a sign.</summary>
internal readonly record struct HeadStep<T>(int Parent, int Loss, T Sign);

/// <summary>A plan's numbers in one precision, in the order in which the passes read them.</summary>
internal sealed class PlanTables<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public PlanTables(HydraulicPlan plan, LaneLayout layout)
    {
        LoopPlan loops = plan.Loops;
        int RowOf(int edge) => DesignRows.Offset(plan.Graph.Edges[edge].Decision);

        LawConstants = plan.Law.Constants<T>();
        SeriesLengths = new([.. loops.PipeSeries.Select(series => series.Edges.Length)]);
        LoopedRows = new([.. loops.LoopedPipes.Select(pipe => RowOf(pipe.Index))]);
        BridgeRows = new([.. loops.Bridges.Select(RowOf)]);
        int[] withRecords = [.. loops.LoopedPipes.Select(pipe => pipe.Index), .. layout.BridgesHaveRecords ? loops.Bridges : []];
        Coefficients = new((long)withRecords.Length * plan.Law.CoefficientCount, plan.Problem.MostOptions);
        double largestScale = FillCoefficients(plan, withRecords, Coefficients);
        Twins = TablesOfTwins(plan);
        double fireFlow = plan.Problem.Incidents.Select(incident => incident.Flow).DefaultIfEmpty().Max();
        IsInRange = largestScale * (plan.Loads.Max(LargestFlow) + fireFlow) < PowerTable.SingleLimit;

        HeadStep<T> Down(Signed step)
        {
            Signed loss = layout.LossOf[step.Index];
            return new(layout.HeadOf[plan.Graph.Adjacency.Origin(step)], loss.Index, T.CreateTruncating(-step.Sign * loss.Sign));
        }

        HeadSteps = new([.. plan.Tree.Steps.Select(Down)]);
        Loads = [.. plan.Loads.Select(load => new LoadTables<T>(plan, layout, load))];

        Scenarios = [.. plan.Problem.Scenarios.Zip(plan.Scenarios, (scenario, load) => scenario is IncidentFamily ? new(plan, layout, load) : Loads[scenario.Load])];
        Dictionary<double, AnyPower<T>> powers = [];
        AnyPower<T> PowerOf(double exponent) => powers[exponent] = powers.GetValueOrDefault(exponent) ?? new(exponent);
        DeviceLaws = [.. plan.Loads[0].Devices.Select(device => new OpenLaw<T>(device, PowerOf))];
    }

    /// <summary>Whether every scaled flow stays within what float lanes can take.</summary>
    public bool IsInRange { get; }

    public Aligned<T> LawConstants { get; }

    public Aligned<int> SeriesLengths { get; }

    /// <summary>For each looped pipe, where its options stand in <see cref="DesignRows"/>.</summary>
    public Aligned<int> LoopedRows { get; }

    public Aligned<int> BridgeRows { get; }

    /// <summary>For each pipe with a record, a table for each coefficient.</summary>
    public OptionTables<T> Coefficients { get; }

    /// <summary>For each pair, tables of its twin's estimated share, its first pipe's own scale, and each coefficient of its twin.</summary>
    public OptionTables<T> Twins { get; }

    public Aligned<HeadStep<T>> HeadSteps { get; }

    public LoadTables<T>[] Loads { get; }

    /// <summary>For each scenario, the tables of its load and its limits.</summary>
    public LoadTables<T>[] Scenarios { get; }

    public OpenLaw<T>[] DeviceLaws { get; }

    /// <summary>No pipe carries more than the demand that its source supplies, and in a large network each source supplies a part.</summary>
    private static double LargestFlow(LoadPlan load) =>
        Math.Min(load.Load.Network.Nodes.Sum(node => Math.Abs(node.Demand)), load.TreeFlows.DefaultIfEmpty().Max(Math.Abs));

    private static OptionTables<T> TablesOfTwins(HydraulicPlan plan)
    {
        int each = 2 + plan.Law.CoefficientCount;
        var tables = new OptionTables<T>((long)plan.Loops.Pairs.Length * each, plan.Problem.MostOptions);
        double[] values = new double[2 + PipeLaw.MaxCoefficients];
        foreach ((int position, Edge pair) in plan.Loops.Pairs.Select(edge => plan.Graph.Edges[edge]).Index())
        {
            for (int option = 0; option < plan.Sizing.Options(pair); option++)
            {
                values[0] = plan.Sizing.Share(pair, pair.Links[1], option);
                plan.Sizing.Coefficients(pair.Links[0], option, values.AsSpan(1));
                plan.Sizing.Coefficients(pair.Links[1], option, values.AsSpan(2));
                for (int table = 0; table < each; table++)
                {
                    tables.Set((long)position * each + table, option, values[table]);
                }
            }
        }

        return tables;
    }

    /// <summary>Returns the largest scale.</summary>
    private static double FillCoefficients(HydraulicPlan plan, int[] pipes, OptionTables<T> tables)
    {
        int count = plan.Law.CoefficientCount;
        double[] values = new double[PipeLaw.MaxCoefficients];
        double largestScale = 0;
        foreach ((int position, int pipe) in pipes.Index())
        {
            Edge edge = plan.Graph.Edges[pipe];
            for (int option = 0; option < plan.Sizing.Options(edge); option++)
            {
                plan.Sizing.Coefficients(edge, option, values);
                largestScale = Math.Max(largestScale, values[0]);
                for (int coefficient = 0; coefficient < count; coefficient++)
                {
                    tables.Set((long)position * count + coefficient, option, values[coefficient]);
                }
            }
        }

        return largestScale;
    }
}
