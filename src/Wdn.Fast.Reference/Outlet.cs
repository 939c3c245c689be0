namespace Wdn.Fast.Reference;

/// <summary>A way out of the network at a junction, whose flow depends on the pressure there.</summary>
/// <param name="Law">Gives the pressure that a flow takes, and its slope.</param>
/// <param name="Typical">Gives a flow to start from.</param>
internal sealed record Outlet(Func<double, (double Loss, double Slope)> Law, Func<double> Typical)
{
    public bool TakesBackflow { get; init; }

    /// <summary>Gives the demand, which the flow cannot pass. It changes through a period.</summary>
    public Func<double> Most { get; init; } = () => double.PositiveInfinity;

    /// <summary>The pressure at which the flow starts, and that at which it meets the demand.</summary>
    public (double Least, double Full) Pressures { get; init; }

    public static IEnumerable<Outlet> At(Network network, int index)
    {
        Node node = network.Nodes[index];
        if (node.Emitter > 0)
        {
            yield return new(flow => HeadLoss.Emitter(node.Emitter, network.EmitterExponent, flow), () => node.Emitter) { TakesBackflow = network.EmittersTakeBackflow };
        }

        // As in EPANET, the two parts of a leak are two emitters.
        foreach ((double coefficient, double exponent) in new[] { (node.Leak.Fixed, 0.5), (node.Leak.Growing, 1.5) }.Where(part => part.Item1 > 0))
        {
            yield return new(flow => HeadLoss.Emitter(coefficient, exponent, flow), () => coefficient);
        }

        if (network.PressureDemand is { } driven && !node.IsSource)
        {
            double Demand() => Math.Max(0, network.Nodes[index].Demand);
            (double, double) Law(double flow)
            {
                (double loss, double slope) = HeadLoss.Emitter(Demand() / Math.Pow(driven.Range, driven.Exponent), driven.Exponent, flow);
                return (driven.Minimum + loss, slope);
            }

            yield return new(Law, Demand) { Most = Demand, Pressures = (driven.Minimum, driven.Required) };
        }
    }
}
