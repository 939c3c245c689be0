using Wdn.Fast.Hydraulics.Kernel;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>
/// Names the rows of the table of excesses that an evaluation writes. Each row is one constraint of one scenario, and
/// each column is a design. There may be thousands of incidents, so only the few that a search watches have rows.
/// </summary>
internal sealed class ConstraintTable
{
    /// <summary>The most incidents that have rows.</summary>
    public const int MostWatched = 32;

    /// <summary>A watched incident's rows: its lowest pressure or its lost supply, the pressure at its hydrant, and the worst excess in any pipe.</summary>
    public const int LowestRow = 0, ResidualRow = 1, PipeRow = 2, RowsPerIncident = 3;

    private readonly List<(int Scenario, Constraint Constraint)> rows = [];
    private readonly List<int> firstRows = [];

    public ConstraintTable(KernelPlan kernel)
    {
        SizingProblem problem = kernel.Plan.Problem;
        foreach ((int index, Scenario scenario) in problem.Scenarios.Index().Where(scenario => scenario.Item is not IncidentFamily))
        {
            IEnumerable<Tank> tanks = scenario is Period ? problem.Network.Operation.Tanks : [];
            IEnumerable<Constraint> ends = tanks.Select(tank => new Constraint(LimitKind.TankLevel, tank.Node));
            firstRows.Add(rows.Count);
            rows.AddRange(kernel.Tables<double>().Scenarios[index].Constraints.Concat(ends).Select(constraint => (index, constraint)));
        }

        Count = FirstRowOfWatched(problem.Families.Any() ? MostWatched : 0);
    }

    /// <summary>The number of rows, with those of the watched incidents.</summary>
    public int Count { get; }

    /// <summary>What each row of a steady state or a period stands for, with the index of that scenario.</summary>
    public IReadOnlyList<(int Scenario, Constraint Constraint)> Rows => rows;

    public int FirstRowOf(int scenario) => firstRows[scenario];

    /// <param name="place">The incident's place among those that are watched.</param>
    public int FirstRowOfWatched(int place) => rows.Count + RowsPerIncident * place;
}
