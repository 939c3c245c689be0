using CommunityToolkit.HighPerformance;
using Wdn.Fast.Hydraulics.Kernel;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Tests;

public class DenseSystemTests
{
    [Theory]
    [InlineData(2), InlineData(3), InlineData(7)]
    public void A_system_with_an_empty_diagonal_is_solved_by_swapping_rows(int size)
    {
        var random = new SeededRandom((ulong)size);
        double[,] rows = new double[size, size + 1];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                rows[row, column] = row == column ? 0 : 1 + random.NextDouble();
                rows[row, size] += rows[row, column] * (column + 1);
            }
        }

        DenseSystem.Solve(rows.AsSpan2D());
        Assert.All(Enumerable.Range(0, size), row => Assert.Equal(row + 1, rows[row, size], 1e-9));
    }
}
