using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>
/// The rows of the linear programme, whose unknowns are the weights of the corners of each block's <see cref="Hull"/>.
/// <code>
/// for each block:     Σ weights = 1
/// for each pipe:      loss − head at its start + head at its end = 0
/// for each junction:  Σ inflows − Σ outflows = demand
/// </code>
/// A source has a row like a junction's, with nothing in it.
/// </summary>
internal sealed class Equations
{
    private readonly Relaxation relaxation;
    private readonly int pipes;

    /// <summary>The rows of continuity are multiplied by this, to be of the same size as the others.</summary>
    private readonly double perFlow;

    /// <summary>For each block, the rows that its flow or its head enters, with their factors.</summary>
    private readonly (int Row, double Factor)[][] ofFlow, ofHead;

    public Equations(Relaxation relaxation)
    {
        this.relaxation = relaxation;
        pipes = relaxation.Pipes.Length;
        Blocks = pipes + relaxation.Vertices.Length;
        Throughput = Math.Max(1e-6, relaxation.Vertices.Sum(vertex => Math.Abs(vertex.Demand)));
        perFlow = 1 / Throughput;
        Sides = [.. Enumerable.Repeat(1.0, Blocks), .. new double[pipes], .. relaxation.Vertices.Select(vertex => vertex.Demand * perFlow)];

        (int, double)[] AtEnds(Pipe pipe) =>
            [.. ((Signed[])[new(pipe.From, -1), new(pipe.To, 1)]).Where(end => !relaxation.Vertices[end.Index].IsSource).Select(end => (Blocks + pipes + end.Index, end.Sign * perFlow))];
        ofFlow = [.. relaxation.Pipes.Select(AtEnds), .. relaxation.Vertices.Select(_ => Array.Empty<(int, double)>())];
        ofHead =
        [
            .. Enumerable.Range(Blocks, pipes).Select(row => new[] { (row, 1.0) }),
            .. relaxation.PipesAt.Select(own => Array.ConvertAll(own, pipe => (Blocks + pipe.Index, (double)pipe.Sign))),
        ];
    }

    public int Blocks { get; }

    public int Rows => 2 * Blocks;

    /// <summary>The sum of the demands and the inflows, in m³/s.</summary>
    public double Throughput { get; }

    /// <summary>The right-hand side of each row.</summary>
    public double[] Sides { get; }

    /// <summary>What a unit of a block's flow and a unit of its head are worth, given a value for each row.</summary>
    [MethodImpl(Inline)]
    public (double PerFlow, double PerHead) Worth(int block, ReadOnlySpan<double> values) => (Sum(ofFlow[block], values), Sum(ofHead[block], values));

    /// <summary>Lists the entries of a corner's column. The first is that of its block's own row.</summary>
    public void Column(in Corner corner, List<(int Row, double Value)> entries)
    {
        entries.Clear();
        entries.Add((corner.Block, 1));
        foreach ((int row, double factor) in ofFlow[corner.Block])
        {
            entries.Add((row, factor * corner.Flow));
        }

        foreach ((int row, double factor) in ofHead[corner.Block])
        {
            entries.Add((row, factor * corner.Head));
        }
    }

    /// <summary>Rounds the rows' dual values to the multipliers that a certificate holds: one for each pipe, and one for each vertex, by the m³/s.</summary>
    /// <param name="duals">The values.</param>
    /// <param name="multipliers">Takes the multipliers.</param>
    /// <param name="rounded">Takes the dual values that those stand for.</param>
    public void Round(double[] duals, float[] multipliers, double[] rounded)
    {
        for (int block = 0; block < Blocks; block++)
        {
            double scale = block < pipes ? 1 : perFlow;
            float multiplier = (float)(duals[Blocks + block] * scale);
            bool isOfSource = block >= pipes && relaxation.Vertices[block - pipes].IsSource;
            multipliers[block] = isOfSource || !float.IsFinite(multiplier) ? 0 : multiplier;
            rounded[Blocks + block] = multipliers[block] / scale;
        }
    }

    [MethodImpl(Inline)]
    private static double Sum((int Row, double Factor)[] terms, ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach ((int row, double factor) in terms)
        {
            sum += factor * values[row];
        }

        return sum;
    }
}
