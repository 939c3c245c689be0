using Wdn.Fast.Hydraulics.Planning;

namespace Wdn.Fast.Search.Auto;

/// <summary>
/// The <see cref="Ladder"/> of each decision. Where the options have pressure classes, a decision has a ladder for each class,
/// since the cheap thin-walled pipes would push all others off a single one. The search then uses the ladder of the lowest
/// class that bears the pressure in the design that it is working on. It tries the next class too where the pressure is near that.
/// </summary>
internal sealed class Ladders
{
    /// <summary>At a given loss, a pipe's flow grows about as this power of its diameter.</summary>
    private const double ConductanceExponent = 2.6;

    /// <summary>In m. Other moves of one descent can raise or lower a pressure by about this much.</summary>
    private const double NearClass = 10;

    private readonly HydraulicPlan plan;

    /// <summary>For each decision, its ladders by rising class.</summary>
    private readonly Ladder[][] byClass;
    private readonly Ladder[] present;
    private readonly Ladder?[] otherClass;

    public Ladders(HydraulicPlan plan)
        : this(plan, Build(plan))
    {
    }

    /// <summary>Each decision starts at its highest class, which is safe.</summary>
    private Ladders(HydraulicPlan plan, Ladder[][] byClass)
    {
        this.plan = plan;
        this.byClass = byClass;
        present = [.. byClass.Select(ladders => ladders[^1])];
        otherClass = new Ladder?[byClass.Length];
        HasClasses = byClass.Any(ladders => ladders.Length > 1);
    }

    /// <summary>Whether any decision has a choice of class.</summary>
    public bool HasClasses { get; }

    /// <summary>The present ladder of each decision.</summary>
    public IReadOnlyList<Ladder> All => present;

    public Ladder this[int decision] => present[decision];

    /// <summary>The same ladders, for another thread to choose its own classes from.</summary>
    public Ladders Copy() => new(plan, byClass);

    /// <summary>The design of the lowest price, whatever its classes.</summary>
    public byte[] Cheapest() => [.. byClass.Select(ladders => ladders[0].Cheapest)];

    /// <inheritdoc cref="Ladder.ListMoves"/>
    [MethodImpl(Inline)]
    public int ListMoves(int decision, byte own, SeededRandom random, Span<byte> moves) => present[decision].ListMoves(own, otherClass[decision], random, moves);

    /// <param name="decisions">Those whose class may change.</param>
    /// <param name="highestHeads">Of each node, over all scenarios.</param>
    public void ChooseClasses(int[] decisions, double[] highestHeads)
    {
        foreach (int decision in decisions)
        {
            Ladder[] ladders = byClass[decision];
            double pressure = plan.Problem.Decisions[decision].Pipes.Max(pipe => PressureClasses.PressureIn(plan.Problem.Network, pipe, node => highestHeads[node]));
            int chosen = 0;
            while (chosen < ladders.Length - 1 && ladders[chosen].Rating < pressure)
            {
                chosen++;
            }

            double aboveLower = chosen > 0 ? pressure - ladders[chosen - 1].Rating : double.PositiveInfinity;
            double belowOwn = chosen < ladders.Length - 1 ? ladders[chosen].Rating - pressure : double.PositiveInfinity;
            present[decision] = ladders[chosen];
            otherClass[decision] = Math.Min(aboveLower, belowOwn) > NearClass ? null : ladders[chosen + (aboveLower < belowOwn ? -1 : 1)];
        }
    }

    private static Ladder[][] Build(HydraulicPlan plan)
    {
        Dictionary<double[], Ladder[]> shared = [];
        Ladder[] LaddersOf(Decision decision, int index)
        {
            // New pipes rank alike wherever they are laid; work on an old pipe depends on that pipe.
            if (!shared.TryGetValue(decision.UnitPrices, out Ladder[]? ladders))
            {
                ladders = Build(plan, index);
                if (decision.Options.All(option => option.Action == PipeAction.Lay))
                {
                    shared[decision.UnitPrices] = ladders;
                }
            }

            return ladders;
        }

        return [.. plan.Problem.Decisions.Select(LaddersOf)];
    }

    private static Ladder[] Build(HydraulicPlan plan, int index)
    {
        Decision decision = plan.Problem.Decisions[index];
        bool IsBarred(int option) => plan.Problem.IsBarred(index, option);
        double[] diameters = [.. decision.Options.Select((_, option) => EquivalentDiameter(plan, decision.Pipes[0], option))];
        IEnumerable<PipeOption> pipes = decision.Options.Where((option, place) => option.LaysPipe && !IsBarred(place));
        IEnumerable<double> ratings = pipes.Select(option => option.RatedPressure ?? double.PositiveInfinity).DefaultIfEmpty(double.PositiveInfinity);
        return [.. ratings.Distinct().Order().Select(rating => new Ladder(decision.Options, decision.UnitPrices, diameters, IsBarred, rating))];
    }

    /// <summary>The diameter at which a pipe, with the model's roughness, would carry what it and its twin do under an option.</summary>
    private static double EquivalentDiameter(HydraulicPlan plan, int pipe, int option)
    {
        int[] links = plan.Problem.TwinOf(pipe) is int twin ? [pipe, twin] : [pipe];
        double widest = links.Max(link => plan.Sizing.BoreOf(link, option).Diameter);
        if (widest == 0)
        {
            return 0;
        }

        Link model = plan.Problem.Network.Links[pipe];
        double alone = plan.Law.Conductance(model, model.Bore with { Diameter = widest });
        double together = links.Sum(link => plan.Sizing.Conductance(link, option));
        return widest * Math.Pow(together / alone, 1 / ConductanceExponent);
    }
}
