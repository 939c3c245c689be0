namespace Wdn.Fast.Simd;

/// <summary>
/// The constants for x^exponent = (2^octave)^exponent × mantissa^exponent: a table over octaves and a polynomial.
/// The table is also stored as two factors of eight entries, for registers too small to hold it; their rounded
/// products are the entries, so both ways give the same bits.
/// </summary>
internal static class PowerTable
{
    public const int Coarse = 8;
    public const int Products = 16;
    public const int Terms = Products + 64;
    public const int Length = Terms + 16;

    /// <summary>The table covers 32 octaves in float, from 2^-15, and 64 in double, from 2^-23.</summary>
    public const double SingleLimit = 0.999 * (1 << 17), DoubleLimit = 0.999 * (1L << 41);

    public const double SingleLeast = 1.0 / (1 << 15), DoubleLeast = 1.0 / (1 << 23);

    public static int Degree<T>(bool higher) => (typeof(T) == typeof(float) ? 5 : 11) + (higher ? 1 : 0);

    public static T[] Build<T>(double exponent, bool higherDegree = false)
        where T : IFloatingPointIeee754<T>
    {
        (int bias, int firstBiased, int octaves) = typeof(T) == typeof(float) ? (127, 112, 32) : (1023, 1000, 64);
        var table = new T[Length];
        for (int step = 0; step < 8; step++)
        {
            table[step] = T.CreateTruncating(Math.Pow(2, exponent * step));
            table[Coarse + (firstBiased / 8 + step) % 8] = T.CreateTruncating(Math.Pow(2, exponent * (firstBiased + 8 * step % octaves - bias)));
        }

        for (int octave = 0; octave < 64; octave++)
        {
            table[Products + octave] = table[octave % 8] * table[Coarse + octave / 8];
        }

        Polynomial.Fit(mantissa => Math.Pow(mantissa, exponent), Degree<T>(higherDegree)).Select(T.CreateTruncating).ToArray().CopyTo(table, Terms);
        return table;
    }
}
