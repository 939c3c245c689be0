using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Search.Sta;

namespace Wdn.Fast.Suite;

internal enum DesignStream
{
    /// <summary>The four operators in turn, each applied to one good design.</summary>
    Neighbours,

    /// <summary>Every size drawn uniformly.</summary>
    Random,

    /// <summary>Distinct designs, each with one pipe of the good design a size up or down, or two where those run out.</summary>
    Steps,
}

/// <summary>A problem with a good design, from which the streams of designs are made.</summary>
internal sealed record Workload(Problem Problem, byte[] GoodDesign)
{
    /// <summary>
    /// The good design is the design.json beside a problem file, or the best known of a named problem. Failing those it
    /// is the model's own where the catalogue has its sizes, and else the nearest sizes to the model's.
    /// </summary>
    public static Workload For(string nameOrPath, Problem problem)
    {
        string beside = DesignBeside(nameOrPath);
        bool isBuiltIn = problem.Origin.BuiltIn is not null;
        byte[] design = !isBuiltIn && nameOrPath.EndsWith(".json", StringComparison.OrdinalIgnoreCase) && File.Exists(beside) ? problem.ReadDesign(beside)
            : isBuiltIn && PaperTables.BestKnown(problem.Name) is { } inches ? PaperTables.Design(problem, inches)
            : isBuiltIn ? SizedForVelocity(problem)
            : GoodDesigns.Of(problem) ?? Nearest(problem, link => problem.Network.Links[link].Diameter);
        return new(problem, design);
    }

    private static string DesignBeside(string nameOrPath) => Path.Combine(Path.GetDirectoryName(nameOrPath) ?? "", "design.json");

    /// <summary>The files that it may have been read from.</summary>
    public IEnumerable<string> InputFiles => Problem.Origin.InputFiles.Concat(Problem.Origin.InputFiles.Take(1).Select(DesignBeside));

    /// <summary>Enough designs for a fair mix, and few enough for the reference solver to check them all.</summary>
    public static int DesignCount(Problem problem) => problem.Sizing.IsSteady
        ? problem.Network.Links.Count switch { <= 500 => 1024, <= 2000 => 256, <= 20_000 => 64, _ => 16 }
        : (problem.Network.Links.Count * problem.Sizing.UsualSolves()) switch
        {
            <= 10_000 => 256,
            <= 100_000 => 64,
            <= 500_000 => 32,

            // One of each operator will do where the incidents fill the lanes, and EPANET takes a second for a design.
            > 2_000_000 when !problem.Sizing.Periods.Any() => 4,
            _ => 16,
        };

    public static string Name(DesignStream stream) => stream.ToString().ToLowerInvariant();

    /// <summary>That many designs, one after another; fewer if a small problem has no more steps.</summary>
    public byte[] Stream(DesignStream stream, int count, long seed)
    {
        var random = new SeededRandom((ulong)seed);
        if (stream == DesignStream.Steps)
        {
            return [.. SizeSteps.Around(GoodDesign, Problem.Sizing.HighestOptions, random).Take(count).SelectMany(design => design)];
        }

        byte[] designs = new byte[count * GoodDesign.Length];
        var operators = new StaOperators(new(), Problem.Sizing.HighestOptions);
        if (stream == DesignStream.Random)
        {
            operators.Draw(designs, random);
            return designs;
        }

        for (int design = 0; design < count; design++)
        {
            operators.Apply((StaOperator)(design % StaOperators.Count), GoodDesign, designs.AsSpan(design * GoodDesign.Length, GoodDesign.Length), random);
        }

        return designs;
    }

    /// <summary>A generated town has one size throughout, whose neighbours would mostly equal it. This gives it an engineer's mix.</summary>
    private static byte[] SizedForVelocity(Problem problem)
    {
        const double Velocity = 0.6;
        IReadOnlyList<double> flows = problem.Evaluate(DesignReader.Own(problem.Sizing)).Flows;
        return Nearest(problem, link => Math.Sqrt(Math.Abs(flows[link]) / Velocity * 4 / Math.PI));
    }

    /// <summary>For each decision, the first option that leaves its first pipe nearest to a diameter.</summary>
    private static byte[] Nearest(Problem problem, Func<int, double> diameter)
    {
        byte NearestOption(Decision decision)
        {
            int pipe = decision.Pipes[0];
            double wanted = diameter(pipe);
            return (byte)Enumerable.Range(0, decision.Options.Count).MinBy(option => Math.Abs(problem.Sizing.WorkOn(pipe, option).Bore.Diameter - wanted));
        }

        return [.. problem.Decisions.Select(NearestOption)];
    }
}
