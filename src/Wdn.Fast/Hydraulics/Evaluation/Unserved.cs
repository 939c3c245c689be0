using Wdn.Fast.Problems;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Finds the hydrants that larger pipes cannot help, so that they do not keep a search from sizing for the others.</summary>
internal static class Unserved
{
    /// <summary>The fires that fail with every pipe at its largest.</summary>
    public static FireSolution[] Find(CompiledProblem compiled) =>
        compiled.Problem.Fires is null ? [] : [.. compiled.Solve(compiled.Problem.LargestDesign()).Fires.Where(fire => !fire.Passes)];

    public static SizingProblem Without(SizingProblem problem, IEnumerable<FireSolution> unserved)
    {
        Hydrant[] others = [.. problem.Fires!.Hydrants.Except(unserved.Select(fire => fire.Case))];
        return problem with { Fires = others.Length == 0 ? null : problem.Fires with { Hydrants = others } };
    }
}
