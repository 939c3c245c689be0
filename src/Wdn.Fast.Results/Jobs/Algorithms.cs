using Wdn.Fast.Reference;

namespace Wdn.Fast.Results.Jobs;

/// <summary>The searches that <c>--algorithm</c> can name.</summary>
internal static class Algorithms
{
    public static string[] Names { get; } = ["auto", "sta", "reference-sta"];

    /// <summary>Those that can seek a front.</summary>
    public static string[] ForFronts => Names[..2];

    /// <summary>Those that count the cost of pumping.</summary>
    public static string[] ForPumping => Names[..2];

    public static ISearch Create(string name, StaSettings settings) => name switch
    {
        "reference-sta" => new ReferenceSta(settings),
        "sta" => new StaSearch(settings),
        _ => new AutoSearch(),
    };
}
