using System.Runtime.InteropServices;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>The inverse of a simplex basis, as a dense matrix. With a few hundred rows, that is quicker than any sparse factor.</summary>
internal sealed class BasisInverse
{
    /// <summary>Smaller entries are taken for rounding, and dropping them keeps most rows out of most pivots.</summary>
    private const double Noise = 1e-13;

    private readonly int rows, stride;
    private readonly double[] entries;

    public BasisInverse(int rows)
    {
        this.rows = rows;
        stride = (rows + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        entries = new double[rows * stride];
        SquaredNorms = new double[rows];
    }

    /// <summary>Of each row. They are the weights of the steepest edge.</summary>
    public double[] SquaredNorms { get; }

    public Span<double> Row(int row) => entries.AsSpan(row * stride, stride);

    public void CopyFrom(BasisInverse other)
    {
        other.entries.CopyTo(entries, 0);
        other.SquaredNorms.CopyTo(SquaredNorms, 0);
    }

    public void SetToIdentity()
    {
        Array.Clear(entries);
        for (int row = 0; row < rows; row++)
        {
            entries[row * stride + row] = 1;
        }
    }

    /// <summary>Multiplies a sparse column by it.</summary>
    [MethodImpl(HotPass)]
    public void Solve(List<(int Row, double Value)> column, double[] result)
    {
        Array.Clear(result);
        foreach ((int at, double value) in CollectionsMarshal.AsSpan(column))
        {
            for (int row = 0; row < result.Length; row++)
            {
                result[row] += entries[row * stride + at] * value;
            }
        }

        foreach (ref double value in result.AsSpan())
        {
            value = Math.Abs(value) < Noise ? 0 : value;
        }
    }

    /// <summary>Puts a column into the basis, in the place of one row's.</summary>
    /// <param name="leaving">The row.</param>
    /// <param name="solved">The column, multiplied by the inverse.</param>
    [MethodImpl(HotPass)]
    public void Pivot(int leaving, double[] solved)
    {
        Span<Vector<double>> pivotRow = MemoryMarshal.Cast<double, Vector<double>>(Row(leaving));
        double inverse = 1 / solved[leaving];
        foreach (ref Vector<double> part in pivotRow)
        {
            part *= inverse;
            part = Vector.ConditionalSelect(Vector.LessThan(Vector.Abs(part), new(Noise / 10)), default, part);
        }

        SquaredNorms[leaving] *= inverse * inverse;
        for (int row = 0; row < rows; row++)
        {
            if (row != leaving && solved[row] != 0)
            {
                SquaredNorms[row] = Subtract(MemoryMarshal.Cast<double, Vector<double>>(Row(row)), solved[row], pivotRow);
            }
        }
    }

    /// <summary>Multiplies a dense column by it, and works out the norms anew.</summary>
    [MethodImpl(HotPass)]
    public void SolveAndMeasure(double[] column, double[] result)
    {
        double[] padded = new double[stride];
        column.CopyTo(padded, 0);
        ReadOnlySpan<Vector<double>> factors = MemoryMarshal.Cast<double, Vector<double>>(padded);
        for (int row = 0; row < rows; row++)
        {
            ReadOnlySpan<Vector<double>> own = MemoryMarshal.Cast<double, Vector<double>>(Row(row));
            Vector<double> sum = default, squares = default;
            for (int part = 0; part < own.Length; part++)
            {
                sum += own[part] * factors[part];
                squares += own[part] * own[part];
            }

            result[row] = Vector.Sum(sum);
            SquaredNorms[row] = Vector.Sum(squares);
        }
    }

    /// <summary>Returns the squared norm of what is left.</summary>
    [MethodImpl(Inline)]
    private static double Subtract(Span<Vector<double>> row, double factor, ReadOnlySpan<Vector<double>> other)
    {
        Vector<double> squares = default, times = new(-factor);
        other = other[..row.Length];
        for (int part = 0; part < row.Length; part++)
        {
            Vector<double> left = Vector.MultiplyAddEstimate(other[part], times, row[part]);
            row[part] = left;
            squares += left * left;
        }

        return Vector.Sum(squares);
    }
}
