using System.Globalization;

namespace Wdn.Fast.Problems;

/// <summary>A seeded relative of a problem, with its layout and limits, that no search has been tuned on.</summary>
internal static class Perturbation
{
    /// <summary>Stands between a problem's name and the seed.</summary>
    public const char Mark = '~';

    /// <summary>The most by which a demand or a length, and a price, is changed, as a part of it.</summary>
    private const double Spread = 0.25, PriceSpread = 0.05;

    /// <summary>Null unless the name ends in the mark and a seed.</summary>
    public static (string Family, int Seed)? Split(string name)
    {
        int mark = name.LastIndexOf(Mark);
        return mark > 0 && int.TryParse(name.AsSpan(mark + 1), NumberStyles.None, CultureInfo.InvariantCulture, out int seed) ? (name[..mark], seed) : null;
    }

    /// <summary>Whether a model can be written for it from nothing, which a relative needs since it has no file.</summary>
    public static bool Suits(SizingProblem problem)
    {
        Network network = problem.Network;
        return problem.Loads.Count == 1 && network.PressureDemand is null
            && (network.Formula != LossFormula.DarcyWeisbach || network.Viscosity == Network.WaterViscosity)
            && network.Nodes.All(node => node is { Kind: not NodeKind.Tank, Emitter: 0, Leak.Exists: false } && (node.FixedHead ?? node.Elevation) == node.Elevation)
            && network.Links.All(link => link is { Kind: LinkKind.Pipe, IsControlled: false, Command.IsClosed: false });
    }

    public static SizingProblem Of(SizingProblem problem, int seed, string name)
    {
        var random = new SeededRandom((ulong)seed);
        double Factor(double spread) => Math.Round(1 + spread * (2 * random.NextDouble() - 1), 3);

        // Pipes that lie side by side stay equally long.
        Dictionary<(int, int), double> stretches = [];
        Link Stretched(Link pipe)
        {
            (int, int) ends = (Math.Min(pipe.From, pipe.To), Math.Max(pipe.From, pipe.To));
            stretches.TryAdd(ends, Factor(Spread));
            return pipe with { Length = pipe.Length * stretches[ends] };
        }

        Network network = problem.Network with
        {
            Title = name,
            Nodes = [.. problem.Network.Nodes.Select(node => node with { Demand = node.Demand * Factor(Spread) })],
            Links = [.. problem.Network.Links.Select(Stretched)],
            Schedule = new(),
        };

        Dictionary<IReadOnlyList<PipeOption>, PipeOption[]> repriced = problem.Decisions.Select(decision => decision.Options).Distinct().ToDictionary(
            options => options,
            options => options.Select(option => option with { CostPerMetre = option.CostPerMetre * Factor(PriceSpread) }).ToArray());
        Decision Repriced(Decision decision) =>
            new(decision.Name, decision.Pipes, repriced[decision.Options], decision.Pipes.Sum(pipe => network.Links[pipe].Length));

        return problem with { Decisions = [.. problem.Decisions.Select(Repriced)], Loads = [problem.Loads[0] with { Network = network }] };
    }
}
