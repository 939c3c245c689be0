namespace Wdn.Fast.Problems;

/// <summary>
/// The options that replace an existing pipe by a narrower one. A search would choose them to throttle a source or to
/// raise the resilience index, which no engineer wants to pay for. So they are barred from searches unless the problem
/// allows them. They keep their indices, and a design that has them can still be evaluated.
/// </summary>
internal static class Narrowing
{
    /// <summary>In m. It is what each barred option adds to the violation that a search sees.</summary>
    public const double Penalty = 1;

    /// <summary>In m. A bore that is narrower by less than this is the same size, rounded.</summary>
    private const double Rounding = 1e-4;

    /// <summary>For each option of some pipes, whether it narrows any; null if none does. If all do, the widest are let through.</summary>
    public static bool[]? Of(IReadOnlyList<PipeOption> options, Link[] pipes)
    {
        double least = Math.Min(pipes.Max(pipe => pipe.Diameter), options.Max(option => option.Action == PipeAction.Replace ? option.Diameter : double.PositiveInfinity));
        bool Narrows(PipeOption option) => option.Action == PipeAction.Replace && option.Diameter < least - Rounding;
        return options.Any(Narrows) ? [.. options.Select(Narrows)] : null;
    }

    /// <summary>A warning, if some pipes can only be replaced by narrower ones.</summary>
    public static IEnumerable<string> Forced(SizingProblem problem)
    {
        bool IsForced(Decision decision) =>
            decision.Options.All(option => option.Action == PipeAction.Replace && decision.Pipes.Any(pipe => option.Diameter < problem.Network.Links[pipe].Diameter - Rounding));
        string[] names = problem.AllowsNarrower ? [] : [.. problem.Decisions.Where(IsForced).Select(decision => $"'{decision.Name}'")];
        string more = names.Length > 1 ? $" and {names.Length - 1} more" : "";
        return names.Length == 0 ? [] : [$"every option for {names[0]}{more} is a narrower pipe than it has now, so a search takes the widest; --allow-narrower lets it choose"];
    }

    /// <summary>How many barred options a design has.</summary>
    public static int CountIn(SizingProblem problem, ReadOnlySpan<byte> design)
    {
        int count = 0;
        for (int decision = 0; decision < design.Length; decision++)
        {
            count += problem.IsBarred(decision, design[decision]) ? 1 : 0;
        }

        return count;
    }

    /// <summary>A design with each barred option changed for the cheapest that is allowed.</summary>
    public static ReadOnlyMemory<byte> Without(SizingProblem problem, ReadOnlyMemory<byte> design)
    {
        byte Allowed(byte option, int decision) => !problem.IsBarred(decision, option)
            ? option
            : (byte)Enumerable.Range(0, problem.Decisions[decision].Options.Count).Where(other => !problem.IsBarred(decision, other)).MinBy(problem.Decisions[decision].Price);
        return design.ToArray().Select(Allowed).ToArray();
    }
}
