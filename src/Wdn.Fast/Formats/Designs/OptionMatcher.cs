using Wdn.Fast.Formats.Inp;

namespace Wdn.Fast.Formats.Designs;

/// <summary>Finds the options that fit what a design file says of one pipe and its twin.</summary>
/// <remarks>
/// A row of pipes.csv says the same thing several times, as an action, a size, a diameter and a roughness, and a user
/// who edits it need not change them all. The row also tells which option was written there. The cells that differ from
/// that option are the edits, and must hold; the others hold as far as they can. Cells that disagree in a row that does
/// not tell fit nothing. A cost only chooses among options that fit equally well.
/// </remarks>
internal sealed class OptionMatcher
{
    private const double SameDiameter = 1e-7;

    /// <summary>Models write 0.0001 for "no pipe", since EPANET refuses zero.</summary>
    private const double NoDiameter = 3e-6;

    /// <summary>A spreadsheet may have rounded the flow and the velocity from which a diameter was worked out.</summary>
    private const double SolvedTolerance = 2e-3;

    private readonly SizingProblem problem;
    private readonly int pipe;
    private readonly int[] options;
    private readonly List<Predicate<int>> facts = [];
    private readonly List<Predicate<int>> costs = [];

    /// <summary>What is known of the option that was written before any edit.</summary>
    private readonly List<Predicate<int>> traces = [];

    /// <summary>What is assumed where the file is silent, if that settles anything.</summary>
    private readonly List<Predicate<int>> assumptions = [];

    /// <param name="problem">The problem.</param>
    /// <param name="pipe">A pipe of some decision.</param>
    /// <param name="own">What is said of it; null if nothing, so that it stays as it is.</param>
    /// <param name="beside">What is said of its twin; null if nothing, so that there is none.</param>
    public OptionMatcher(SizingProblem problem, int pipe, PipeClaim? own, PipeClaim? beside)
    {
        this.problem = problem;
        this.pipe = pipe;
        options = [.. Enumerable.Range(0, problem.Decisions[problem.DecisionOf(pipe)].Options.Count)];
        if (own is not null)
        {
            Add(pipe, own);
        }
        else if (options.Length > 1)
        {
            facts.Add(option => problem.WorkOn(pipe, option).Option.Action == PipeAction.Keep);
        }

        if (problem.TwinOf(pipe) is int twin)
        {
            Add(twin, beside ?? new(default, "", 0));
        }
    }

    public static bool IsSameDiameter(double first, double second) =>
        Math.Abs(first - second) <= SameDiameter || Math.Max(first, second) <= NoDiameter;

    /// <summary>To the digits that a table keeps.</summary>
    public static bool IsSameRoughness(double first, double second) => Math.Abs(first - second) <= 1e-5 * first;

    /// <summary>Every option that fits as well as any; none if nothing fits.</summary>
    public int[] Match()
    {
        int[] fitting = [.. options.Where(option => facts.TrueForAll(fact => fact(option)))];
        if (fitting.Length == 0 && traces.Count > 0)
        {
            int[][] readings = [.. Best([.. options.Where(option => traces.TrueForAll(trace => trace(option)))], facts).Select(EditedFrom)];
            fitting = readings.Length > 0 && readings.All(reading => reading.SequenceEqual(readings[0])) ? readings[0] : [];
        }

        return Best(Best(fitting, costs), assumptions);
    }

    /// <summary>Whether two options give the pipe and its twin the same insides.</summary>
    public bool AreAlike(int first, int second) =>
        problem.WorkOn(pipe, first).Bore == problem.WorkOn(pipe, second).Bore
        && (problem.TwinOf(pipe) is not int twin || problem.WorkOn(twin, first).Bore == problem.WorkOn(twin, second).Bore);

    private static int[] Best(int[] candidates, List<Predicate<int>> tests)
    {
        int Score(int option) => tests.Count(test => test(option));
        int highest = candidates.Select(Score).DefaultIfEmpty().Max();
        return [.. candidates.Where(option => Score(option) == highest)];
    }

    /// <summary>The options that have every edit, if a given option was the one written.</summary>
    private int[] EditedFrom(int written)
    {
        List<Predicate<int>> edits = facts.FindAll(fact => !fact(written));
        return Best([.. options.Where(option => edits.TrueForAll(edit => edit(option)))], facts);
    }

    private void Add(int link, PipeClaim claim)
    {
        PipeWork Work(int option) => problem.WorkOn(link, option);
        Link model = problem.Network.Links[link];

        // "No pipe" is written as a closed pipe, and must read back as none.
        bool isAbsent = claim.IsClosed && (!model.Command.IsClosed || options.Any(option => Work(option).Bore.IsAbsent));
        if ((isAbsent ? 0 : claim.Diameter) is double diameter)
        {
            facts.Add(option => IsSameDiameter(Work(option).Bore.Diameter, diameter));

            // A list that was taken from a model can have sizes that differ only in their last digits.
            assumptions.Add(option => Math.Abs(Work(option).Bore.Diameter - diameter) <= 1e-12);
        }

        double roughness = claim.Roughness ?? model.Roughness;
        (claim.Roughness is null ? assumptions : facts).Add(option => Work(option).Bore.IsAbsent || IsSameRoughness(Work(option).Bore.Roughness, roughness));
        if (claim.Action is { } action)
        {
            facts.Add(option => Work(option).Option.Action == action);
        }

        if (claim.Label is { } label)
        {
            facts.Add(option => Work(option).Option.Label.Replace('\u00A0', ' ').Equals(label.Replace('\u00A0', ' '), StringComparison.OrdinalIgnoreCase));
        }

        if (claim.Comment.Length > 0)
        {
            assumptions.Add(option => InpWriter.AsComment(Work(option).Option.Label) is { Length: > 0 } name && claim.Comment.EndsWith(name, StringComparison.Ordinal));
        }

        if (claim.DesignedAs is { } designed)
        {
            traces.Add(option => Work(option).Describe(problem.Network.Units).Equals(designed, StringComparison.OrdinalIgnoreCase));
        }
        else if (claim.SolvedDiameter is double solved)
        {
            traces.Add(option => Math.Abs(Work(option).Bore.Diameter - solved) <= SolvedTolerance * solved);
        }

        if (claim.Cost is double cost)
        {
            costs.Add(option => Math.Abs(Work(option).Cost - cost) <= 0.51 + 1e-9 * cost);
        }
    }
}
