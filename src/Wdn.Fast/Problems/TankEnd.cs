namespace Wdn.Fast;

/// <summary>How low each tank may end a period.</summary>
public enum TankEnd
{
    /// <summary>No lower than it started.</summary>
    Start,

    /// <summary>No lower than it ends in the run of the model as it is given.</summary>
    Model,

    /// <summary>At any level.</summary>
    Any,
}
