using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Hydraulics.Kernel.Solvers;
using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>The solvers that one thread's scenarios share, and the count of their work.</summary>
internal sealed class SolverSet
{
    /// <summary>Two solvers of this size still fit the first-level cache.</summary>
    private const int MaxSlotsForPartner = 257;

    private readonly FlowStart[] starts;

    public SolverSet(CompiledProblem compiled, SolverChoice choice)
    {
        KernelPlan kernel = compiled.Kernel;
        Compiled = compiled;
        Choice = choice;
        Main = LaneSolver.Create(kernel, choice);
        Single = new(compiled.Problem);
        starts = [.. kernel.ColdStarts];

        // A small network's steps mostly wait on each other, so two solvers take turns and the CPU overlaps them.
        bool isSmall = kernel.Layout.EdgeSlots + new SystemSlots(compiled.Plan.Factor).Length <= MaxSlotsForPartner;
        Partner = choice is { IsBusy: true, Confirms: false } && isSmall ? LaneSolver.Create(kernel, choice) : null;

        // A confirmation is in double already. Only its incidents start warm, and so could gain from a second try.
        bool mayRescue = !choice.Confirms || compiled.Problem.Families.Any();
        Rescue = mayRescue ? LaneSolver.Create(kernel, SolverChoice.Exact with { Exponent = choice.Exponent }) : null;
    }

    public CompiledProblem Compiled { get; }

    public SolverChoice Choice { get; }

    public LaneSolver Main { get; }

    public LaneSolver? Partner { get; }

    /// <summary>Solves what the lanes did not settle again, in double and from cold.</summary>
    public LaneSolver? Rescue { get; }

    /// <summary>Holds one design in every lane, for the scenarios whose lanes differ in something else.</summary>
    public DesignBatch Single { get; }

    /// <summary>The steps of periods and the incidents so far, without those that were solved again.</summary>
    public long FurtherSolves { get; set; }

    /// <summary>The passes over the pipes so far, after the first step of each solve.</summary>
    public long Passes { get; set; }

    /// <summary>How many solves, or whole periods, have had to be made again so far.</summary>
    public long Rescued { get; set; }

    public FlowStart StartOf(int load) => starts[load];

    public void StartFrom(FlowStart start)
    {
        starts[start.Load] = start;
        Main.SetStart(start);
        Partner?.SetStart(start);
    }
}
