using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Wdn.Fast.Results.Records;

/// <summary>
/// Tells problems apart by their content, whatever their names.
/// <para>
/// It is a digest of every field of the problem, which <see cref="FieldDigest"/> finds by itself. Earlier releases digested a
/// list of numbers instead, and saved results are compared by that. So a problem of which that list says everything keeps
/// its old fingerprint. A new field is not in the list, so any problem that uses one gets the full digest.
/// </para>
/// </summary>
internal static class Fingerprint
{
    /// <summary>Fields that say how a problem was put, or how it is drawn. What they bring about is in other fields.</summary>
    private static readonly HashSet<string> Ignored = ["SizingProblem.Limits", "Load.Case", "Network.Units", "Node.Position", "Link.Vertices"];

    /// <summary>Fields whose insides the list need not have: the law is among the settings, and the others matter only as time goes on.</summary>
    private static readonly HashSet<string> Idle = ["SizingProblem.Law", "Network.Schedule", "Network.Operation"];

    /// <summary>The fields that the list has, or that follow from those.</summary>
    private static readonly HashSet<string> Listed = [.. new Dictionary<string, string>
    {
        ["SizingProblem"] = "decisionOf twinOf besideOf Decisions Loads Scenarios ModelLinks Opened AllowedDrop AllowsNarrower HighestOptions MostOptions HasEqualOptionCounts",
        ["Scenario"] = "Load",
        ["KeyValuePair`2"] = "key value",
        ["Decision"] = "Pipes Options Quantity UnitPrices Narrowing",
        ["PipeOption"] = "Action Diameter CostPerMetre Roughness",
        ["Load"] = "Network Pressures Pipes MinResilience MinShare PumpEfficiency",
        ["PressureLimits"] = "Minimum Maximum",
        ["PipeLimits"] = "MaxVelocity MaxHeadLoss Taper",
        ["Network"] = "Nodes Links Formula Viscosity EmitterExponent EmittersTakeBackflow Growth",
        ["Node"] = "Kind Elevation Demand FixedHead",
        ["Link"] = "Kind From To Length Diameter Roughness MinorLoss HasCheckValve Command",
        ["LinkCommand"] = "IsClosed Setting",
    }.SelectMany(type => type.Value.Split(' ').Select(field => $"{type.Key}.{field}"))];

    private static readonly ConditionalWeakTable<SizingProblem, string> Known = [];

    public static string Of(Problem problem) => Known.GetOrAdd(problem.Sizing, sizing =>
    {
        // Earlier releases did not check pressure classes, which makes no difference where none can be exceeded.
        var fields = new FieldDigest(PressureClasses.MayBind(sizing) ? Ignored : [.. Ignored, "PipeOption.RatedPressure"], Idle);
        ulong whole = fields.Of(sizing);
        bool isListed = sizing.IsSteady && fields.Used.IsSubsetOf(Listed) && (sizing.LimitsResilience || sizing.Loads.All(load => load.PumpEfficiency == 1));
        return isListed ? Digest(MemoryMarshal.AsBytes<float>([.. List(problem).Select(number => (float)number)])) : whole.ToString("x16");
    });

    /// <summary>Only has to notice accidents, so it needs no cryptographic library.</summary>
    public static string Digest(ReadOnlySpan<byte> bytes)
    {
        ulong hash = 0;
        foreach (byte next in bytes)
        {
            hash = SeededRandom.Mix(hash + next + 1);
        }

        return hash.ToString("x16");
    }

    /// <summary>The numbers of the earlier releases, in their order. The zeros stand for emitters and pumps, which a listed problem does not have.</summary>
    private static IEnumerable<double> List(Problem problem)
    {
        SizingProblem sizing = problem.Sizing;
        Network network = problem.Network;
        return
        [
            problem.MaxVelocity, (double)network.Formula, network.Viscosity,
            .. network.Nodes.SelectMany(node => (double[])[node.Elevation, node.Demand, node.FixedHead ?? 0, 0]),
            .. network.Links.SelectMany(link => (double[])
            [
                (double)link.Kind, link.From, link.To, link.Length, link.Diameter, link.Roughness, link.MinorLoss, link.Command.IsClosed ? 1 : 0,
                link.HasCheckValve ? 1 : 0, link.Command.Setting ?? -1, 0, 0,
            ]),
            .. problem.Limits.SelectMany(limits => (double[])[limits.Minimum, limits.Maximum]),
            .. (sizing.Catalogue() ?? []).SelectMany(size => (double[])[size.Diameter, size.CostPerMetre]),
            .. problem.SizedPipes.Select(link => (double)link),
            .. IsPlain(sizing) ? [] : Particulars(sizing),
            .. sizing.LimitsResilience ? sizing.Loads.SelectMany(load => (double[])[load.MinResilience ?? -1, load.PumpEfficiency]) : [],
            .. network.Growth == 1 ? [] : (double[])[network.Growth],
            .. sizing.AllowsNarrower && sizing.Decisions.Any(decision => decision.Narrowing is not null) ? (double[])[-1] : [],
        ];
    }

    /// <summary>Whether one catalogue, one load and one limit on velocity say all.</summary>
    private static bool IsPlain(SizingProblem problem)
    {
        PipeLimits usual = PipeLimits.None with { MaxVelocity = problem.MaxVelocity };
        return problem is { Loads: [var only], HasOnlyBareSizes: true }
            && problem.Catalogue() is not null
            && problem.Decisions.All(decision => decision.Pipes.Count == 1)
            && only.Pipes.Where((_, link) => problem.Network.Links[link].Kind == LinkKind.Pipe).All(limits => limits == usual);
    }

    private static IEnumerable<double> Particulars(SizingProblem problem) =>
    [
        .. problem.Decisions.SelectMany(decision => (double[])
        [
            .. decision.Pipes.Select(pipe => (double)pipe),
            .. decision.Options.SelectMany(option => (double[])[(double)option.Action, option.Diameter, option.Roughness ?? 0, option.CostPerMetre]),
        ]),
        .. problem.Loads.SelectMany(load => (double[])
        [
            .. load.Network.Nodes.SelectMany(node => (double[])[node.Demand, node.FixedHead ?? 0]),
            .. load.Network.Links.SelectMany(link => (double[])[link.Command.IsClosed ? 1 : 0, link.Command.Setting ?? -1]),
            .. load.Pressures.SelectMany(limits => (double[])[limits.Minimum, limits.Maximum]),
            .. load.Pipes.SelectMany(limits => (double[])[limits.MaxVelocity, limits.MaxHeadLoss, limits.Taper]),
        ]),
    ];
}
