namespace Wdn.Fast.Api;

/// <summary>The settings with which the paper ran the STA on each of its networks.</summary>
internal static class PaperSettings
{
    /// <summary>Null for any other problem.</summary>
    public static StaSettings? Of(string? builtIn, HazenWilliamsLaw law) => builtIn switch
    {
        "two-loop" => new() { SearchEnforcement = 8, Iterations = 200, Penalty = 2e4 },
        "hanoi" or "triple-hanoi" => new() { SearchEnforcement = 20, Iterations = 1000, Penalty = 4e4 },
        "new-york" => new() { SearchEnforcement = 20, Iterations = law == HazenWilliamsLaw.Omega105088 ? 1000 : 2000, Penalty = 2e6 },
        _ => null,
    };
}
