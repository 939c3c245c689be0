using System.Diagnostics;

namespace Wdn.Fast.Simd;

/// <summary>Checks of unchecked lookups. Only debug builds make them.</summary>
internal static unsafe class Bounds
{
    [Conditional("DEBUG")]
    public static void AssertIndices(byte* indices, int count, int tableLength)
    {
        for (int lane = 0; lane < count; lane++)
        {
            Debug.Assert(indices[lane] < tableLength, "A lane's index is past the end of its table.");
        }
    }
}
