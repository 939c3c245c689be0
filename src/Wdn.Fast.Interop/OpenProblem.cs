using System.Runtime.CompilerServices;

namespace Wdn.Fast.Interop;

/// <summary>A problem with an evaluator for each thread that is using it. All start from the same design, so it does not matter which a call gets.</summary>
internal sealed class OpenProblem(Problem problem) : BatchSource(problem)
{
    private readonly Lock gate = new();
    private readonly Stack<Lent>[] idle = [[], []];
    private byte[]? start;

    public void WarmStartFrom(byte[] design)
    {
        // A faulty design is refused now, and not by every later call.
        Problem.Cost(design);
        Volatile.Write(ref start, design);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Evaluate(ReadOnlySpan<byte> designs, Wishes wishes, Span<double> costs, Span<double> violations, Span<double> resiliences, Span<double> heads)
    {
        bool isFull = (wishes & Wishes.FullPrecision) != 0;
        Stack<Lent> stock = idle[isFull ? 1 : 0];
        Lent? lent;
        lock (gate)
        {
            stock.TryPop(out lent);
        }

        lent ??= new(new(Problem, isFull ? Precision.Full : Precision.Search));
        try
        {
            // At full precision a design starts cold, which gives it the bits of 'wdn evaluate'.
            if (!isFull && Volatile.Read(ref start) is { } wanted && wanted != lent.Start)
            {
                lent.Evaluator.WarmStartFrom(wanted);
                lent.Start = wanted;
            }

            lent.Evaluator.EvaluateWithResilience(designs, costs, violations, resiliences, heads);
        }
        finally
        {
            lock (gate)
            {
                stock.Push(lent);
            }
        }

        for (int design = 0; isFull && design < violations.Length; design++)
        {
            violations[design] = Solution.WithoutRounding(violations[design]);
        }
    }

    private sealed class Lent(BatchEvaluator evaluator)
    {
        public BatchEvaluator Evaluator => evaluator;

        public byte[]? Start { get; set; }
    }
}
