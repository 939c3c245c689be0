using System.Globalization;

namespace Wdn.Fast.Hydraulics.Periods;

internal enum DoubtKind
{
    PumpIntoFullTank,
    PumpFromEmptyTank,
    ControlOpensAtTank,
    ValveIgnoresTank,
    FlowControlRunsBack,
    ControlRestoresSupply,
    ControlReadsNoHead,
    RuleReadsNoHead,
}

/// <summary>A moment from which EPANET's run cannot be predicted: it halts unbalanced there, or acts on a head that we do not have.</summary>
/// <param name="Kind">Why.</param>
/// <param name="Link">The link that is the cause.</param>
/// <param name="Node">The tank, or the junction that is concerned.</param>
/// <param name="Seconds">When.</param>
internal readonly record struct Doubt(DoubtKind Kind, int Link, int Node, long Seconds)
{
    /// <summary>In m. It outweighs the usual misses of pressure, but not a lost supply.</summary>
    private const double Weight = 100;

    /// <summary>What it adds to a violation. The sooner it comes, the more, which shows a search the way out.</summary>
    public double Violation(Period period) => Weight * period.LostAt(Seconds);

    /// <summary>The cause and its cure, in words.</summary>
    public string Describe(Network network)
    {
        string link = $"'{network.Links[Link].Id}'";
        string node = $"'{network.Nodes[Node].Id}'";
        const string Halts = "where EPANET does not settle, and may halt";
        const string Blind = "while no water reaches it, and EPANET's head there comes from the leaks of closed links";
        const string ReadElsewhere = "have it read a junction that always has water, or a tank's level";
        return Kind switch
        {
            DoubtKind.PumpIntoFullTank => $"pump {link} runs into tank {node} when that is full, {Halts}; add the control {Stop(network, atTop: true)}, and one that starts it again",
            DoubtKind.PumpFromEmptyTank => $"pump {link} draws from tank {node} when that is empty, {Halts}; add the control {Stop(network, atTop: false)}, and one that starts it again",
            DoubtKind.ControlOpensAtTank => $"a control on a pressure opens link {link} while tank {node} shuts it, {Halts}; control it by the tank's level, or by a rule",
            DoubtKind.ValveIgnoresTank => $"valve {link} is not closed while tank {node} is full or empty; EPANET then passes water through a PBV or GPV, "
                + "and leaves that out of the tank's balance; close the valve by the tank's level, or give it a pipe of its own to the tank",
            DoubtKind.FlowControlRunsBack => $"junction {node} gets water backwards through FCV {link} under pressure-driven demand, {Halts}; "
                + "open the valve with a control, or turn it round",
            DoubtKind.ControlRestoresSupply => $"junction {node} is cut off until a control on a pressure opens link {link}; with leakage or pressure-driven demand, "
                + "EPANET may never get as far as that control; open the link by the time, or by a tank's level",
            DoubtKind.ControlReadsNoHead => $"a control on link {link} reads junction {node} {Blind}; {ReadElsewhere}",
            _ => $"a rule on link {link} reads junction {node} {Blind}; {ReadElsewhere}",
        };
    }

    /// <summary>A control that closes the link a twentieth of the tank's range short of its limit.</summary>
    private string Stop(Network network, bool atTop)
    {
        int node = Node;
        Tank tank = network.Operation.Tanks.Single(each => each.Node == node);
        double head = double.Lerp(tank.Lowest, tank.Highest, atTop ? 0.95 : 0.05);
        double level = Math.Round(network.Units.Length.FromSi(head - network.Nodes[node].Elevation), 2);
        return $"LINK {network.Links[Link].Id} CLOSED IF NODE {network.Nodes[node].Id} {(atTop ? "ABOVE" : "BELOW")} {level.ToString(CultureInfo.InvariantCulture)}";
    }
}
