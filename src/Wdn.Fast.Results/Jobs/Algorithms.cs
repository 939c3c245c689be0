using Wdn.Fast.Reference;

namespace Wdn.Fast.Results.Jobs;

/// <summary>The searches that <c>--algorithm</c> can name.</summary>
internal static class Algorithms
{
    public static string[] Names { get; } = ["auto", "sta", "reference-sta"];

    /// <summary>Those that run in the lanes. Only they can seek a front, or count the cost of pumping.</summary>
    public static string[] InLanes => Names[..2];

    public static ISearch Create(string name, StaSettings settings) => name switch
    {
        "reference-sta" => new ReferenceSta(settings),
        "sta" => new StaSearch(settings),
        _ => new AutoSearch(),
    };
}
