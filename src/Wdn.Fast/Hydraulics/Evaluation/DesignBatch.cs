using Wdn.Fast.Hydraulics.Periods;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Up to 32 designs that are loaded into the lanes' rows, with the sums that the scenarios add to. A column is a design.</summary>
internal sealed unsafe class DesignBatch(SizingProblem problem)
{
    public const int Width = DesignRows.Width;

    private readonly DesignRows rows = new(problem.Decisions.Count);
    private readonly int decisions = problem.Decisions.Count, mostOptions = problem.MostOptions;
    private readonly byte[]? highestOptions = problem.HasEqualOptionCounts ? null : problem.HighestOptions;
    private readonly Aligned<byte> only = new(problem.Decisions.Count);
    private readonly Aligned<int> firstIndex = new(1);
    private byte* designs;
    private int* indices;

    public byte* Rows => rows.Start;

    public int Count { get; private set; }

    /// <summary>Where the designs that it was loaded from start, among those of the caller.</summary>
    public int Offset { get; set; }

    public Aligned<double> Costs { get; } = new(Width);

    /// <summary>The sum of each design's misses; infinity if it did not converge.</summary>
    public Aligned<double> Violations { get; } = new(Width);

    /// <summary>How far past the slack each design misses a limit when the demands move a little. Only a confirmation finds that.</summary>
    public Aligned<double> KnifeEdges { get; } = new(Width);

    /// <summary>Each design's least resilience over the steady states, if that is wanted.</summary>
    public Aligned<double> Resiliences { get; } = new(Width);

    public bool WantsResilience { get; set; }

    /// <summary>The caller's heads: for each of its designs, every node under each of the first <see cref="LoadsWithHeads"/> loads.</summary>
    public double* Heads { get; set; }

    public int LoadsWithHeads { get; set; }

    /// <summary>Empty, or takes the rows of the <see cref="ConstraintTable"/>.</summary>
    public FloatRows Excesses { get; set; }

    /// <summary>Is shown each step and each incident.</summary>
    public IScenarioObserver? Observer { get; set; }

    /// <summary>A design's place among those of the caller.</summary>
    [MethodImpl(Inline)]
    public int IndexOf(int column) => Offset + indices[column];

    public ReadOnlySpan<byte> Design(int column) => new(designs + (nint)indices[column] * decisions, decisions);

    /// <summary>Loads some of the designs that lie one after another. Both arrays must stay until the batch is run.</summary>
    [MethodImpl(Inline)]
    public void Load(byte* designs, int* indices, int count)
    {
        // The options are checked here, because the lookups that follow are not.
        if (rows.Load(designs, indices, count) >= mostOptions || (highestOptions is not null && rows.AnyAbove(highestOptions, count)))
        {
            Refuse();
        }

        this.designs = designs;
        this.indices = indices;
        Count = count;
    }

    /// <summary>Loads one design into every lane.</summary>
    public void LoadOne(ReadOnlySpan<byte> design)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(design.Length, decisions);
        design.CopyTo(only.Span);
        Load(only.Start, firstIndex.Start, 1);
        Costs[0] = Violations[0] = KnifeEdges[0] = 0;
    }

    private void Refuse()
    {
        // Spare lanes are looked up too, so nothing faulty may stay in them.
        rows.Clear();
        string cause = highestOptions is null ? $"a size outside the catalogue of {mostOptions}" : "an option that its decision lacks";
        throw new ArgumentOutOfRangeException("designs", $"A design has {cause}.");
    }
}
