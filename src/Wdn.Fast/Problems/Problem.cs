namespace Wdn.Fast;

/// <summary>One entry of the catalogue.</summary>
/// <param name="Diameter">In m; zero is no pipe.</param>
/// <param name="CostPerMetre">The price of one metre.</param>
public readonly record struct PipeSize(double Diameter, double CostPerMetre);

/// <summary>The pressures that a node must keep, in m of head. A limit that does not apply is infinite.</summary>
/// <param name="Minimum">The lowest pressure allowed.</param>
/// <param name="Maximum">The highest pressure allowed.</param>
public readonly record struct PressureLimits(double Minimum, double Maximum)
{
    internal static PressureLimits None => new(double.NegativeInfinity, double.PositiveInfinity);
}

/// <summary>
/// A network, the pipes to size, a catalogue and the limits. A design is one byte for each of
/// <see cref="SizedPipes"/>: its index in <see cref="Sizes"/>.
/// </summary>
public sealed class Problem
{
    internal const int MaxSizes = byte.MaxValue + 1;

    private readonly Lazy<HydraulicPlan> plan;

    internal Problem(Network network, IReadOnlyList<PipeSize> sizes, IReadOnlyList<int> sizedPipes, IReadOnlyList<PressureLimits> limits)
    {
        (Network, Sizes, SizedPipes, Limits) = (network, sizes, sizedPipes, limits);
        plan = new(() => new HydraulicPlan(this));
    }

    /// <summary>The name for reports. No search reads it.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The lowest known cost, for benchmarks. No search reads it.</summary>
    public double? BestKnownCost { get; internal init; }

    /// <summary>The network.</summary>
    public Network Network { get; }

    /// <summary>The catalogue, by rising diameter.</summary>
    public IReadOnlyList<PipeSize> Sizes { get; }

    /// <summary>For each position of a design, the pipe's index in the network's links.</summary>
    public IReadOnlyList<int> SizedPipes { get; }

    /// <summary>The pressure limits of each node.</summary>
    public IReadOnlyList<PressureLimits> Limits { get; }

    /// <summary>The highest velocity allowed in any pipe, in m/s; infinite if there is no limit.</summary>
    public double MaxVelocity { get; internal init; } = double.PositiveInfinity;

    /// <summary>The law for a Hazen-Williams network.</summary>
    public HazenWilliamsLaw Law { get; internal init; } = HazenWilliamsLaw.Epanet;

    /// <summary>What the files hold that is doubtful or not modelled.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The paper's settings, for the paper's networks.</summary>
    internal StaSettings? StaDefaults { get; init; }

    /// <summary>Every file that was read, so that no output replaces one.</summary>
    internal IReadOnlyList<string> InputFiles { get; init; } = [];

    internal HydraulicPlan Plan => plan.Value;

    /// <summary>Opens a problem file, or builds <c>two-loop</c>, <c>hanoi</c>, <c>new-york</c>, <c>triple-hanoi</c> or <c>grid-N</c>.</summary>
    /// <param name="nameOrPath">A built-in name, or the path of a problem file.</param>
    /// <param name="law">The Hazen-Williams law; EPANET's by default.</param>
    /// <exception cref="InputException">A file is missing or faulty.</exception>
    public static Problem Load(string nameOrPath, HazenWilliamsLaw? law = null) =>
        ProblemLoader.Load(nameOrPath, new ProblemOverrides { Law = law ?? HazenWilliamsLaw.Epanet });

    /// <summary>Makes a problem that sizes every pipe of an EPANET model.</summary>
    /// <param name="modelPath">The <c>.inp</c> file.</param>
    /// <param name="sizesPath">A CSV price list with diameter and cost columns.</param>
    /// <param name="minPressure">A number in the model's pressure unit, or one with its own, such as <c>2 bar</c>.</param>
    /// <exception cref="InputException">A file is missing or faulty.</exception>
    public static Problem FromModel(string modelPath, string sizesPath, string minPressure) =>
        ProblemLoader.Load(modelPath, new ProblemOverrides { SizesPath = sizesPath, MinPressure = minPressure });

    /// <summary>Reads a design from a JSON file with <c>diameters</c>, such as a saved result.</summary>
    /// <exception cref="InputException">The file is missing or does not fit this problem.</exception>
    public byte[] ReadDesign(string path) => DesignReader.Read(path, this);

    /// <summary>The price of a design, without solving its hydraulics.</summary>
    public double Cost(ReadOnlySpan<byte> design)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(design.Length, SizedPipes.Count);
        double cost = 0;
        for (int pipe = 0; pipe < design.Length; pipe++)
        {
            cost += Price(pipe, design[pipe]);
        }

        // Rounding drops the noise of the sum and of converting feet.
        return Math.Round(cost, 5);
    }

    /// <summary>Solves one design in double precision and checks it against every limit.</summary>
    public Solution Evaluate(ReadOnlySpan<byte> design) => Solution.Of(this, design, SimdTarget.Scalar);

    internal double Price(int pipe, int size) => Network.Links[SizedPipes[pipe]].Length * Sizes[size].CostPerMetre;

    internal byte[] LargestDesign() => [.. SizedPipes.Select(_ => (byte)(Sizes.Count - 1))];

    /// <summary>The model's own diameters as a design; null unless the catalogue has them all.</summary>
    internal byte[]? OwnDesign()
    {
        // "No pipe" is written as a closed pipe, and must read back as none.
        bool[] closed = Network.AlwaysClosed();
        int[] sizes = [.. SizedPipes.Select(link => closed[link] && Sizes[0].Diameter == 0 ? 0 : SizeOf(Network.Links[link].Diameter))];
        return sizes.Contains(-1) ? null : [.. sizes.Select(size => (byte)size)];
    }

    /// <summary>The index of a diameter in the catalogue, or -1. Models write 0.0001 for "no pipe", since EPANET refuses zero.</summary>
    internal int SizeOf(double diameter)
    {
        (int index, PipeSize nearest) = Sizes.Index().MinBy(size => Math.Abs(size.Item.Diameter - diameter));
        return Math.Abs(nearest.Diameter - diameter) <= (nearest.Diameter == 0 ? 3e-6 : 1e-7) ? index : -1;
    }

    /// <summary>The same limits on a network in which nothing is left to size.</summary>
    internal Problem AsBuilt(Network network) => new(network, Sizes, [], Limits) { Name = Name, MaxVelocity = MaxVelocity, Law = Law, Warnings = Warnings, InputFiles = InputFiles };

    /// <summary>The diameter of every link under a design.</summary>
    internal double[] Diameters(ReadOnlySpan<byte> design)
    {
        double[] diameters = [.. Network.Links.Select(link => link.Diameter)];
        for (int pipe = 0; pipe < design.Length; pipe++)
        {
            diameters[SizedPipes[pipe]] = Sizes[design[pipe]].Diameter;
        }

        return diameters;
    }
}
