namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>One design's network as whoever runs it sees it: the readings of its last solve, and the levers for its next.</summary>
/// <remarks>Links and inflows are known only where <see cref="Network.Operated"/> says.</remarks>
internal interface IOperatedNetwork : IHydraulics
{
    /// <summary>What the links that are not shut bring to a node, less what they take away.</summary>
    double Inflow(int node);

    /// <summary>False for a pipe that the design leaves out.</summary>
    bool IsBuilt(int link);

    /// <summary>What a link does. Controls and rules go by <see cref="LinkStates"/> instead.</summary>
    LinkStatus Status(int link);

    /// <summary>What a link was last told to do.</summary>
    LinkCommand Command(int link);

    void Obey(int link, LinkCommand command);

    void SetSource(int node, double head, bool isFull, bool isEmpty);

    /// <param name="period">See <see cref="Schedule.PeriodAt"/>.</param>
    /// <param name="scale">Multiplies every demand.</param>
    void SetDemands(long period, double scale);
}
