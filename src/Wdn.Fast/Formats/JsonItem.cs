using System.Text;
using System.Text.Json;

namespace Wdn.Fast.Formats;

/// <summary>A JSON value that knows its line, which <see cref="JsonDocument"/> does not.</summary>
/// <param name="Place">Where the value starts.</param>
/// <param name="Key">Its key, in an object.</param>
/// <param name="Kind">Its first token.</param>
/// <param name="Text">A string's content, or a number or literal as written.</param>
/// <param name="Children">The members of an object or array.</param>
internal sealed record JsonItem(Place Place, string Key, JsonTokenType Kind, string Text, IReadOnlyList<JsonItem> Children)
{
    public bool IsObject => Kind == JsonTokenType.StartObject;

    public bool IsArray => Kind == JsonTokenType.StartArray;

    public static JsonItem ReadObject(TextFile file, InputLog log)
    {
        // The reader ends comments and counts lines at line feeds only.
        byte[] bytes = Encoding.UTF8.GetBytes(file.Text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n'));
        var reader = new Utf8JsonReader(bytes, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        var lines = new LineCounter(file.Path, bytes);
        try
        {
            reader.Read();
            JsonItem root = Read(ref reader, "", lines);
            reader.Read();
            return root.IsObject ? root : throw log.Fatal(root.Place, "expected a JSON object, in { }");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            int line = (int?)(error as JsonException)?.LineNumber + 1 ?? lines.At(reader.TokenStartIndex).Line;
            string text = Encoding.UTF8.GetString(bytes).Split('\n', line + 1).ElementAtOrDefault(line - 1) ?? "";
            string cause = bytes.AsSpan().Trim(" \t\n"u8).IsEmpty ? "the file is empty" : error.Message.Split(" LineNumber:")[0].TrimEnd('.');
            throw log.Fatal(new(file.Path, line), $"not valid JSON: {cause}, in {InputLog.Quote(text)}");
        }
    }

    /// <summary>The members by their known keys, in any letter case. Unknown and repeated keys are errors; nulls are left out.</summary>
    public Dictionary<string, JsonItem> Members(string[] known, InputLog log)
    {
        foreach (JsonItem member in Children.Where(member => member.Kind == JsonTokenType.Null))
        {
            log.WarnSparingly(member.Place, $"{InputLog.Quote(member.Key)} is null, and counts as left out");
        }

        Dictionary<string, JsonItem> members = [];
        foreach (JsonItem member in Children.Where(member => member.Kind != JsonTokenType.Null && member.Key != "$schema"))
        {
            if (known.FirstOrDefault(key => key.Equals(member.Key.Trim(), StringComparison.OrdinalIgnoreCase)) is not { } key)
            {
                log.Error(member.Place, $"unknown key {InputLog.Quote(member.Key)}; {Spelling.Hint(member.Key, known)}");
            }
            else if (!members.TryAdd(key, member))
            {
                log.Error(member.Place, $"key '{key}' is also given on line {members[key].Place.Line}");
            }
        }

        return members;
    }

    /// <summary>A bare number has a decimal point, as in JSON. One with a unit is a person's writing, in which "1.500 l/min" may mean thousands.</summary>
    public Cell ToCell() => new(Place, Text, Kind == JsonTokenType.Number || NumberText.TryPlain(Text, out _) ? '.' : null);

    private static JsonItem Read(ref Utf8JsonReader reader, string key, LineCounter lines)
    {
        Place place = lines.At(reader.TokenStartIndex);
        JsonTokenType kind = reader.TokenType;
        if (kind is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
        {
            return new(place, key, kind, kind == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(reader.ValueSpan), []);
        }

        List<JsonItem> children = [];
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            string childKey = "";
            if (reader.TokenType == JsonTokenType.PropertyName)
            {
                childKey = reader.GetString()!;
                reader.Read();
            }

            children.Add(Read(ref reader, childKey, lines));
        }

        return new(place, key, kind, kind == JsonTokenType.StartObject ? "{...}" : "[...]", children);
    }

    private sealed class LineCounter(string path, byte[] bytes)
    {
        private int position;
        private int line = 1;

        public Place At(long offset)
        {
            line += bytes.AsSpan(position..(int)offset).Count((byte)'\n');
            position = (int)offset;
            return new(path, line);
        }
    }
}
