using System.Runtime.InteropServices;

namespace Wdn.Fast.Reference.Certificates;

/// <summary>
/// Checks the steps of a certificate, whose format docs/bounds.md gives. It trusts nothing in them: it works out every bound
/// again, from the multipliers and on the true curves. It solves no linear programme, and shares no code with the prover.
/// </summary>
internal sealed class CertificateChecker
{
    private const int MostDepth = 2000, MostEnumerated = 1_000_000;

    private readonly SizingProblem problem;
    private readonly BinaryReader steps;
    private readonly double goal;
    private readonly CancellationToken cancellation;

    private CertificateChecker(SizingProblem problem, BinaryReader steps, double goal, CancellationToken cancellation)
    {
        this.problem = problem;
        this.steps = steps;
        this.goal = goal;
        this.cancellation = cancellation;
    }

    private enum Step
    {
        End,
        Tighten,
        Multipliers,
        DropOption,
        RaiseLow,
        LowerHigh,
        Enumerate,
        SplitRange,
        SplitOptions,
        SplitDirection,
        Prices,
    }

    private ReferenceSolver Solver => field ??= new(problem);

    /// <summary>Why some steps do not prove that no feasible design costs less than a bound; null if they do.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="bound">Infinity for the claim that no design is feasible.</param>
    /// <param name="proof">The steps.</param>
    /// <param name="cancellation">Ends the check with an exception.</param>
    public static string? Fault(SizingProblem problem, double bound, byte[] proof, CancellationToken cancellation = default)
    {
        // Costs are rounded to five decimals. A bound above the dearest design's cost leaves no design at all.
        double claim = Math.Min(bound, 0.5 + problem.Decisions.Sum(decision => Enumerable.Range(0, decision.Options.Count).Max(decision.Price)));
        using var steps = new BinaryReader(new MemoryStream(proof));
        var checker = new CertificateChecker(problem.AtTimeZero(), steps, claim - (4e-5 + 2e-12 * claim), cancellation);
        try
        {
            Require(problem.Life is null || problem.Network.Pumping?.MayEarn != true, "pumping could earn money");
            CheckedBox whole = checker.ReadWhole();

            // Every pipe's law is applied once at the start, which gives each flow a finite range.
            checker.Check(whole, isProved: !Enumerable.Range(0, whole.Core.Pipes.Length).All(whole.Tighten), last: null, depth: 0);
            return steps.BaseStream.Position < proof.Length ? "it goes on after its end" : null;
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException or FormatException)
        {
            return fault is InvalidDataException ? fault.Message : "it is cut short or garbled";
        }
    }

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }

    private CheckedBox ReadWhole()
    {
        int scenario = ReadIndex(1 + problem.Loads.Count + problem.Incidents.Count()) - 1;
        double grid = steps.ReadDouble();
        Require(grid == 0 || (grid >= 1e-6 && double.IsFinite(grid)), "its grid is no length");
        return new(problem, new(new(problem, scenario < 0 ? null : problem.SteadyLoad(scenario)), grid));
    }

    /// <summary>Reads one branch to its end. Once a step has ruled its box out, the rest is only read.</summary>
    private void Check(CheckedBox box, bool isProved, Lagrangian? last, int depth)
    {
        Require(depth < MostDepth, "it is nested too deeply");
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            var step = (Step)ReadIndex((int)Step.Prices + 1);
            switch (step)
            {
                case Step.End:
                    Require(isProved || new Lagrangian(box, new float[box.Ranges.Length]).Bound >= goal, "one of its branches does not reach the bound");
                    return;
                case Step.Tighten:
                    int block = ReadIndex(box.Ranges.Length);
                    isProved = isProved || !box.Tighten(block);
                    break;
                case Step.Multipliers:
                    float[] multipliers = ReadFloats(box.Ranges.Length);
                    last = isProved ? null : new(box, multipliers);
                    isProved = isProved || last!.Bound >= goal;
                    break;
                case Step.DropOption or Step.RaiseLow or Step.LowerHigh:
                    Trim(step, box, isProved, last);
                    break;
                case Step.Enumerate:
                    isProved = isProved || NoneHolds(box);
                    break;
                case Step.Prices:
                    CheckedPaths paths = ReadPrices(box);
                    isProved = isProved || paths.Bound() >= goal;
                    break;
                default:
                    CheckedBox left = box.Copy();
                    Split(step, left, right: box);
                    Check(left, isProved, last, depth + 1);
                    break;
            }
        }
    }

    /// <summary>A part of a box may be taken away if the last multipliers give that part a bound that reaches the goal.</summary>
    private void Trim(Step step, CheckedBox box, bool isProved, Lagrangian? last)
    {
        const string Unfounded = "it rules out designs that it has not shown to be too dear";
        if (step == Step.DropOption)
        {
            int index = ReadIndex(box.Core.Pipes.Length);
            CheckedPipe pipe = box.Core.Pipes[index];
            int option = ReadIndex(pipe.Options.Length);
            Require(isProved || last?.BoundWith(box, index, box.Ranges[index], [pipe.Options[option]]) >= goal, Unfounded);
            box.Keep(pipe.Decision, other => other != option);
            return;
        }

        int block = ReadIndex(box.Ranges.Length);
        double at = ReadFloats(1)[0];
        (double low, double high) = box.Ranges[block];
        (double, double) below = (low, Math.Min(at, high)), above = (Math.Max(at, low), high);
        Require(isProved || last?.BoundWith(box, block, step == Step.RaiseLow ? below : above) >= goal, Unfounded);
        box.Ranges[block] = step == Step.RaiseLow ? above : below;
    }

    private void Split(Step step, CheckedBox left, CheckedBox right)
    {
        if (step == Step.SplitRange)
        {
            int block = ReadIndex(left.Ranges.Length);
            double at = steps.ReadDouble();
            Require(double.IsFinite(at), "it splits a range at no number");
            left.Narrow(block, (double.NegativeInfinity, at));
            right.Narrow(block, (at, double.PositiveInfinity));
        }
        else if (step == Step.SplitOptions)
        {
            int decision = ReadIndex(problem.Decisions.Count);
            bool[] isLeft = [.. problem.Decisions[decision].Options.Select(_ => steps.ReadBoolean())];
            left.Keep(decision, option => isLeft[option]);
            right.Keep(decision, option => !isLeft[option]);
        }
        else
        {
            int pipe = ReadIndex(left.Core.Pipes.Length);
            left.IsBarred[2 * pipe + 1] = true;
            right.IsBarred[2 * pipe] = true;
        }
    }

    /// <summary>Solves every design of a box that is cheaper than the goal, with the reference solver.</summary>
    private bool NoneHolds(CheckedBox box)
    {
        if (box.Options.Any(options => options.Length == 0))
        {
            return true;
        }

        int count = 0;
        byte[] design = [.. box.Options.Select((options, decision) => (byte)options.MinBy(problem.Decisions[decision].Price))];
        void Visit(int first, double cost, int changes)
        {
            cancellation.ThrowIfCancellationRequested();
            Require(++count <= MostEnumerated && changes < MostDepth, "it leaves too many designs to be solved one by one");
            Require(!(Solver.Violation(design) <= Solution.Tolerance), "a design that is cheaper than its bound meets the limits at time zero");
            for (int decision = first; decision < design.Length; decision++)
            {
                byte cheapest = design[decision];
                foreach (int option in box.Options[decision])
                {
                    double dearer = cost + problem.Decisions[decision].Price(option) - problem.Decisions[decision].Price(cheapest);
                    if (option != cheapest && dearer < goal)
                    {
                        design[decision] = (byte)option;
                        Visit(decision + 1, dearer, changes + 1);
                    }
                }

                design[decision] = cheapest;
            }
        }

        double least = design.Select((option, decision) => problem.Decisions[decision].Price(option)).Sum();
        if (least < goal)
        {
            Visit(0, least, 0);
        }

        return true;
    }

    private CheckedPaths ReadPrices(CheckedBox box)
    {
        int[] customers = [.. Enumerable.Range(0, ReadIndex(box.Core.Nodes.Length)).Select(_ => ReadIndex(box.Core.Nodes.Length))];
        double tolerance = 5e-6 * Math.Max(goal, 1e-6) / Math.Max(1, box.Core.Pipes.Length);
        return new(box, customers, ReadFloats(customers.Length), ReadFloats(2L * box.Core.Pipes.Length * customers.Length), tolerance);
    }

    private int ReadIndex(int count) => steps.Read7BitEncodedInt() is >= 0 and int index && index < count ? index : throw new InvalidDataException("it names something that this problem lacks");

    private float[] ReadFloats(long count)
    {
        Require(count * sizeof(float) <= steps.BaseStream.Length - steps.BaseStream.Position, "it is cut short");
        float[] values = [.. MemoryMarshal.Cast<byte, float>(steps.ReadBytes((int)count * sizeof(float)).AsSpan())];
        Require(values.All(float.IsFinite), "a multiplier is no number");
        return values;
    }
}
