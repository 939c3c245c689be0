using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Finds the incidents that larger pipes cannot help, so that they do not keep a search from sizing for the others.</summary>
internal static class Unserved
{
    /// <summary>The incidents that fail with every pipe at its largest. Families that have left theirs out are not solved again.</summary>
    public static IncidentSolution[] Find(CompiledProblem compiled) => compiled.Problem.Families.All(family => family.IsServed)
        ? []
        : [.. compiled.Solve(compiled.Problem.LargestDesign()).Incidents.Where(Fails)];

    public static SizingProblem Without(SizingProblem problem, IEnumerable<IncidentSolution> unserved) => problem.Changing<IncidentFamily>(family =>
        family.Incidents.Except(unserved.Select(solved => solved.Incident)).ToArray() is [_, ..] others
            ? family with { Incidents = others, IsServed = family.IgnoresUnserved }
            : null);

    /// <summary>The widest pipe has the thinnest wall, so its class says nothing of what a design can do.</summary>
    public static bool Fails(IncidentSolution solved) => solved.Reading.WithoutClasses.Violation(solved.Incident) > Solution.Tolerance;
}
