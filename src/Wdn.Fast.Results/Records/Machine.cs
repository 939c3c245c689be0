using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text;

namespace Wdn.Fast.Results.Records;

/// <summary>Where a result was measured, and with which build.</summary>
internal sealed record Machine(string Cpu, int Cores, string Os, string Runtime, string Version, string Commit, string[] Targets)
{
    public static Machine Current => field ??= Describe();

    /// <summary>The CPU as a folder name.</summary>
    public string Slug => Show.Slug(Cpu);

    public string Summary() => $"{Cpu}, {Show.Count(Cores, "core")}, {Os}, {Runtime}, Wdn.Fast {Version} at commit {Commit}";

    private static Machine Describe()
    {
        string[] build = typeof(Machine).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+');
        string commit = build.Length > 1 ? build[1][..Math.Min(10, build[1].Length)] : "unknown";
        return new(CpuName(), Environment.ProcessorCount, RuntimeInformation.OSDescription, RuntimeInformation.FrameworkDescription, build[0], commit, [.. SimdTargets.Supported.Select(SimdTargets.Name)]);
    }

    private static string CpuName()
    {
        const string LinuxCpuInfo = "/proc/cpuinfo";
        string? name = File.Exists(LinuxCpuInfo) ? File.ReadLines(LinuxCpuInfo).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[^1].Trim() : null;
        if (!X86Base.IsSupported)
        {
            return name ?? $"{RuntimeInformation.ProcessArchitecture} CPU";
        }

        int[] brand = [.. Enumerable.Range(2, 3).Select(leaf => X86Base.CpuId(int.MinValue + leaf, 0)).SelectMany(part => (int[])[part.Eax, part.Ebx, part.Ecx, part.Edx])];
        int signature = X86Base.CpuId(1, 0).Eax;

        // Virtual machines often hide the model's name, so the family and model numbers go with it.
        int family = (signature >> 8 & 15) + (signature >> 20 & 255);
        int model = (signature >> 4 & 15) + (signature >> 12 & 240);
        return $"{name ?? Encoding.ASCII.GetString(MemoryMarshal.AsBytes<int>(brand)).Split('\0')[0].Trim()} (family {family}, model {model})";
    }
}
