using Wdn.Fast.Networks;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Tests;

/// <summary>Gives a random network old pipes, groups, load cases and every kind of limit.</summary>
internal static class RandomWork
{
    public static RandomNetwork Add(RandomNetwork network)
    {
        var random = new Random(network.Seed ^ 0x5EED);
        Network model = network.Problem.Network;
        var draft = new ProblemDraft(model);
        int[] pipes = [.. draft.Ids.Pipes.Values];
        random.Shuffle(pipes);
        for (int next = 0; next < pipes.Length && (next == 0 || random.Next(12) > 0);)
        {
            int[] group = [.. pipes.Skip(next).Take(random.Next(4) == 0 ? 3 : 1)];
            draft.AddDecision($"G{next}", group, Options(model, group, random));
            next += group.Length;
        }

        string[] Some(IEnumerable<string> ids) => [.. ids.Where(_ => random.Next(3) == 0)];

        // In a trickle, wide pipes lose less head than the reference solver resolves, so it cannot tell which feeds which.
        bool isTrickle = model.Nodes.Max(node => node.Demand) < 1e-4;
        Limit[] all =
        [
            new(LimitKind.MaxVelocity, 1.5) { At = Some(draft.Ids.Pipes.Keys) },
            new(LimitKind.MaxHeadLoss, 8) { At = Some(draft.Ids.Pipes.Keys) },
            new(LimitKind.Taper, isTrickle ? double.PositiveInfinity : 0),
            new(LimitKind.MaxPressure, 85) { At = Some(draft.Ids.Junctions.Keys) },
        ];
        draft.SetLimits([new(LimitKind.MinPressure, 20) { AtDemandsOnly = random.Next(2) == 0 }, .. all.Where(_ => random.Next(2) == 0)]);
        for (int load = random.Next(3); load > 0; load--)
        {
            string closed = model.Links[random.Next(model.Links.Count)].Id;
            bool canClose = !model.Holding(new HashSet<int> { draft.Ids.Links[closed] }, LinkCommand.Closed).Supplied(Closed(model, closed)).Contains(false);
            draft.AddLoad(new($"case {load}")
            {
                Multiplier = 0.5 + random.NextDouble(),
                ExtraDemands = Some(draft.Ids.Junctions.Keys).Take(1).ToDictionary(id => id, _ => 0.005),
                ClosedLinks = canClose && random.Next(2) == 0 ? [closed] : [],
                Limits = [new(LimitKind.MinPressure, 10)],
            });
        }

        return network with { Problem = new(draft.Build(HazenWilliamsLaw.Epanet), network.Problem.Origin) };
    }

    private static bool[] Closed(Network model, string id) => [.. model.Links.Select(link => link.Command.IsClosed || link.Id == id)];

    private static PipeOption[] Options(Network model, int[] group, Random random)
    {
        double smooth = model.Formula switch
        {
            LossFormula.HazenWilliams => 145,
            LossFormula.DarcyWeisbach => 2e-5,
            _ => 0.009,
        };
        PipeOption[] sizes = [.. Models.Catalogue([.. ((double[])[90, 160, 250, 400]).Take(random.Next(1, 5))]).Select(size => size with { Roughness = smooth, Label = $"PE {size.Diameter}" })];
        sizes = [.. sizes.Select((size, index) => size with { RatedPressure = (group[0] + index) % 3 == 0 ? null : 45 + 15 * index })];
        if (random.Next(3) == 0)
        {
            return [.. random.Next(4) == 0 ? Models.Catalogue(0) : [], .. sizes];
        }

        bool doubles = group.All(pipe => ProblemDraft.CanTakeTwin(model.Links[pipe])) && random.Next(4) > 0;
        return
        [
            PipeOption.Keep,
            new(PipeAction.Clean, 0, 15) { Roughness = smooth },
            .. sizes.Select(size => size with { Action = PipeAction.Replace }),
            .. sizes.Where(_ => doubles).Select(size => size with { Action = PipeAction.Parallel, CostPerMetre = 1.1 * size.CostPerMetre }),
        ];
    }
}
