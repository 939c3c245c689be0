namespace Wdn.Fast.Reference.Certificates;

/// <summary>The designs and solutions that a branch of a certificate has left: options, and a range for each pipe's flow and then each node's head.</summary>
internal sealed class CheckedBox
{
    private readonly SizingProblem problem;
    private (double Head, double Cost)[]?[] treeCosts;

    public CheckedBox(SizingProblem problem, CheckedCore core)
    {
        this.problem = problem;
        Core = core;
        Options = [.. problem.Decisions.Select((decision, index) => Enumerable.Range(0, decision.Options.Count).Where(option => !problem.IsBarred(index, option)).ToArray())];
        treeCosts = new (double, double)[]?[core.Nodes.Length];
        IsBarred = new bool[2 * core.Pipes.Length];

        // With one source, no pipe carries more than all that goes in or out.
        double[] demands = [.. core.Nodes.Select((_, node) => core.Demand(node))];
        double most = core.Network.Sources.Count(head => head is not null) == 1 ? (demands.Sum(Math.Abs) + Math.Abs(demands.Sum())) / 2 : double.PositiveInfinity;
        Ranges = [.. core.Pipes.Select(_ => Widened(-most, most)), .. core.Nodes.Select(node => core.Network.Heads[node])];
    }

    public CheckedCore Core { get; }

    /// <summary>For each decision. A list is replaced and never changed, since boxes share them.</summary>
    public int[][] Options { get; private set; }

    public (double Low, double High)[] Ranges { get; private set; }

    /// <summary>For each pipe, whether its water may not run forwards, and whether it may not run backwards.</summary>
    public bool[] IsBarred { get; private set; }

    /// <summary>The least price of the decisions that have no pipe.</summary>
    public double OtherPrices => Enumerable.Range(0, Options.Length).Where(decision => !Core.Decided.Contains(decision))
        .Sum(decision => Options[decision].Select(problem.Decisions[decision].Price).Append(double.PositiveInfinity).Min());

    public CheckedBox Copy()
    {
        var copy = (CheckedBox)MemberwiseClone();
        (copy.Options, copy.Ranges, copy.IsBarred, copy.treeCosts) = ([.. Options], [.. Ranges], [.. IsBarred], [.. treeCosts]);
        return copy;
    }

    public (double Low, double High) Head(int node) => Ranges[Core.Pipes.Length + node];

    public IEnumerable<CheckedOption> OptionsOf(CheckedPipe pipe) => pipe.Decision < 0 ? pipe.Options : Options[pipe.Decision].Select(option => pipe.Options[option]);

    public (double Head, double Cost)[] TreeCost(int node) => treeCosts[node] ??= Core.TreeCost(node, OptionsOf);

    public void Keep(int decision, Predicate<int> stays)
    {
        if (decision >= 0 && !Array.TrueForAll(Options[decision], stays))
        {
            Options[decision] = Array.FindAll(Options[decision], stays);
            Core.RootsOf[decision].ToList().ForEach(node => treeCosts[node] = null);
        }
    }

    /// <summary>Narrows a range, and returns whether anything is left of it.</summary>
    public bool Narrow(int block, (double Low, double High) within)
    {
        Ranges[block] = (Math.Max(Ranges[block].Low, within.Low), Math.Min(Ranges[block].High, within.High));
        return !(Ranges[block].Low > Ranges[block].High);
    }

    /// <summary>Narrows the box by one pipe's law or one node's continuity. Returns false if that leaves nothing.</summary>
    public bool Tighten(int block) => block < Core.Pipes.Length ? ApplyLaw(block) : ApplyContinuity(block - Core.Pipes.Length);

    /// <summary>The least of  price − perFlow × flow − perLoss × loss  for one option of a pipe, among some flows.</summary>
    public double Least(CheckedPipe pipe, CheckedOption option, (double Low, double High) flows, double perFlow, double perLoss)
    {
        (double low, double high) = FlowsOf(pipe, option, flows);
        if (low > high)
        {
            return double.PositiveInfinity;
        }

        return option.Price + (option.Law is null
            ? Math.Min(-perLoss * Drop(pipe).Low, -perLoss * Drop(pipe).High)
            : Math.Min(LeastOneWay(option, Math.Max(0, low), high, perFlow, perLoss), LeastOneWay(option, Math.Max(0, -high), -low, -perFlow, -perLoss)));
    }

    /// <summary>The least of  tree cost − perHead × head  for a node, among some heads.</summary>
    public double Least(int node, (double Low, double High) heads, double perHead)
    {
        double least = double.PositiveInfinity;
        foreach ((double head, double cost) in TreeCost(node).TakeWhile(step => step.Head <= heads.High && heads.Low <= heads.High))
        {
            least = Math.Min(least, cost - perHead * (perHead > 0 ? heads.High : Math.Max(head, heads.Low)));
        }

        return least;
    }

