using System.Text;
using Wdn.Fast.Hydraulics.Evaluation;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Networks;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Tests;

/// <summary>Seeded gravity networks that are small enough to enumerate, with every feature that a bound must cope with.</summary>
internal static class SmallProblem
{
    private const int MostDesigns = 4000;

    public static SizingProblem Make(int seed)
    {
        var random = new Random(seed);
        Network model = Models.Bare(Model(random)).Network;
        var draft = new ProblemDraft(model);
        int[] pipes = [.. draft.Ids.Pipes.Values];
        random.Shuffle(pipes);
        for (int next = 0, designs = 1; next < pipes.Length;)
        {
            int[] group = [.. pipes.Skip(next).Take(random.Next(6) == 0 ? 2 : 1)];
            PipeOption[] options = Options(model, group, random);
            designs *= options.Length;
            if (designs > MostDesigns)
            {
                break;
            }

            draft.AddDecision($"G{next}", group, options);
            next += group.Length;
        }

        string[] Some(IEnumerable<string> ids) => [.. ids.Where(_ => random.Next(2) == 0)];
        Limit[] others =
        [
            new(LimitKind.MaxVelocity, 0.8 + 2 * random.NextDouble()) { At = Some(draft.Ids.Pipes.Keys) },
            new(LimitKind.MaxHeadLoss, 10 + 30 * random.NextDouble()) { At = Some(draft.Ids.Pipes.Keys) },
            new(LimitKind.MaxPressure, 45 + 15 * random.NextDouble()) { At = Some(draft.Ids.Junctions.Keys) },
            new(LimitKind.Taper, 0),
            new(LimitKind.MinResilience, 0.3),
        ];
        var least = new Limit(LimitKind.MinPressure, 20 + 15 * random.NextDouble()) { AtDemandsOnly = random.Next(2) == 0, At = random.Next(8) == 0 ? Some(draft.Ids.Junctions.Keys) : null };
        draft.SetLimits([least, .. others.Where(limit => random.Next(limit.At is null ? 12 : 4) == 0)]);
        AddScenario(draft, random);
        return draft.Build(HazenWilliamsLaw.All[random.Next(HazenWilliamsLaw.All.Count)]);
    }

    /// <summary>The cost of the cheapest feasible design that a search may choose, from solving every one; infinity if there is none.</summary>
    public static double Optimum(CompiledProblem compiled)
    {
        SizingProblem problem = compiled.Problem;
        IEnumerable<byte[]> designs = [[]];
        foreach ((int index, Decision decision) in problem.Decisions.Index())
        {
            byte[] allowed = [.. Enumerable.Range(0, decision.Options.Count).Where(option => !problem.IsBarred(index, option)).Select(option => (byte)option)];
            designs = designs.SelectMany(_ => allowed, (design, option) => (byte[])[.. design, option]);
        }

        byte[] all = [.. designs.SelectMany(design => design)];
        double[] costs = new double[all.Length / problem.Decisions.Count], violations = new double[costs.Length];
        compiled.CreateEvaluator(SolverChoice.Confirming(SimdTarget.Auto.Resolve())).Evaluate(all, costs, violations);
        return costs.Where((_, design) => violations[design] <= Solution.Tolerance).Append(double.PositiveInfinity).Min();
    }

    private static string Model(Random random)
    {
        double Between(double low, double high) => Math.Round(low + (high - low) * random.NextDouble(), 3);
        (int junctions, int sources) = (random.Next(3, 7), random.Next(3) == 0 ? 2 : 1);
        (string formula, double roughness) = ((string, double))random.GetItems([("H-W", 120.0), ("D-W", 0.1), ("C-M", 0.011)], 1)[0];
        bool hasMinorLosses = random.Next(3) == 0, hasInflows = random.Next(4) == 0, hasPump = sources == 1 && random.Next(8) == 0;

        // A trickle keeps some of the flows under Darcy-Weisbach laminar, or on their way to turbulence.
        double Demand() => random.Next(6) switch { 0 => 0, 1 => Between(0.05, 0.4), 2 when hasInflows => -Between(1, 12), _ => Between(2, 15) };
        var text = new StringBuilder($"[OPTIONS]\nUnits LPS\nHeadloss {formula}\n");
        text.Append(hasPump ? "[RESERVOIRS]\nR 20\n[JUNCTIONS]\nN0 10 40\n[PUMPS]\nU R N0 HEAD C\n[CURVES]\nC 70 42\n" : "");
        text.AppendJoin("", Enumerable.Range(0, hasPump ? 0 : sources).Select(source => $"[RESERVOIRS]\nN{source} {Between(55, 65)}\n"));
        text.AppendJoin("", Enumerable.Range(sources, junctions).Select(node => $"[JUNCTIONS]\nN{node} {Between(0, 20)} {Demand()}\n"));

        int nodes = sources + junctions;
        List<(int, int)> ends = [.. Enumerable.Range(sources, junctions).Select(node => (random.Next(Math.Max(0, node - 3), node), node))];
        ends.AddRange(Enumerable.Range(0, random.Next(1, 5)).Select(_ => (random.Next(nodes), random.Next(nodes))).Where(pair => pair.Item1 != pair.Item2));
        foreach ((int index, (int from, int to)) in ends.Index())
        {
            string pair = random.Next(2) == 0 ? $"N{from} N{to}" : $"N{to} N{from}";
            text.Append($"[PIPES]\nL{index} {pair} {Between(100, 900)} {random.Next(70, 220)} {roughness} {(hasMinorLosses ? Between(0, 8) : 0)} Open\n");
        }

        return text.ToString();
    }

    private static PipeOption[] Options(Network model, int[] group, Random random)
    {
        double smooth = model.Formula switch { LossFormula.HazenWilliams => 145, LossFormula.DarcyWeisbach => 2e-5, _ => 0.009 };
        PipeOption[] sizes = Models.Catalogue(random.Next(2) == 0 ? [60, 100, 160, 250] : [80, 125, 200]);
        return random.Next(8) switch
        {
            0 => [.. Models.Catalogue(0), .. sizes],
            1 => [.. sizes.Select((size, index) => size with { JobCost = 500, RatedPressure = index % 2 == 0 ? 50 : null })],
            2 => [PipeOption.Keep, new(PipeAction.Clean, 0, 5) { Roughness = smooth }, .. sizes.Select(size => size with { Action = PipeAction.Replace })],
            3 when group.All(pipe => ProblemDraft.CanTakeTwin(model.Links[pipe])) => [PipeOption.Keep, .. sizes.Select(size => size with { Action = PipeAction.Parallel, Roughness = smooth })],
            _ => sizes,
        };
    }

    private static void AddScenario(ProblemDraft draft, Random random)
    {
        string junction = draft.Ids.Junctions.Keys.ElementAt(random.Next(draft.Ids.Junctions.Count));
        string pipe = draft.Ids.Pipes.Keys.Last();
        switch (random.Next(10))
        {
            case 0:
                draft.AddLoad(new("peak") { Multiplier = 1.3, ExtraDemands = new Dictionary<string, double> { [junction] = 0.005 }, Limits = [new(LimitKind.MinPressure, 15)] });
                break;
            case 1:
                draft.SetFires(new(0.012, 12));
                break;
            case 2:
                draft.SetBursts(new(12) { Links = [pipe] });
                break;
        }
    }
}
