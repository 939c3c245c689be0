using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;

namespace Wdn.Fast.Hydraulics.Kernel;

internal static class DenseSystem
{
    /// <summary>Gauss-Jordan elimination with row pivoting. The last column goes in as the right-hand side and comes out as the solution.</summary>
    [MethodImpl(HotPass)]
    public static void Solve(Span2D<double> rows)
    {
        for (int pivot = 0; pivot < rows.Height; pivot++)
        {
            int best = pivot;
            for (int row = pivot + 1; row < rows.Height; row++)
            {
                best = Math.Abs(rows[row, pivot]) > Math.Abs(rows[best, pivot]) ? row : best;
            }

            double inverse = 1 / rows[best, pivot];
            for (int column = pivot; column < rows.Width; column++)
            {
                double scaled = rows[best, column] * inverse;
                rows[best, column] = rows[pivot, column];
                rows[pivot, column] = scaled;
            }

            for (int row = 0; row < rows.Height; row++)
            {
                double multiplier = row == pivot ? 0 : rows[row, pivot];
                for (int column = pivot; column < rows.Width && multiplier != 0; column++)
                {
                    rows[row, column] -= multiplier * rows[pivot, column];
                }
            }
        }
    }
}
