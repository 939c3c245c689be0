namespace Wdn.Fast;

/// <summary>How exactly designs are solved.</summary>
public enum Precision
{
    /// <summary>Heads within 2 mm where no pressure is negative; in float wherever the network allows. For searching.</summary>
    Search,

    /// <summary>Heads within 1e-6 m, in double. For whatever is reported.</summary>
    Full,
}
