using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel;

/// <summary>A pipe that may have a pressure class.</summary>
/// <param name="From">The head slot of one end, with its ground level.</param>
/// <param name="To">The same for the other end.</param>
/// <param name="Row">Where its options stand in <see cref="DesignRows"/>.</param>
internal readonly record struct ClassLimit<T>(HeadLimit<T> From, HeadLimit<T> To, int Row);

/// <summary>The numbers of the <see cref="PressureClasses"/>.</summary>
internal sealed class ClassTables<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ClassTables(HydraulicPlan plan, LaneLayout layout, Network network)
    {
        SizingProblem problem = plan.Problem;
        HeadLimit<T> End(int node) => new(layout.HeadOf[node], OptionTables<T>.Narrow(network.Nodes[node].Elevation - plan.Datum));
        ClassLimit<T> Limit(int link) => new(End(network.Links[link].From), End(network.Links[link].To), DesignRows.Offset(problem.DecisionOf(link)));

        Links = [.. problem.RatedLinks];
        Limits = new([.. Links.Select(Limit)]);
        Ratings = new(Links.Length, problem.MostOptions);
        foreach ((int index, int link) in Links.Index())
        {
            for (int option = 0; option <= problem.HighestOptions[problem.DecisionOf(link)]; option++)
            {
                Ratings.Set(index, option, problem.WorkOn(link, option).Option.RatedPressure ?? double.PositiveInfinity);
            }
        }
    }

    public int[] Links { get; }

    /// <summary>One for each of <see cref="Links"/>.</summary>
    public Aligned<ClassLimit<T>> Limits { get; }

    /// <summary>For each of <see cref="Links"/>, the pressure that it bears under each option.</summary>
    public OptionTables<T> Ratings { get; }
}
