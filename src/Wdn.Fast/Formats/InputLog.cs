namespace Wdn.Fast.Formats;

/// <summary>Where a value stands. Line 0 is the file as a whole, or a command-line option.</summary>
internal readonly record struct Place(string File, int Line = 0)
{
    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}

/// <summary>Collects the errors and warnings of one load, so that the user sees several at once.</summary>
internal sealed class InputLog
{
    public const int MaxFileBytes = 256 << 20;
    private const int MaxErrors = 25;
    private const int MaxQuoted = 80;

    private readonly List<string> errors = [];

    public List<string> Warnings { get; } = [];

    public List<string> Files { get; } = [];

    /// <summary>The code page of files that are not Unicode; null if the user named none.</summary>
    public int? CodePage { get; set; }

    /// <summary>User text for a message: short, on one line, and free of terminal control codes.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        string shown = text.Length > MaxQuoted ? $"{text[..MaxQuoted]}..." : text.ToString();
        return $"'{string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter))}'";
    }

    public void Error(Place place, string cause)
    {
        errors.Add($"{place}: {cause}");
        if (errors.Count >= MaxErrors)
        {
            throw new InputException([.. errors, $"{place.File}: stopped after {MaxErrors} errors"]);
        }
    }

    /// <summary>An error past which reading makes no sense, with those before it.</summary>
    public InputException Fatal(Place place, string cause) => new([.. errors, $"{place}: {cause}"]);

    public void Warn(Place place, string cause) => Warnings.Add($"{place}: {cause}");

    public void ThrowIfErrors()
    {
        if (errors.Count > 0)
        {
            throw new InputException(errors);
        }
    }
}
