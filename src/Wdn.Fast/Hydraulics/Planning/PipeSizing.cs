using Wdn.Fast.Hydraulics.Laws;

namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>What the pipes of an edge are like under each option of its decision.</summary>
internal sealed class PipeSizing(SizingProblem problem, PipeLaw law)
{
    /// <summary>A pipe of this scale passes 1e-11 m³/s under 100 m of head. Models use such pipes to mean none.</summary>
    private const double PlaceholderScale = 1e12;

    /// <summary>Where it is left out, a pipe carries nothing, and any real diameter will do.</summary>
    private const double StandInDiameter = 0.1;

    private readonly IReadOnlyList<Link> links = problem.Network.Links;

    /// <summary>One for an edge that no decision changes.</summary>
    public int Options(Edge edge) => edge.Decision < 0 ? 1 : problem.Decisions[edge.Decision].Options.Count;

    public bool IsPlaceholder(int link, Bore bore) =>
        bore.IsAbsent || (bore.Diameter < 1e-3 && law.Scale(links[link], bore) > PlaceholderScale);

    /// <summary>A link under an option of its decision, if it has one. A placeholder that is chosen is absent.</summary>
    public Bore BoreOf(int link, int option)
    {
        if (problem.DecisionOf(link) < 0)
        {
            return links[link].Bore;
        }

        Bore bore = problem.WorkOn(link, option).Bore;
        return IsPlaceholder(link, bore) ? bore with { Diameter = 0 } : bore;
    }

    public bool IsAbsent(Edge edge, int option)
    {
        for (int member = 0; member < edge.Links.Count; member++)
        {
            if (!BoreOf(edge.Links[member], option).IsAbsent)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The law's coefficients for one pipe by itself.</summary>
    public void Coefficients(int link, int option, Span<double> coefficients)
    {
        Bore bore = BoreOf(link, option);
        law.Coefficients(links[link], bore.IsAbsent ? bore with { Diameter = StandInDiameter } : bore, coefficients);
    }

    /// <summary>
    /// The law's coefficients for a pipe edge. Parallel pipes share a loss, so their 1 / scale adds up. A pair has the law of
    /// its first pipe, with a scale that takes that pipe's share of the flow.
    /// </summary>
    public void Coefficients(Edge edge, int option, Span<double> coefficients)
    {
        Coefficients(edge.Links[0], option, coefficients);
        if (edge.IsPair)
        {
            coefficients[0] *= Share(edge, edge.Links[0], option);
        }
        else if (edge.Links.Count > 1 && !IsAbsent(edge, option))
        {
            coefficients[0] = 1 / edge.Links.Sum(link => Conductance(link, option));
        }
    }

    /// <summary>The part of an edge's flow that one of its links carries. For a pair it is only the estimate from which a solve starts.</summary>
    public double Share(Edge edge, int link, int option)
    {
        if (links[link].Kind == LinkKind.Pipe && BoreOf(link, option).IsAbsent)
        {
            return 0;
        }

        return edge.Links.Count == 1 ? 1 : Conductance(link, option) / edge.Links.Sum(other => Conductance(other, option));
    }

    /// <summary>The velocity in one of an edge's links, for each unit of the edge's flow.</summary>
    public double VelocityPerFlow(Edge edge, int link, int option)
    {
        double share = Share(edge, link, option);
        return share == 0 ? 0 : share / BoreOf(link, option).Area;
    }

    /// <summary>A pipe's flow at a loss of about 1 m.</summary>
    public double Conductance(int link, int option)
    {
        Bore bore = BoreOf(link, option);
        return bore.IsAbsent ? 0 : law.Conductance(links[link], bore);
    }
}
