using Wdn.Fast.Networks;

namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>One design's network as whoever runs it sees it: the readings of its last solve, and the levers for its next.</summary>
/// <remarks>Links and inflows are known only where <see cref="Network.Operated"/> says.</remarks>
internal interface IOperatedNetwork
{
    /// <summary>Negative infinity where a node is cut off.</summary>
    double Head(int node);

    /// <summary>What the links that are not shut bring to a node, less what they take away.</summary>
    double Inflow(int node);

    double Flow(int link);

    LinkStatus Status(int link);

    LinkCommand Command(int link);

    void Obey(int link, LinkCommand command);

    void SetSource(int node, double head, bool isFull, bool isEmpty);

    /// <param name="period">See <see cref="Schedule.PeriodAt"/>.</param>
    /// <param name="scale">Multiplies every demand.</param>
    void SetDemands(long period, double scale);
}
