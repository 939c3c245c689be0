using System.Runtime.InteropServices;
using Wdn.Fast.Proofs.Branching;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>A column of a simplex basis.</summary>
/// <param name="Corner">A corner; or with a negative block, the unit column of the row that is that block's complement.</param>
/// <param name="IsBarred">Whether it is no corner of the present hulls, so that its weight must come to zero.</param>
internal readonly record struct Basic(Corner Corner, bool IsBarred)
{
    public static Basic Unit(int row) => new(new(0, 0, 0, ~row, 0, IsExact: false), IsBarred: true);
}

/// <summary>What a programme needs to go on from where another stopped.</summary>
internal sealed record SavedBasis(Basic[] Basis, double[] Duals);

/// <summary>
/// Finds good multipliers for a box, by the dual simplex method on the <see cref="Equations"/>. The bound is then worked out from
/// the multipliers alone, so a fault here costs strength and never truth. A child box keeps its parent's basis, and
/// needs only a few pivots. That is why this is no library's solver: a general one would spend longer on taking in each change.
/// </summary>
/// <param name="equations">The rows.</param>
/// <param name="costScale">A cost that counts as being of the size of one, for the tolerances.</param>
internal sealed class DualSimplex(Equations equations, double costScale)
{
    private const double Tolerance = 1e-9, LeastPivot = 1e-11;
    private const int MostPivotsForEachRow = 20, PivotsBetweenFactorings = 400;

    private readonly BasisInverse inverse = new(equations.Rows);
    private readonly double[] direction = new double[equations.Rows], solved = new double[equations.Rows];
    private readonly List<(int Row, double Value)> column = [];
    private readonly List<Corner> scratch = [];
    private readonly List<Entering> candidates = [];
    private readonly bool[] isChanged = new bool[equations.Blocks], isShifted = new bool[equations.Blocks];

    public Hull[] Hulls { get; } = new Hull[equations.Blocks];

    public Basic[] Basis { get; } = new Basic[equations.Rows];

    /// <summary>The weight of each column of the basis.</summary>
    public double[] Weights { get; } = new double[equations.Rows];

    /// <summary>The dual value of each row.</summary>
    public double[] Duals { get; } = new double[equations.Rows];

    public SavedBasis Save() => new([.. Basis], [.. Duals]);

    /// <param name="box">The box.</param>
    /// <param name="saved">The basis that was saved for it; null to start from nothing.</param>
    public void Load(Box box, SavedBasis? saved)
    {
        for (int block = 0; block < Hulls.Length; block++)
        {
            Hulls[block] = Hulls[block]?.IsOf(box, block) == true ? Hulls[block] : new(box, block, scratch);
        }

        saved ??= new([.. Enumerable.Range(0, Basis.Length).Select(Basic.Unit)], [.. Hulls.Select(hull => hull.Least(0, 0)), .. new double[Hulls.Length]]);
        saved.Duals.CopyTo(Duals, 0);
        Factor(saved.Basis);
    }

    public void CopyFrom(DualSimplex other)
    {
        inverse.CopyFrom(other.inverse);
        other.Hulls.CopyTo(Hulls, 0);
        other.Basis.CopyTo(Basis, 0);
        other.Weights.CopyTo(Weights, 0);
        other.Duals.CopyTo(Duals, 0);
    }

    /// <summary>Takes the hulls of a box that lies within the present one. The columns that those have lost stay in the basis, but are barred.</summary>
    [MethodImpl(HotPass)]
    public void Follow(Box box)
    {
        for (int block = 0; block < Hulls.Length; block++)
        {
            isChanged[block] = !Hulls[block].IsOf(box, block);
            if (isChanged[block])
            {
                // A new tangent can put a corner outside the old hull. The block's own dual value then gives way, to stay feasible.
                Hulls[block] = new(box, block, scratch);
                (double perFlow, double perHead) = equations.Worth(block, Duals);
                double least = Hulls[block].Least(perFlow, perHead);
                isShifted[block] = least < Duals[block] - 100 * Tolerance * costScale;
                Duals[block] = isShifted[block] ? least : Duals[block];
            }
        }

        foreach (ref Basic basic in Basis.AsSpan())
        {
            int block = basic.Corner.Block;
            if (block >= 0 && isChanged[block] && (isShifted[block] || !Hulls[block].Holds(basic.Corner)))
            {
                basic = basic with { IsBarred = true };
            }
        }
    }

