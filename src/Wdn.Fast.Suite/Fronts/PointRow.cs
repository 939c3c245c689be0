using System.Text.Json;
using System.Text.Json.Serialization;
using Wdn.Fast.Problems;
using Wdn.Fast.Suite.Results;

namespace Wdn.Fast.Suite.Fronts;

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

/// <summary>Writes a long list with each item on one line.</summary>
internal sealed class LineEach<T> : JsonConverter<IReadOnlyList<T>>
{
    private static readonly JsonSerializerOptions Unindented = new(SavedResult.JsonOptions) { WriteIndented = false };

    public override IReadOnlyList<T>? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => JsonSerializer.Deserialize<T[]>(ref reader, options);

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<T> value, JsonSerializerOptions options)
    {
        string indent = $"\n{new string(' ', options.IndentSize * writer.CurrentDepth)}";
        string items = string.Join(',', value.Select(item => $"{indent}  {JsonSerializer.Serialize(item, Unindented)}"));
        writer.WriteRawValue($"[{items}{indent}]", skipInputValidation: true);
    }
}
