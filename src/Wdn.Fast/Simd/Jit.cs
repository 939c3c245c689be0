global using static Wdn.Fast.Simd.Jit;

namespace Wdn.Fast.Simd;

internal static class Jit
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// Compiled optimised at once, because a whole search can end before tiering would; and by itself, so that each
    /// pass has the inliner's whole budget and every register.
    /// </summary>
    public const MethodImplOptions HotPass = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
