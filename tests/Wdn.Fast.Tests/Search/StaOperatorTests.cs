using CsCheck;
using Wdn.Fast.Search.Sta;

namespace Wdn.Fast.Tests;

public class StaOperatorTests
{
    private static readonly byte[] Example = [1, 2, 3, 3, 1, 3, 2, 1];

    [Fact]
    public void Shift_and_symmetry_give_the_papers_examples()
    {
        byte[] shifted = [.. Example], mirrored = [.. Example];
        StaOperators.Shift(Example, shifted, from: 1, length: 1, to: 5);
        StaOperators.Mirror(mirrored, first: 1, last: 4, centre: 0);
        Assert.Equal([1, 3, 3, 1, 3, 2, 2, 1], shifted);
        Assert.Equal([1, 1, 3, 3, 2, 3, 2, 1], mirrored);
    }

    [Fact]
    public void Swap_and_substitute_can_give_the_papers_examples()
    {
        Assert.Contains([1, 3, 3, 3, 1, 2, 2, 1], Candidates(StaOperator.Swap, Example, new(), 4, seed: 1));
        Assert.Contains([1, 1, 3, 3, 1, 3, 2, 1], Candidates(StaOperator.Substitute, Example, new(), 4, seed: 1));
    }

    [Theory]
    [InlineData(0, 28), InlineData(1, 49), InlineData(2, 28), InlineData(3, 56)]
    public void Each_operator_reaches_its_whole_neighbourhood_and_no_more(int kind, int neighbours) =>
        Assert.Equal(neighbours, Candidates((StaOperator)kind, [0, 1, 2, 3, 4, 5, 6, 7], new(), 8, seed: 2).Select(Convert.ToHexString).Distinct().Count());

    [Fact]
    public void The_factors_bound_what_changes() => Gen.Select(Gen.Int[1, 200], Gen.Int[2, 6], Gen.ULong).Sample((pipes, factor, seed) =>
    {
        byte[] parent = [.. Enumerable.Range(0, pipes).Select(pipe => (byte)pipe)];
        var settings = new StaSettings { SwapFactor = factor, ShiftFactor = factor, SymmetryFactor = factor, SubstituteFactor = factor };
        int Changed(byte[] candidate) => candidate.Where((size, pipe) => size != pipe).Count();
        Assert.All(Candidates(StaOperator.Swap, parent, settings, 256, seed, 20), candidate => Assert.InRange(Changed(candidate), pipes > 1 ? 2 : 0, factor));
        Assert.All(Candidates(StaOperator.Substitute, parent, settings, 256, seed, 20), candidate => Assert.InRange(Changed(candidate), 1, factor));
        foreach (StaOperator kind in (StaOperator[])[StaOperator.Swap, StaOperator.Shift, StaOperator.Symmetry])
        {
            Assert.All(Candidates(kind, parent, settings, 256, seed, 20), candidate => Assert.Equal(parent, candidate.Order()));
        }
    }, seed: "0000000000aa", iter: 200);

    [Fact]
    public void A_symmetry_leaves_its_centre_in_place()
    {
        byte[] design = [0, 1, 2, 3, 4, 5, 6];
        StaOperators.Mirror(design, first: 0, last: 6, centre: 3);
        Assert.Equal([6, 5, 2, 3, 4, 1, 0], design);
    }

    private static byte[][] Candidates(StaOperator kind, byte[] parent, StaSettings settings, int sizes, ulong seed, int count = 3000)
    {
        byte[] candidates = new byte[count * parent.Length];
        new StaOperators(settings, [.. parent.Select(_ => (byte)(sizes - 1))]).Apply(kind, parent, candidates, new(seed));
        return [.. candidates.Chunk(parent.Length)];
    }
}
