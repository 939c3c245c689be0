using Wdn.Fast.Search;

namespace Wdn.Fast.Reference;

/// <summary>The state transition algorithm line by line as the paper gives it, on the reference solver: the baseline.</summary>
internal sealed class ReferenceSta(StaSettings? chosen = null) : ISearch, IOneThreadSearch
{
    public string Name => "reference-sta";

    public void Run(SearchRun given)
    {
        RunState run = given.State;
        if (run.Problem.MeteredScenario >= 0)
        {
            throw new InputException($"{Name} does not count the cost of pumping; use sta or auto");
        }

        StaSettings settings = StaSearch.Settle(chosen ?? new(), given.Problem, run.HasBudget);
        var random = new Random(unchecked((int)run.Seed));
        var solver = new ReferenceSolver(run.Problem);
        int[] options = [.. run.Problem.Decisions.Select(decision => decision.Options.Count)];
        double pc = settings.Penalty!.Value, unit = Math.Pow(run.Problem.Network.Units.Length.Size, settings.PenaltyExponent);

        double F(State state) => state.Cost + pc * state.Violation / unit;

        State Evaluate(byte[] x)
        {
            x = [.. x.Select((option, position) => (byte)Math.Min(option, options[position] - 1))];
            double barred = Narrowing.Penalty * Narrowing.CountIn(run.Problem, x);
            var state = new State(x, run.Problem.Cost(x), solver.Violation(x, settings.PenaltyExponent) + barred);
            run.Record(x, [state.Cost], [state.Violation], settings.PenaltyExponent);
            return state;
        }

        State? Fittest(Func<byte[]> make) =>
            Enumerable.Range(0, settings.SearchEnforcement!.Value).TakeWhile(_ => !run.ShouldStop).Select(_ => Evaluate(make())).MinBy(F);

        State Transform(State best, Func<byte[], byte[]> transformation) =>
            Fittest(() => transformation(best.X)) is { } newBest && (F(newBest) < F(best) || random.NextDouble() < settings.RiskProbability) ? newBest : best;

        byte[] Initial() => run.Tally.Evaluations == 0 && !run.StartDesign.IsEmpty ? run.StartDesign.ToArray() : [.. options.Select(count => (byte)random.Next(count))];

        if (Fittest(Initial) is not { } best)
        {
            return;
        }

        State bestStar = best;
        for (int iteration = 0; iteration < settings.Iterations && !run.ShouldStop; iteration++)
        {
            pc = double.Lerp(settings.Penalty.Value, settings.PenaltyEnd!.Value, run.Pace(iteration, settings.Iterations.Value));
            best = Transform(best, x => Swap(x, settings.SwapFactor, random));
            best = Transform(best, x => Shift(x, settings.ShiftFactor, random));
            best = Transform(best, x => Symmetry(x, settings.SymmetryFactor, random));
            best = Transform(best, x => Substitute(x, settings.SubstituteFactor, options, random));
            if (F(best) < F(bestStar))
            {
                bestStar = best;
            }

            if (random.NextDouble() < settings.RestorationProbability)
            {
                best = bestStar;
            }
        }

        run.SetPenalisedBest(bestStar.X);
    }

    private static int[] Positions(int n, int count, Random random)
    {
        List<int> positions = [];
        while (positions.Count < Math.Min(count, n))
        {
            if (random.Next(n) is int position && !positions.Contains(position))
            {
                positions.Add(position);
            }
        }

        return [.. positions];
    }

    private static byte[] Swap(byte[] x, int ma, Random random)
    {
        byte[] y = [.. x];
        int[] positions = Positions(x.Length, random.Next(2, ma + 1), random);
        for (int i = 0; i < positions.Length; i++)
        {
            y[positions[i]] = x[positions[(i + 1) % positions.Length]];
        }

        return y;
    }

    private static byte[] Shift(byte[] x, int mb, Random random)
    {
        int length = random.Next(1, Math.Clamp(x.Length - 1, 1, mb) + 1);
        int[] places = Positions(x.Length - length + 1, 2, random);
        List<byte> y = [.. x];
        y.RemoveRange(places[0], length);
        y.InsertRange(places[^1], x[places[0]..(places[0] + length)]);
        return [.. y];
    }

    private static byte[] Symmetry(byte[] x, int mc, Random random)
    {
        byte[] y = [.. x];
        int[] ends = Positions(x.Length, 2, random);
        int centre = random.Next(mc + 1);
        for (int i = ends.Min(), j = ends.Max(); i < j && (i == ends.Min() || j - i + 1 > centre); i++, j--)
        {
            y[i] = x[j];
            y[j] = x[i];
        }

        return y;
    }

    private static byte[] Substitute(byte[] x, int md, int[] options, Random random)
    {
        byte[] y = [.. x];
        foreach (int position in Positions(x.Length, random.Next(1, md + 1), random))
        {
            y[position] = (byte)((x[position] + random.Next(1, options[position])) % options[position]);
        }

        return y;
    }

    private sealed record State(byte[] X, double Cost, double Violation);
}
