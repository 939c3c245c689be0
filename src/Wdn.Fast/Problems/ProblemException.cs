namespace Wdn.Fast.Problems;

/// <summary>Parts of a problem do not fit together. A reader adds the file and line; code gets it as it is.</summary>
internal sealed class ProblemException(string cause) : ArgumentException(cause)
{
    /// <summary>The node whose limits are at fault, if any.</summary>
    public string? Node { get; init; }

    public static void Unless(bool holds, string cause)
    {
        if (!holds)
        {
            throw new ProblemException(cause);
        }
    }
}
