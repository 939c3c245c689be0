using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Wdn.Fast.Simd;

namespace Wdn.Fast;

/// <summary>The register width that the solver runs on. Every target gives the same bits.</summary>
public enum SimdTarget
{
    /// <summary>The widest that this CPU has.</summary>
    Auto,

    /// <summary>One design at a time.</summary>
    Scalar,

    /// <summary>128 bits: SSE or NEON.</summary>
    V128,

    /// <summary>256 bits: AVX2.</summary>
    V256,

    /// <summary>512 bits: AVX-512.</summary>
    V512,
}

/// <summary>The targets of this CPU.</summary>
public static class SimdTargets
{
    /// <summary>The targets that can run here, from the narrowest to the widest.</summary>
    public static IReadOnlyList<SimdTarget> Supported { get; } =
    [
        SimdTarget.Scalar,
        .. Vector128.IsHardwareAccelerated ? [SimdTarget.V128] : Array.Empty<SimdTarget>(),
        .. Avx2.IsSupported ? [SimdTarget.V256] : Array.Empty<SimdTarget>(),
        .. Avx512F.IsSupported ? [SimdTarget.V512] : Array.Empty<SimdTarget>(),
    ];

    internal static string Name(this SimdTarget target) => target.ToString().ToLowerInvariant();

    internal static string InstructionSet(this SimdTarget target) => target switch
    {
        SimdTarget.V512 => "AVX-512",
        SimdTarget.V256 => "AVX2",
        SimdTarget.V128 => "SSE or NEON",
        _ => "scalar",
    };

    internal static SimdTarget Resolve(this SimdTarget target) =>
        target == SimdTarget.Auto ? Supported[^1]
        : Supported.Contains(target) ? target
        : throw new PlatformNotSupportedException(
            $"target {target.Name()} needs {target.InstructionSet()}, which this CPU or runtime lacks; it has {string.Join(", ", Supported.Select(Name))}");

    internal static TResult Create<T, TResult>(this SimdTarget target, ILaneFactory<T, TResult> factory)
        where T : unmanaged, IFloatingPointIeee754<T> => target.Resolve() switch
        {
            SimdTarget.V512 => factory.Create<Lanes512<T>>(),
            SimdTarget.V256 => factory.Create<Lanes256<T>>(),
            SimdTarget.V128 => factory.Create<Lanes128<T>>(),
            _ => factory.Create<Lanes1<T>>(),
        };
}
