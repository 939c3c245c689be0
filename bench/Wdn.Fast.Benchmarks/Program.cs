using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using Perfolizer.Horology;
using Wdn.Fast;
using Wdn.Fast.Benchmarks;

ManualConfig config = ManualConfig.Create(DefaultConfig.Instance)
    .AddDiagnoser(MemoryDiagnoser.Default, new DisassemblyDiagnoser(new(maxDepth: 4)))
    .HideColumns(Column.EnvironmentVariables, Column.RatioSD);
foreach (SimdTarget target in SimdTargets.Supported)
{
    config.AddJob(Job.Default.WithId(target.Name()).WithEnvironmentVariables(InstructionSet.Variables(target)).WithBaseline(target == SimdTarget.Scalar)
        .WithWarmupCount(3).WithIterationCount(10).WithIterationTime(TimeInterval.FromMilliseconds(150)));
}

return BenchmarkSwitcher.FromAssembly(typeof(InstructionSet).Assembly).Run(args, config).All(summary => summary.Reports.All(report => report.Success)) ? 0 : 1;
