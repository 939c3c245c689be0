using System.Runtime.CompilerServices;
using Wdn.Fast.Problems;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Evaluation;

/// <summary>Puts designs into rows, and checks their options, since the lookups that follow are unchecked.</summary>
internal sealed unsafe class DesignLoader(SizingProblem problem)
{
    private readonly DesignRows rows = new(problem.Decisions.Count);
    private readonly int mostOptions = problem.MostOptions;
    private readonly byte[]? highestOptions = problem.HasEqualOptionCounts ? null : problem.HighestOptions;

    public int Decisions { get; } = problem.Decisions.Count;

    public byte* Rows => rows.Start;

    [MethodImpl(Inline)]
    public void Load(byte* designs, int* indices, int count)
    {
        if (rows.Load(designs, indices, count) >= mostOptions || (highestOptions is not null && rows.AnyAbove(highestOptions, count)))
        {
            Refuse();
        }
    }

    public void LoadOne(ReadOnlySpan<byte> design)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(design.Length, Decisions);
        fixed (byte* options = design)
        {
            int first = 0;
            Load(options, &first, 1);
        }
    }

    private void Refuse()
    {
        // Spare lanes are looked up too, so nothing faulty may stay in them.
        rows.Clear();
        string cause = highestOptions is null ? $"a size outside the catalogue of {mostOptions}" : "an option that its decision lacks";
        throw new ArgumentOutOfRangeException("designs", $"A design has {cause}.");
    }
}
