namespace Wdn.Fast.Reference.Certificates;

/// <summary>The bound of a box from a multiplier for each pipe's law and each junction's continuity, as docs/bounds.md gives it.</summary>
internal sealed class Lagrangian
{
    private readonly float[] multipliers;
    private readonly double[] terms;

    /// <param name="box">The box.</param>
    /// <param name="multipliers">Those of the pipes, and then those of the nodes.</param>
    public Lagrangian(CheckedBox box, float[] multipliers)
    {
        this.multipliers = multipliers;
        terms = [.. box.Ranges.Select((range, block) => Term(box, block, range, null))];
        double[] all = [.. terms, .. box.Core.Nodes.Select((_, node) => OfContinuity(box.Core, node) * box.Core.Demand(node))];
        Bound = box.OtherPrices + all.Sum() - 1e-13 * all.Where(double.IsFinite).Sum(Math.Abs);
    }

    public double Bound { get; }

    /// <summary>The bound for the part of a box, or of one within it, in which one block has only some range or some options.</summary>
    public double BoundWith(CheckedBox box, int block, (double, double) range, CheckedOption[]? options = null) => Bound - terms[block] + Term(box, block, range, options);

    /// <summary>A source may give any flow, so it has no such equation.</summary>
    private double OfContinuity(CheckedCore core, int node) => core.IsSource(node) ? 0 : multipliers[core.Pipes.Length + node];

    private double Term(CheckedBox box, int block, (double, double) range, CheckedOption[]? options)
    {
        CheckedCore core = box.Core;
        if (block >= core.Pipes.Length)
        {
            int node = block - core.Pipes.Length;
            return box.Least(node, range, core.PipesAt[node].Sum(end => end.Sign * (double)multipliers[end.Pipe]));
        }

        CheckedPipe pipe = core.Pipes[block];
        double perFlow = OfContinuity(core, pipe.To) - OfContinuity(core, pipe.From);
        return (options ?? box.OptionsOf(pipe)).Select(option => box.Least(pipe, option, range, perFlow, multipliers[block])).Append(double.PositiveInfinity).Min();
    }
}
