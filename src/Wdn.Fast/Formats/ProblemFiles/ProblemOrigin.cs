using Wdn.Fast.Formats.Inp;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Where a problem came from and what is said of it. Solvers and searches never see this.</summary>
internal sealed record ProblemOrigin(string Name)
{
    public double? BestKnownCost { get; init; }

    /// <summary>The name by which it, or the problem that it is perturbed from, is built in; null if it is not.</summary>
    public string? BuiltIn { get; init; }

    /// <summary>The name of the public problem that it is, with nothing overruled; null if it is none.</summary>
    public string? Public { get; init; }

    /// <summary>The file that the network was read from, kept so that a design can be written into it.</summary>
    public TextFile? Model { get; init; }

    /// <summary>The line of that file on which each link stands.</summary>
    public IReadOnlyList<int> LinkLines { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>How the input was understood, such as which columns of a price list were taken.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The first thing that keeps the model from being run through a period; null if nothing does.</summary>
    public string? PeriodFault { get; init; }

    /// <summary>Of the prices, if they name one.</summary>
    public string? Currency { get; init; }

    /// <summary>Every file that was read, so that no output replaces one.</summary>
    public IReadOnlyList<string> InputFiles { get; init; } = [];

    public Place PlaceOf(int link) => new(Model?.Path ?? Name, link < LinkLines.Count ? LinkLines[link] : 0);

    public static ProblemOrigin Of(InpModel model, InputLog log) => new(Path.GetFileNameWithoutExtension(model.File.Path))
    {
        Model = model.File,
        LinkLines = model.LinkLines,
        PeriodFault = model.Document.PeriodFaults is [var first, ..] ? $"{first.Place}: {first.Cause}" : null,
        Warnings = log.Warnings,
        Notes = log.Notes,
        InputFiles = log.Files,
    };
}