    /// <summary>Pivots until the weights are feasible, or the objective is past a cost. Returns whether the dual values have changed.</summary>
    [MethodImpl(HotPass)]
    public bool Solve(double enough, Deadline deadline)
    {
        double objective = 0;
        for (int row = 0; row < Duals.Length; row++)
        {
            objective += Duals[row] * equations.Sides[row];
        }

        int pivots = 0;
        while (objective < enough && pivots < MostPivotsForEachRow * Basis.Length && Leaving() is >= 0 and int leaving)
        {
            // If no column can enter, the box is empty, and the objective rises without end along this direction.
            double rate = Math.Abs(Weights[leaving]);
            Entering? entering = RatioTest(leaving);
            double step = Math.Min(entering?.Ratio ?? double.PositiveInfinity, (enough + 10 * costScale - objective) / rate);
            for (int row = 0; row < Duals.Length; row++)
            {
                Duals[row] += step * direction[row];
            }

            objective += step * rate;
            pivots++;
            if (objective >= enough || entering is null || !Pivot(leaving, entering.Value.Corner) || (pivots % 32 == 0 && deadline.IsOver))
            {
                break;
            }

            if (pivots % PivotsBetweenFactorings == 0)
            {
                Factor([.. Basis]);
            }
        }

        return pivots > 0;
    }

    /// <summary>The row whose weight is furthest from what it may be, by the steepest edge; -1 if all are feasible.</summary>
    [MethodImpl(Inline)]
    private int Leaving()
    {
        int leaving = -1;
        double steepest = 0;
        for (int row = 0; row < Weights.Length; row++)
        {
            double miss = Basis[row].IsBarred ? Math.Abs(Weights[row]) : -Weights[row];
            if (miss > Tolerance && miss * miss > steepest * inverse.SquaredNorms[row])
            {
                steepest = miss * miss / inverse.SquaredNorms[row];
                leaving = row;
            }
        }

        return leaving;
    }

    /// <summary>Sets the direction of the dual values, and finds the corner whose reduced cost first comes to zero along it.</summary>
    [MethodImpl(HotPass)]
    private Entering? RatioTest(int leaving)
    {
        ReadOnlySpan<double> own = inverse.Row(leaving);
        double sign = Math.Sign(Weights[leaving]);
        for (int row = 0; row < direction.Length; row++)
        {
            direction[row] = sign * own[row];
        }

        double leastRate = Tolerance * Math.Max(1, Math.Sqrt(inverse.SquaredNorms[leaving]) / 100);
        double furthest = double.MaxValue;
        candidates.Clear();
        for (int block = 0; block < Hulls.Length; block++)
        {
            furthest = AddCandidates(block, leastRate, furthest);
        }

        // This is Harris's rule: of the corners that come to zero at about the same step, the one with the largest pivot enters.
        Entering? entering = null;
        foreach (Entering candidate in CollectionsMarshal.AsSpan(candidates))
        {
            entering = candidate.Ratio <= furthest && !(candidate.Rate <= entering?.Rate) ? candidate : entering;
        }

        return entering;
    }

