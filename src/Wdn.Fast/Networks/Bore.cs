namespace Wdn.Fast.Networks;

/// <summary>The inside of a pipe, which is all that a design can change of it.</summary>
/// <param name="Diameter">In m; zero where there is no pipe.</param>
/// <param name="Roughness">Hazen-Williams C, Darcy-Weisbach roughness in m, or Manning's n.</param>
internal readonly record struct Bore(double Diameter, double Roughness)
{
    public bool IsAbsent => Diameter == 0;

    public double Area => AreaOf(Diameter);

    public static double AreaOf(double diameter) => Math.PI / 4 * diameter * diameter;
}

internal enum LossFormula
{
    HazenWilliams,
    DarcyWeisbach,
    ChezyManning,
}
