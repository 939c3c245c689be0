using System.Text.Json;

namespace Wdn.Fast.Results.Records;

/// <summary>Writes a long list with each item on one line.</summary>
internal sealed class LineEach<T> : JsonConverter<IReadOnlyList<T>>
{
    public override IReadOnlyList<T>? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => JsonSerializer.Deserialize<T[]>(ref reader, options);

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<T> value, JsonSerializerOptions options)
    {
        string indent = $"\n{new string(' ', options.IndentSize * writer.CurrentDepth)}";
        string items = string.Join(',', value.Select(item => $"{indent}  {JsonSerializer.Serialize(item, SavedResult.Unindented)}"));
        writer.WriteRawValue($"[{items}{indent}]", skipInputValidation: true);
    }
}