    /// <summary>Returns the longest step after which no reduced cost so far is below minus the tolerance.</summary>
    [MethodImpl(Inline)]
    private double AddCandidates(int block, double leastRate, double furthest)
    {
        (double flowRate, double headRate) = equations.Worth(block, direction);
        if (direction[block] <= 0 && flowRate == 0 && headRate == 0)
        {
            return furthest;
        }

        (double perFlow, double perHead) = equations.Worth(block, Duals);
        Vector<double> ownRate = new(direction[block]), ownDual = new(Duals[block]);
        Hull hull = Hulls[block];
        Vector<double>[] registers = hull.Registers;
        for (int first = 0; first < registers.Length; first += 3)
        {
            Vector<double> rates = ownRate + flowRate * registers[first] + headRate * registers[first + 1];
            Vector<double> costs = registers[first + 2] - ownDual - perFlow * registers[first] - perHead * registers[first + 1];
            if ((Vector.GreaterThan(rates, new(leastRate)) & Vector.LessThanOrEqual(costs, furthest * rates)) == default)
            {
                continue;
            }

            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                double rate = rates[lane], cost = double.MaxNative(0, costs[lane]);
                if (rate > leastRate && cost <= furthest * rate)
                {
                    candidates.Add(new(hull, Math.Min(first / 3 * Vector<double>.Count + lane, hull.Corners.Length - 1), cost / rate, rate));
                    furthest = double.MinNative(furthest, (cost + Tolerance * costScale) / rate);
                }
            }
        }

        return furthest;
    }

    /// <summary>Returns false if the pivot is too small to trust.</summary>
    [MethodImpl(HotPass)]
    private bool Pivot(int leaving, in Corner entering)
    {
        equations.Column(entering, column);
        inverse.Solve(column, solved);
        if (Math.Abs(solved[leaving]) < LeastPivot)
        {
            return false;
        }

        double weight = Weights[leaving] / solved[leaving];
        for (int row = 0; row < Weights.Length; row++)
        {
            Weights[row] -= weight * solved[row];
        }

        Weights[leaving] = weight;
        inverse.Pivot(leaving, solved);
        Basis[leaving] = new(entering, IsBarred: false);
        return true;
    }

    /// <summary>Builds the inverse of a basis. A column that would make it singular is left out, and a unit column stays in its place.</summary>
    [MethodImpl(HotPass)]
    private void Factor(Basic[] wanted)
    {
        inverse.SetToIdentity();
        bool[] isTaken = new bool[Basis.Length];
        for (int row = 0; row < Basis.Length; row++)
        {
            Basis[row] = Basic.Unit(row);
            if (wanted[row].Corner.Block < 0)
            {
                isTaken[~wanted[row].Corner.Block] = true;
            }
        }

        // One corner of each block can take the block's own row, which changes only one column of the inverse.
        List<Basic> others = [];
        foreach (Basic basic in wanted)
        {
            int block = basic.Corner.Block;
            if (block >= 0 && isTaken[block])
            {
                others.Add(basic);
            }
            else if (block >= 0)
            {
                equations.Column(basic.Corner, column);
                foreach ((int row, double value) in CollectionsMarshal.AsSpan(column)[1..])
                {
                    inverse.Row(row)[block] = -value;
                }

                Basis[block] = basic;
                isTaken[block] = true;
            }
        }

        others.ForEach(basic => PivotIntoFreeRow(basic, isTaken));
        inverse.SolveAndMeasure(equations.Sides, Weights);
    }

    [MethodImpl(HotPass)]
    private void PivotIntoFreeRow(Basic basic, bool[] isTaken)
    {
        equations.Column(basic.Corner, column);
        inverse.Solve(column, solved);
        int chosen = -1;
        double largest = LeastPivot;
        for (int row = 0; row < solved.Length; row++)
        {
            if (!isTaken[row] && Math.Abs(solved[row]) > largest)
            {
                largest = Math.Abs(solved[row]);
                chosen = row;
            }
        }

        if (chosen >= 0)
        {
            inverse.Pivot(chosen, solved);
            Basis[chosen] = basic;
            isTaken[chosen] = true;
        }
    }

    /// <summary>A corner that could enter, with the step at which its reduced cost is zero, and the rate at which that falls.</summary>
    private readonly record struct Entering(Hull Hull, int Index, double Ratio, double Rate)
    {
        public Corner Corner => Hull.Corners[Index];
    }
}
