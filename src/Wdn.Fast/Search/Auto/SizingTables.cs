namespace Wdn.Fast;

/// <summary>What the search knows of each sized pipe without solving anything. Shared by its threads.</summary>
internal sealed class SizingTables
{
    private readonly float[] resistances;

    public SizingTables(Problem problem)
    {
        (Plan, Pipes, Sizes) = (problem.Plan, problem.SizedPipes.Count, problem.Sizes.Count);
        Lengths = [.. problem.SizedPipes.Select(link => problem.Network.Links[link].Length)];
        (Prices, Diameters) = ([.. problem.Sizes.Select(size => size.CostPerMetre)], [.. problem.Sizes.Select(size => size.Diameter)]);
        Cheapest = (byte)Array.IndexOf(Prices, Prices.Min());
        PipeOf = [.. Plan.Graph.Edges.Select(edge => edge.Kind == EdgeKind.Pipe ? edge.Decision : -1)];
        EdgeOf = [.. Lengths.Select(_ => -1)];
        resistances = new float[Pipes * Sizes];
        double[] coefficients = new double[PipeLaw.MaxCoefficients];
        foreach ((int index, Edge edge) in Plan.Graph.Edges.Index().Where(edge => PipeOf[edge.Index] >= 0))
        {
            EdgeOf[edge.Decision] = index;
            for (int size = 0; size < Sizes; size++)
            {
                Plan.Coefficients(edge, size, coefficients);
                bool isAbsent = edge.Links.Count == 1 && Plan.Graph.Diameter(edge, 0, size) == 0;
                resistances[edge.Decision * Sizes + size] = (float)Math.Min(1e30, isAbsent ? 1e30 : Math.Pow(coefficients[0], Plan.Law.Exponent));
            }
        }

        Live = [.. Enumerable.Range(0, Pipes).Where(pipe => EdgeOf[pipe] >= 0)];
    }

    public HydraulicPlan Plan { get; }

    public int Pipes { get; }

    public int Sizes { get; }

    public double[] Lengths { get; }

    public double[] Prices { get; }

    public double[] Diameters { get; }

    public byte Cheapest { get; }

    /// <summary>For each edge, the sized pipe that it is, or -1.</summary>
    public int[] PipeOf { get; }

    /// <summary>For each sized pipe, its edge; -1 if it is closed or cut off, so that only its price matters.</summary>
    public int[] EdgeOf { get; }

    /// <summary>The sized pipes that have an edge.</summary>
    public int[] Live { get; }

    /// <summary>For each size, roughly the loss per flow to the law's power.</summary>
    public ReadOnlySpan<float> Resistances(int pipe) => resistances.AsSpan(pipe * Sizes, Sizes);
}
