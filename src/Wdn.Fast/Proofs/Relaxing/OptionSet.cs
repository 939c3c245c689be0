namespace Wdn.Fast.Proofs.Relaxing;

/// <summary>The options that each decision may still take.</summary>
internal sealed class OptionSet
{
    private static readonly bool[] OnlyOption = [true];

    private readonly SizingProblem problem;
    private readonly int[] first;
    private readonly bool[] allowed;

    /// <summary>Every option that a search may choose.</summary>
    public OptionSet(SizingProblem problem)
    {
        this.problem = problem;
        first = new int[problem.Decisions.Count + 1];
        for (int decision = 0; decision < problem.Decisions.Count; decision++)
        {
            first[decision + 1] = first[decision] + problem.Decisions[decision].Options.Count;
        }

        allowed = [.. problem.Decisions.SelectMany((decision, index) => decision.Options.Select((_, option) => !problem.IsBarred(index, option)))];
    }

    public OptionSet(OptionSet other)
    {
        problem = other.problem;
        first = other.first;
        allowed = [.. other.allowed];
    }

    public int Decisions => first.Length - 1;

    /// <summary>A flag for each of a decision's options. A pipe without a decision, for which this takes -1, has one option.</summary>
    public ReadOnlySpan<bool> this[int decision]
    {
        [MethodImpl(Inline)]
        get => decision < 0 ? OnlyOption : allowed.AsSpan(first[decision]..first[decision + 1]);
    }

    public void Drop(int decision, int option) => allowed[first[decision] + option] = false;

    public bool IsOpen(int decision) => this[decision].Count(true) > 1;

    public IEnumerable<int> Of(int decision) => Enumerable.Range(0, this[decision].Length).Where(option => this[decision][option]);

    /// <summary>The cheapest option that is left; -1 if none is.</summary>
    [MethodImpl(HotPass)]
    public int Cheapest(int decision)
    {
        ReadOnlySpan<bool> flags = this[decision];
        double[] prices = problem.Decisions[decision].UnitPrices;
        int cheapest = -1;
        for (int option = 0; option < flags.Length; option++)
        {
            cheapest = flags[option] && (cheapest < 0 || prices[option] < prices[cheapest]) ? option : cheapest;
        }

        return cheapest;
    }

    /// <summary>Infinity if no option is left.</summary>
    public double LeastPrice(int decision) => Cheapest(decision) is >= 0 and int option ? problem.Decisions[decision].Price(option) : double.PositiveInfinity;
}
