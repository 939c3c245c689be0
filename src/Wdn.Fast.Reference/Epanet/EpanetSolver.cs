using System.Runtime.CompilerServices;
using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;

namespace Wdn.Fast.Reference.Epanet;

/// <summary>
/// Native EPANET, used as an optimiser that cares for speed would use it: the project stays open from one design to the
/// next, and only the pipes that have changed are set. One instance solves one load.
/// </summary>
internal sealed class EpanetSolver : IDisposable
{
    /// <summary>In m. Such a pipe passes next to nothing, and stands for none where one cannot be closed.</summary>
    public const double HairDiameter = 3e-5;

    private readonly Network network;
    private readonly Pipe[][] pipesOf;
    private readonly byte[] current;

    /// <param name="library">The toolkit.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="scenario">The steady state or the family that it is for. A period goes on from its steady state.</param>
    /// <param name="accuracy">Null keeps the model's own, which is what users run with.</param>
    public EpanetSolver(EpanetLibrary library, Problem problem, Scenario scenario, double? accuracy)
    {
        SizingProblem sizing = problem.Sizing;
        Load load = sizing.Loads[scenario.Load];
        network = load.Network;
        current = sizing.LargestDesign();

        // Every pipe that some design builds must be in the model, and is taken out again below.
        PipeWork[] work = [.. sizing.Work(current).Select((done, link) => done.Bore.IsAbsent ? done with { Bore = network.Links[link].Bore } : done)];
        TextFile built = InpWriter.Write(sizing, problem.Origin.Model, work);
        Session = new(library, scenario is IncidentFamily ? InpLoadWriter.Steady(built, load) : InpLoadWriter.Write(built, load), network, accuracy);
        if (!Session.HasAnswer)
        {
            IReadOnlyList<string> messages = Session.Close().Messages;
            Session.Dispose();
            throw new InputException([$"{problem.Origin.Model?.Path ?? problem.Name}: EPANET cannot take this model", .. messages]);
        }

        Incidents = scenario is IncidentFamily family ? new(Session, family, network) : null;
        Pipe Describe(int decision, int link) => new(
            link, [.. sizing.Decisions[decision].Options.Select((_, option) => SettingOf(link, sizing.WorkOn(link, option).Bore))])
        {
            Current = SettingOf(link, work[link].Bore),
        };
        pipesOf = [.. current.Select((_, decision) => sizing.LinksOf(decision).Select(link => Describe(decision, link)).ToArray())];
        for (int decision = 0; decision < current.Length; decision++)
        {
            Choose(decision, current[decision]);
        }
    }

    public EpanetSession Session { get; }

    /// <summary>Null unless it is for a family.</summary>
    public EpanetIncidents? Incidents { get; }

    /// <summary>What a pressure control did would last into the next design, unless EN_initH undoes it.</summary>
    public IEnumerable<EpanetStart> ValidStarts => Enum.GetValues<EpanetStart>().Where(start => start != EpanetStart.Continued || network.Controls.Count == 0);

    /// <summary>After a solve. EPANET shuts a pump by its head alone, so where the curve is flat it lets some water run back.</summary>
    public bool HasBackwardPump => network.Links.Index().Any(link => link.Item.Kind == LinkKind.Pump && Session.Flow(link.Index) < 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Build(ReadOnlySpan<byte> design)
    {
        for (int decision = design.CommonPrefixLength(current); decision < design.Length; decision++)
        {
            if (design[decision] != current[decision])
            {
                Choose(decision, design[decision]);
            }
        }
    }

    public void Dispose() => Session.Dispose();

    /// <summary>EPANET refuses a diameter of zero, so "no pipe" is a closed one; or a hair-thin one, because a check valve cannot be closed and a control would reopen it.</summary>
    private Setting SettingOf(int link, Bore bore)
    {
        Link pipe = network.Links[link];
        bool isClosed = bore.IsAbsent && pipe is { HasCheckValve: false, IsControlled: false, Command.IsClosed: false };
        double diameter = bore.IsAbsent ? HairDiameter : bore.Diameter;
        return new(network.Units.Diameter.FromSi(diameter), network.RoughnessUnit.FromSi(bore.Roughness), isClosed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Choose(int decision, byte option)
    {
        current[decision] = option;
        foreach (Pipe pipe in pipesOf[decision])
        {
            Setting before = pipe.Current;
            Setting after = pipe.Settings[option].IsClosed ? before with { IsClosed = true } : pipe.Settings[option];
            pipe.Current = after;
            if (after.Diameter != before.Diameter)
            {
                Session.Set(pipe.Index, LinkValue.Diameter, after.Diameter);
            }

            if (after.Roughness != before.Roughness)
            {
                Session.Set(pipe.Index, LinkValue.Roughness, after.Roughness);
            }

            if (after.IsClosed != before.IsClosed)
            {
                Session.Set(pipe.Index, LinkValue.InitialStatus, after.IsClosed ? 0 : 1);
            }
        }
    }

    /// <summary>A pipe's values, in the model's units.</summary>
    private readonly record struct Setting(double Diameter, double Roughness, bool IsClosed);

    /// <summary>A link of the network, with its setting under each option.</summary>
    private sealed record Pipe(int Index, Setting[] Settings)
    {
        public Setting Current { get; set; }
    }
}
