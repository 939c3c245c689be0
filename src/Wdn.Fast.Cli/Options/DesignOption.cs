using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Problems;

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

    /// <summary>The design, and the problem that it is one of: the given one where that has options for it, or else one without prices.</summary>
    public (Problem Problem, byte[] Design) Read(ParseResult parsed, Problem problem, InputLog log)
    {
        string? path = parsed.GetValue(this);
        DesignReader reader = path is null ? DesignReader.OfModel(problem.Sizing) : DesignReader.Open(path, problem.Sizing, log);
        if (problem.Decisions.Count > 0 && (path is null ? DesignReader.Own(problem.Sizing) : reader.Read()) is { } design)
        {
            return (problem, design);
        }

        SizingProblem asBuilt = reader.AsBuilt();
        return (new(asBuilt, problem.Origin), new byte[asBuilt.Decisions.Count]);
    }
}
