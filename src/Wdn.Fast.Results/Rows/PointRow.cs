namespace Wdn.Fast.Results.Rows;

/// <summary>A point of a front, in the network's units. It is also a design file.</summary>
internal sealed record PointRow(double Cost, double Resilience, IReadOnlyDictionary<string, double> Diameters)
{
    /// <summary>Each pipe that is laid or worked on; null if the diameters say all.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<WorkRow>? Work { get; init; }

    public static PointRow Of(SizingProblem problem, FrontPoint point)
    {
        PipeWork[] work = problem.Work(point.Design.Span);
        return new(point.Cost, point.Resilience, WorkRow.Diameters(problem, work)) { Work = WorkRow.ToBeDone(problem, work) };
    }

    public FrontPoint Figures() => new(Cost, Resilience);
}
