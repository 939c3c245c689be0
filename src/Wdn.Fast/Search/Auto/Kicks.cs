namespace Wdn.Fast;

/// <summary>Changes that a descent would not make, each of which starts a region.</summary>
internal sealed class Kicks(SizingTables tables, FlowTree tree, Region region, SeededRandom random)
{
    /// <summary>At the economic size, a pipe's flow grows about as this power of its diameter.</summary>
    private const double CapacityExponent = 2.3;

    private readonly HydraulicPlan plan = tables.Plan;
    private readonly double[] capacities = [.. tables.Diameters.Select(diameter => Math.Pow(diameter, CapacityExponent))];
    private readonly List<Signed> gaining = [], losing = [];

    /// <summary>A pipe that is not at the smallest size, if a few tries find one.</summary>
    public int PickPipe(byte[] design)
    {
        int pipe = tables.Live[random.Next(tables.Live.Length)];
        for (int tries = random.Next(8); tries > 0 && design[pipe] == 0; tries--)
        {
            pipe = tables.Live[random.Next(tables.Live.Length)];
        }

        return pipe;
    }

    /// <summary>Moves the region's pipe and a few neighbours a size or two.</summary>
    public void Shake(byte[] design)
    {
        region.Grow(1 + random.Next(4), null);
        foreach (int pipe in region.Pipes)
        {
            design[pipe] = (byte)Math.Clamp(design[pipe] + (random.Next(2) * 2 - 1) * (1 + random.Next(2)), 0, tables.Sizes - 1);
        }
    }

    /// <summary>Takes the sizes of one neighbourhood from another design. Returns false if the two are the same.</summary>
    public bool Transplant(byte[] design, byte[] donor)
    {
        int[] differing = [.. tables.Live.Where(pipe => design[pipe] != donor[pipe])];
        if (differing.Length == 0)
        {
            return false;
        }

        region.Add(differing[random.Next(differing.Length)]);
        region.Grow(1 + random.Next(Math.Max(1, tables.Live.Length / 2 >> random.Next(1 + int.Log2(tables.Live.Length) / 2))), null);
        int[] changed = [.. region.Pipes.Where(pipe => design[pipe] != donor[pipe])];
        region.Clear();

        // The seam, which is where the two designs disagree, is at the edge.
        foreach (int pipe in changed.Reverse())
        {
            design[pipe] = donor[pipe];
            region.Add(pipe);
        }

        return true;
    }

    /// <summary>
    /// Moves the split point of a loop: a pipe that carries little takes over the water of one on the way to its far end,
    /// and the pipes round the loop are resized for their new flows. Returns false if no loop turned up.
    /// </summary>
    public bool Reroute(byte[] design, double[] flows)
    {
        if (plan.Layout.LoopedPipes.Length == 0 || PickChord() is not { } chord)
        {
            return false;
        }

        tree.PathTo(plan.Adjacency.Origin(chord), gaining);
        tree.PathTo(plan.Adjacency.Destination(chord), losing);
        while (gaining.Count > 0 && losing.Count > 0 && gaining[^1] == losing[^1])
        {
            gaining.RemoveAt(gaining.Count - 1);
            losing.RemoveAt(losing.Count - 1);
        }

        if (losing.Count == 0)
        {
            return false;
        }

        Signed cut = losing[(int)(losing.Count * random.NextDouble() * random.NextDouble())];
        double shifted = Math.Abs(flows[cut.Index]), capacity = 0, carried = 0;
        Signed[] loop = [cut.Times(-1), chord, .. losing.Where(step => step != cut).Select(step => step.Times(-1)), .. gaining];
        foreach (Signed step in loop.Where(step => tables.PipeOf[step.Index] >= 0))
        {
            capacity += capacities[design[tables.PipeOf[step.Index]]];
            carried += Math.Abs(flows[step.Index]);
        }

        foreach (Signed step in loop.Where(step => tables.PipeOf[step.Index] >= 0))
        {
            (int pipe, double before) = (tables.PipeOf[step.Index], Math.Abs(flows[step.Index]));
            double after = Math.Abs(flows[step.Index] + step.Sign * shifted);
            double own = capacities[design[pipe]], usual = capacity / Math.Max(carried, 1e-12);

            // The smallest size may have room to spare, so it says nothing of what its flow needs.
            int size = SizeFor(after < before ? own * after / before : design[pipe] > 0 ? own + (after - before) * usual : after * usual);
            if (size != design[pipe] || region.Pipes.Count < 2)
            {
                design[pipe] = (byte)size;
                region.Add(pipe);
            }
        }

        return region.Pipes.Count > 0;
    }

    private int SizeFor(double capacity)
    {
        int size = Math.Max(0, Array.FindLastIndex(capacities, own => own <= capacity));
        return size + 1 < tables.Sizes && capacity > double.Lerp(capacities[size], capacities[size + 1], 0.2 + 0.6 * random.NextDouble()) ? size + 1 : size;
    }

    private Signed? PickChord()
    {
        for (int tries = 0; tries < 50; tries++)
        {
            Signed step = plan.Layout.LoopedPipes[random.Next(plan.Layout.LoopedPipes.Length)].Times(random.Next(2) * 2 - 1);
            if (tree.Feed[plan.Adjacency.Origin(step)] != step.Times(-1) && tree.Feed[plan.Adjacency.Destination(step)] != step)
            {
                return step;
            }
        }

        return null;
    }
}
