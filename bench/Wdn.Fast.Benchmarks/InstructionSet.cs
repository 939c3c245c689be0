using BenchmarkDotNet.Jobs;

namespace Wdn.Fast.Benchmarks;

/// <summary>Gives each job one target, and hides the wider instructions from its runtime.</summary>
internal static class InstructionSet
{
    private const string Variable = "WDN_BENCH_TARGET";

    /// <summary>This job's target. The runtime's switches change between releases, so the width that it got is checked.</summary>
    public static SimdTarget Target
    {
        get
        {
            SimdTarget target = Enum.Parse<SimdTarget>(Environment.GetEnvironmentVariable(Variable)!);
            return target.Resolve() == SimdTarget.V512 || !SimdTargets.Supported.Contains(SimdTarget.V512)
                ? target
                : throw new InvalidOperationException($"The {target.Name()} job still has AVX-512.");
        }
    }

    /// <summary>AVX2 stays on for the narrow targets, because the runtime's switch for it also removes fused multiply-add.</summary>
    public static EnvironmentVariable[] Variables(SimdTarget target) => [new(Variable, $"{target}"), new("DOTNET_EnableAVX512", target == SimdTarget.V512 ? "1" : "0")];
}
