namespace Wdn.Fast.Formats.Designs;

/// <summary>What a design file says of one pipe, in SI units. What it does not say is null.</summary>
/// <param name="Place">Where it says so.</param>
/// <param name="Id">The pipe; for a parallel pipe that the model does not draw, the one that it lies beside.</param>
/// <param name="Diameter">Zero for no pipe.</param>
internal sealed record PipeClaim(Place Place, string Id, double? Diameter)
{
    /// <summary>Whether it is of a new pipe beside the one that <see cref="Id"/> names.</summary>
    public bool IsTwin { get; init; }

    /// <summary>Whether a model closes it, which is how one says "no pipe".</summary>
    public bool IsClosed { get; init; }

    public double? Roughness { get; init; }

    public PipeAction? Action { get; init; }

    public string? Label { get; init; }

    /// <summary>The comment on its row in a model, which may end with its label.</summary>
    public string Comment { get; init; } = "";

    public double? Cost { get; init; }

    /// <summary>What was written before any edit; see <see cref="PipeWork.Describe(Units)"/>.</summary>
    public string? DesignedAs { get; init; }

    /// <summary>The diameter that its flow and its velocity show, which stands in for that in the files of earlier releases.</summary>
    public double? SolvedDiameter { get; init; }
}

/// <summary>All that a design file says.</summary>
/// <param name="Place">The design as a whole.</param>
/// <param name="Pipes">Its claims.</param>
internal sealed record DesignClaims(Place Place, IReadOnlyList<PipeClaim> Pipes);
