using Wdn.Fast.Formats.Designs;

namespace Wdn.Fast.Cli.Options;

/// <summary>The design that a command checks.</summary>
internal sealed class DesignOption : Option<string?>
{
    public DesignOption()
        : base("--design")
    {
        HelpName = "FILE";
        Description = "A design: a saved result, a pipes.csv or a design.inp (default: the model's own pipes)";
    }

    /// <summary>Goes with it.</summary>
    public Option<int?> Point { get; } = Opt.Number<int>("--point", "Where --design is a saved front, the number of a point on it, from 1", 1, int.MaxValue);

    /// <summary>The design, and the problem that it is one of: the given one where that has options for it, or else one without prices.</summary>
    public (Problem Problem, byte[] Design) Read(ParseResult parsed, Problem problem, InputLog log)
    {
        string? path = parsed.GetValue(this);
        if (path is null && parsed.GetValue(Point) is not null)
        {
            throw new InputException("--point goes with --design FILE, a saved front");
        }

        DesignReader reader = path is null ? DesignReader.OfModel(problem.Sizing) : DesignReader.Open(path, problem.Sizing, log, parsed.GetValue(Point));
        if (problem.Decisions.Count > 0 && (path is null ? DesignReader.Own(problem.Sizing) : reader.Read()) is { } design)
        {
            return (problem, design);
        }

        SizingProblem asBuilt = reader.AsBuilt();
        return (new(asBuilt, problem.Origin), new byte[asBuilt.Decisions.Count]);
    }
}
