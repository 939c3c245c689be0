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
    private const int ManyWarnings = 100;

    private readonly List<string> errors = [];
    private readonly HashSet<string> said = [];

    public List<string> Warnings { get; } = [];

    /// <summary>How the input was understood, where a user may want to check it.</summary>
    public List<string> Notes { get; } = [];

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

    /// <summary>Some IDs for a message, and how many more there are.</summary>
    public static string List(IEnumerable<string> ids)
    {
        const int Most = 8;
        string[] all = [.. ids];
        return string.Join(", ", all.Take(Most).Select(id => Quote(id))) + (all.Length > Most ? $" and {all.Length - Most} more" : "");
    }

    public void Error(Place place, string cause)
    {
        AddOnce(errors, $"{place}: {cause}");
        if (errors.Count >= MaxErrors)
        {
            throw new InputException([.. errors, $"{place.File}: stopped after {MaxErrors} errors"]);
        }
    }

    /// <summary>An error past which reading makes no sense, with those before it.</summary>
    public InputException Fatal(Place place, string cause) => new([.. errors, $"{place}: {cause}"]);

    public void Warn(Place place, string cause) => AddOnce(Warnings, $"{place}: {cause}");

    /// <summary>For a warning that any number of lines may earn.</summary>
    public void WarnSparingly(Place place, string cause)
    {
        bool isFull = Warnings.Count >= ManyWarnings;
        Warn(isFull ? new(place.File) : place, isFull ? $"more lines have faults, past the {ManyWarnings} warnings that are shown" : cause);
    }

    public void Note(Place place, string text) => AddOnce(Notes, $"{place}: {text}");

    /// <summary>Takes a step in putting a problem together, and logs why it fails. Returns whether it worked.</summary>
    public bool Try(Place place, Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (ProblemException fault)
        {
            Error(place, fault.Message);
            return false;
        }
    }

    public void ThrowIfErrors()
    {
        if (errors.Count > 0)
        {
            throw new InputException(errors);
        }
    }

    /// <summary>Several groups or loads may read the same line, and it is enough to be told once.</summary>
    private void AddOnce(List<string> messages, string message)
    {
        if (said.Add(message))
        {
            messages.Add(message);
        }
    }
}
