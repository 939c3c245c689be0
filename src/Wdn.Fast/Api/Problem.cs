using Wdn.Fast.Api;
using Wdn.Fast.Formats.Designs;
using Wdn.Fast.Formats.ProblemFiles;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast;

/// <summary>
/// A network, the decisions to make, and the loads and limits that they must meet. A design is one byte for each of
/// <see cref="Decisions"/>: the index of its option.
/// </summary>
public sealed class Problem
{
    private readonly Lazy<CompiledProblem> compiled;
    private readonly Lazy<PipeSize[]?> catalogue;

    internal Problem(SizingProblem sizing, ProblemOrigin origin)
    {
        Sizing = sizing;
        Origin = origin;
        compiled = new(() => new(sizing));
        catalogue = new(sizing.Catalogue);
    }

    /// <summary>The name for reports. No search reads it.</summary>
    public string Name => Origin.Name;

    /// <summary>The lowest known cost, for benchmarks. No search reads it.</summary>
    public double? BestKnownCost => Origin.BestKnownCost;

    /// <summary>The network at time zero. Its last links are the pipes that an option may lay beside the model's own.</summary>
    public Network Network => Sizing.Network;

    /// <summary>For each position of a design, the pipes and their options.</summary>
    public IReadOnlyList<Decision> Decisions => Sizing.Decisions;

    /// <summary>The names of the loads that must all hold. The first, <c>base</c>, is the model at time zero.</summary>
    public IReadOnlyList<string> Loads => field ??= [.. Sizing.Loads.Select(load => load.Name)];

    /// <summary>The catalogue, where every decision lays new pipes from the same one. A price list's rises by diameter.</summary>
    /// <exception cref="InvalidOperationException">The decisions have options of their own; see <see cref="Decisions"/>.</exception>
    public IReadOnlyList<PipeSize> Sizes =>
        catalogue.Value ?? throw new InvalidOperationException("This problem has no single catalogue; each of its Decisions lists its Options.");

    /// <summary>For each position of a design, the pipe's index in the network's links; of a group, the first pipe's.</summary>
    public IReadOnlyList<int> SizedPipes => field ??= [.. Decisions.Select(decision => decision.Pipes[0])];

    /// <summary>The pressure limits of each node, under the base load.</summary>
    public IReadOnlyList<PressureLimits> Limits => Sizing.Loads[0].Pressures;

    /// <summary>The highest velocity allowed in any pipe under the base load, in m/s; infinite if some pipe has no limit.</summary>
    public double MaxVelocity => Sizing.MaxVelocity;

    /// <summary>The law for a Hazen-Williams network.</summary>
    public HazenWilliamsLaw Law => Sizing.Law;

    /// <summary>What the files hold that is doubtful or not modelled.</summary>
    public IReadOnlyList<string> Warnings => Origin.Warnings;

    internal SizingProblem Sizing { get; }

    internal ProblemOrigin Origin { get; }

    internal CompiledProblem Compiled => compiled.Value;

    /// <summary>Opens a problem file, or builds <c>two-loop</c>, <c>hanoi</c>, <c>new-york</c>, <c>triple-hanoi</c> or <c>grid-N</c>.</summary>
    /// <param name="nameOrPath">A built-in name, that of a public network which <c>wdn get</c> has fetched, or the path of a problem file.</param>
    /// <param name="law">The Hazen-Williams law; EPANET's by default.</param>
    /// <exception cref="InputException">A file is missing or faulty.</exception>
    public static Problem Load(string nameOrPath, HazenWilliamsLaw? law = null) =>
        Open(nameOrPath, new() { Law = law ?? HazenWilliamsLaw.Epanet });

    /// <summary>Makes a problem that sizes every pipe of an EPANET model.</summary>
    /// <param name="modelPath">The <c>.inp</c> file.</param>
    /// <param name="sizesPath">A price list with diameter and cost columns.</param>
    /// <param name="minPressure">A number in the model's pressure unit, or one with its own, such as <c>2 bar</c>.</param>
    /// <exception cref="InputException">A file is missing or faulty.</exception>
    public static Problem FromModel(string modelPath, string sizesPath, string minPressure) =>
        Open(modelPath, new() { Keys = [ProblemOverrides.Key("--sizes", "sizes", sizesPath), ProblemOverrides.Key("--min-pressure", "minPressure", minPressure)] });

    /// <summary>Reads a design from a saved result or other JSON with <c>diameters</c>, a pipes.csv, or a design.inp.</summary>
    /// <exception cref="InputException">The file is missing or does not fit this problem.</exception>
    public byte[] ReadDesign(string path) => DesignReader.Open(path, Sizing, new()).Read();

    /// <summary>The price of a design's options, without solving its hydraulics. So it leaves out any cost of pumping.</summary>
    public double Cost(ReadOnlySpan<byte> design) => Sizing.Cost(design);

    /// <summary>Solves one design in double precision and checks it against every limit.</summary>
    public Solution Evaluate(ReadOnlySpan<byte> design) => Compiled.Solve(design);

    internal static Problem Open(string nameOrPath, ProblemOverrides overrides)
    {
        (SizingProblem sizing, ProblemOrigin origin) = ProblemLoader.Load(nameOrPath, overrides);
        try
        {
            return Of(sizing, origin);
        }
        catch (ProblemException fault)
        {
            throw new InputException($"{nameOrPath}: {fault.Message}");
        }
    }

    /// <summary>Completes a problem with what takes a solver: the tanks' ends, the limits that are missed today, and the incidents to leave out.</summary>
    internal static Problem Of(SizingProblem given, ProblemOrigin origin)
    {
        SizingProblem sizing = given.Changing<Period>(period => period.LeastEnds is null ? Today.WithModelsEnds(given, period) : period);
        if (sizing.AllowedDrop is double drop)
        {
            (sizing, LimitCheck[] missed) = Today.Ease(sizing, drop);
            origin = origin with { Notes = [.. origin.Notes, TodayNote.Write(missed, drop, sizing.Network.Units)] };
        }

        if (sizing.Families.Any(family => family.IgnoresUnserved))
        {
            IncidentSolution[] unserved = Unserved.Find(new(sizing.Changing<IncidentFamily>(family => family.IgnoresUnserved ? family : null)));
            sizing = Unserved.Without(sizing, unserved);
            origin = origin with { Warnings = [.. origin.Warnings, .. TodayNote.OfIgnored(unserved)] };
        }

        return new(sizing, origin);
    }
}
