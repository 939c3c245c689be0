using System.Text.Encodings.Web;
using System.Text.Json;

namespace Wdn.Fast.Results.Records;

/// <summary>What every JSON output starts with. Fields may be added to a format; none may change its meaning.</summary>
internal abstract record SavedResult
{
    public const int CurrentFormat = 1;

    public static JsonSerializerOptions JsonOptions { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        PropertyNameCaseInsensitive = true,
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
    };

    public static JsonSerializerOptions Unindented { get; } = new(JsonOptions) { WriteIndented = false };

    [JsonPropertyOrder(-3)]
    public int Format { get; init; } = CurrentFormat;

    [JsonPropertyOrder(-2)]
    public string Kind => KindName;

    [JsonPropertyOrder(1)]
    public Machine Machine { get; init; } = Machine.Current;

    /// <summary>The command line that made it.</summary>
    [JsonPropertyOrder(1)]
    public string Command { get; init; } = "";

    protected abstract string KindName { get; }

    public string ToJson() => JsonSerializer.Serialize(this, GetType(), JsonOptions) + "\n";

    /// <summary>The same without a copy as text, for a result that is large.</summary>
    public byte[] ToUtf8Json() => JsonSerializer.SerializeToUtf8Bytes(this, GetType(), JsonOptions);

    /// <summary>The same content for people.</summary>
    public abstract IEnumerable<TextTable> Tables();

    /// <summary>What a page of many results shows of it.</summary>
    public virtual IEnumerable<TextTable> Brief() => Tables();

    /// <summary>Lines that follow the tables.</summary>
    public virtual IEnumerable<string> Conclusion() => [];

    /// <summary>JSON has no infinity.</summary>
    public static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
