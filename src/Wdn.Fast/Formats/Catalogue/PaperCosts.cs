namespace Wdn.Fast.Formats.Catalogue;

/// <summary>The best known costs of the paper's problems. They are kept here, where no search can reach them.</summary>
internal static class PaperCosts
{
    /// <summary>The lowest published cost under a law; null for other names.</summary>
    public static double? BestKnown(string name, HazenWilliamsLaw law) => name switch
    {
        "two-loop" => 419_000,
        "hanoi" => ByLaw(law, 6_081_118.92, 6_056_362.12, 6_097_367.12),
        "new-york" => ByLaw(law, 38_637_600, 37_130_400, 38_637_600),
        "triple-hanoi" => ByLaw(law, 18_443_963.25, 18_369_692.85, 18_492_707.85),
        _ => null,
    };

    private static double ByLaw(HazenWilliamsLaw law, double epanet, double low, double high) =>
        law == HazenWilliamsLaw.Epanet ? epanet : law == HazenWilliamsLaw.Omega105088 ? low : high;
}
