namespace Wdn.Fast;

/// <summary>A pipe, or a group of pipes that share one choice, with what can be chosen for it.</summary>
public sealed class Decision
{
    /// <summary>A choice is one byte.</summary>
    internal const int MaxOptions = byte.MaxValue + 1;

    /// <summary>Decisions that share their options share their prices, which then stay in the cache.</summary>
    private static readonly ConditionalWeakTable<IReadOnlyList<PipeOption>, double[]> UnitPricesOf = [];

    internal Decision(string name, IReadOnlyList<int> pipes, IReadOnlyList<PipeOption> options, double quantity)
    {
        Name = name;
        Pipes = pipes;
        Options = options;
        Quantity = quantity;

        // A fixed price is spread over this decision's own length, so such prices cannot be shared.
        UnitPrices = options.Any(option => option.JobCost > 0)
            ? [.. options.Select(option => option.CostPerMetre + option.JobCost * pipes.Count / quantity)]
            : UnitPricesOf.GetOrAdd(options, static all => [.. all.Select(option => option.CostPerMetre)]);
    }

    /// <summary>The pipe's ID, or the group's name.</summary>
    public string Name { get; }

    /// <summary>The pipes, by their index in the network's links.</summary>
    public IReadOnlyList<int> Pipes { get; }

    /// <summary>The options. A design holds the index of one.</summary>
    public IReadOnlyList<PipeOption> Options { get; }

    /// <summary>How many units an option's price is paid for. For pipes, that is their length in all.</summary>
    internal double Quantity { get; }

    /// <summary>For each option, the price of one unit. Pricing needs no more than these two, so it knows nothing of pipes.</summary>
    internal double[] UnitPrices { get; }

    /// <summary>For each option, whether it replaces one of the pipes by a narrower one; null if none does.</summary>
    internal bool[]? Narrowing { get; init; }

    internal double Price(int option) => Quantity * UnitPrices[option];
}