    private static (double Low, double High) Widened(double low, double high) => (low - 1e-12 * Math.Abs(low) - 1e-13, high + 1e-12 * Math.Abs(high) + 1e-13);

    /// <summary>The least of  −perFlow × flow − perLoss × loss  between two flows that are not negative.</summary>
    private static double LeastOneWay(CheckedOption option, double low, double high, double perFlow, double perLoss)
    {
        if (low > high)
        {
            return double.PositiveInfinity;
        }

        // Before the loss turns convex it is only known to rise, so flow and loss are each taken at their worst.
        double Value(double flow) => -perFlow * flow - perLoss * option.Law!(flow).Loss;
        double Slope(double flow) => -perFlow - perLoss * option.Law!(flow).Slope;
        double turn = Math.Clamp(option.ConvexFrom, low, high);
        double least = Math.Min(Value(high), -perFlow * (perFlow > 0 ? turn : low) - perLoss * option.Law!(perLoss > 0 ? turn : low).Loss);
        if (perLoss >= 0 || turn == high || Slope(turn) >= 0 || Slope(high) <= 0)
        {
            return least;
        }

        // The function is convex here and has its least inside, so it lies above its tangent at a point just before that.
        for (int step = 0; step < 26; step++)
        {
            double middle = (turn + high) / 2;
            (turn, high) = Slope(middle) < 0 ? (middle, high) : (turn, middle);
        }

        return Math.Min(least, Value(turn) + Slope(turn) * (high - turn));
    }

    private (double Low, double High) Drop(CheckedPipe pipe) => Widened(Head(pipe.From).Low - Head(pipe.To).High, Head(pipe.From).High - Head(pipe.To).Low);

    private (double Low, double High) FlowsOf(CheckedPipe pipe, CheckedOption option, (double Low, double High) flows)
    {
        (double low, double high) = (Math.Max(flows.Low, -option.MaxFlow), Math.Min(flows.High, option.MaxFlow));
        if (option.Law is null || low > high)
        {
            return (low, high);
        }

        (double Low, double High) drop = Drop(pipe);
        (double Low, double High) driven = Widened(
            option.Law(low).Loss >= drop.Low ? low : option.FlowAt(drop.Low),
            option.Law(high).Loss <= drop.High ? high : option.FlowAt(drop.High));
        return (Math.Max(low, driven.Low), Math.Min(high, driven.High));
    }

    private bool ApplyLaw(int index)
    {
        CheckedPipe pipe = Core.Pipes[index];
        (double Low, double High) flows = (double.PositiveInfinity, double.NegativeInfinity), losses = flows;
        List<int> possible = [];
        foreach (int option in pipe.Decision < 0 ? [0] : Options[pipe.Decision])
        {
            if (FlowsOf(pipe, pipe.Options[option], Ranges[index]) is var (low, high) && !(low > high))
            {
                (double Low, double High) own = pipe.Options[option].Law is { } law ? Widened(law(low).Loss, law(high).Loss) : Drop(pipe);
                flows = (Math.Min(flows.Low, low), Math.Max(flows.High, high));
                losses = (Math.Min(losses.Low, own.Low), Math.Max(losses.High, own.High));
                possible.Add(option);
            }
        }

        Keep(pipe.Decision, possible.Contains);
        return Narrow(index, flows)
            && Narrow(Core.Pipes.Length + pipe.From, Widened(Head(pipe.To).Low + losses.Low, Head(pipe.To).High + losses.High))
            && Narrow(Core.Pipes.Length + pipe.To, Widened(Head(pipe.From).Low - losses.High, Head(pipe.From).High - losses.Low));
    }

    private bool ApplyContinuity(int node)
    {
        bool isPossible = TreeCost(node) is [var first, ..] && Narrow(Core.Pipes.Length + node, (first.Head, double.PositiveInfinity));
        foreach ((int pipe, int sign) in Core.IsSource(node) ? [] : Core.PipesAt[node])
        {
            (double Low, double High) inflow = (Core.Demand(node), Core.Demand(node));
            foreach ((int other, int otherSign) in Core.PipesAt[node].Where(other => other.Pipe != pipe))
            {
                (double low, double high) = otherSign > 0 ? Ranges[other] : (-Ranges[other].High, -Ranges[other].Low);
                inflow = Widened(inflow.Low - high, inflow.High - low);
            }

            isPossible = isPossible && Narrow(pipe, sign > 0 ? inflow : (-inflow.High, -inflow.Low));
        }

        return isPossible;
    }
}
