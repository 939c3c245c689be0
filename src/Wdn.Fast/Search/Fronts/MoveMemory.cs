using Wdn.Fast.Search.Auto;

namespace Wdn.Fast.Search.Fronts;

/// <summary>
/// What each option of each decision was last seen to be worth. In a large network a move is seldom drawn at any one point of
/// the front, but what it gained at one point is a good guess at the others. A wrong guess is corrected when it is tried.
/// </summary>
internal sealed class MoveMemory
{
    private readonly int[] live;
    private readonly Entry[][] entries;
    private readonly Move[] promising;
    private readonly double[] losses;

    public MoveMemory(SizingTables tables)
    {
        live = tables.Live;
        entries = [.. tables.Problem.Decisions.Select(decision => decision.Options.Select((_, option) => new Entry((float)decision.Price(option), float.NaN, 0)).ToArray())];
        promising = new Move[live.Length];
        losses = new double[live.Length];
    }

    /// <param name="move">What was tried.</param>
    /// <param name="from">The option that it left.</param>
    /// <param name="gain">In resilience.</param>
    /// <param name="harm">What it added to the violation.</param>
    [MethodImpl(Inline)]
    public void Note(Move move, byte from, double gain, double harm)
    {
        ref Entry before = ref entries[move.Decision][from], after = ref entries[move.Decision][move.Option];
        if (float.IsNaN(before.Level))
        {
            before.Level = float.IsNaN(after.Level) ? 0 : after.Level - (float)gain;
        }

        before.Harm = 0;
        after.Level = before.Level + (float)gain;
        after.Harm = (float)Math.Max(0, harm);
    }

    /// <summary>The moves that should gain most, one for each decision at most.</summary>
    [MethodImpl(HotPass)]
    public ReadOnlySpan<Move> Suggest(byte[] design, Exchange exchange, int most)
    {
        int count = 0;
        foreach (int decision in live)
        {
            Entry[] options = entries[decision];
            Entry own = options[design[decision]];
            losses[count] = 0;
            for (int option = 0; option < options.Length; option++)
            {
                // What has not been seen is NaN, and is never less.
                ref Entry other = ref options[option];
                double loss = own.Level - other.Level + exchange.PerCost * (other.Price - own.Price) + exchange.PerViolation * other.Harm;
                if (loss < losses[count])
                {
                    losses[count] = loss;
                    promising[count] = new(decision, (byte)option);
                }
            }

            count += losses[count] < 0 ? 1 : 0;
        }

        losses.AsSpan(0, count).Sort(promising.AsSpan(0, count));
        return promising.AsSpan(0, Math.Min(most, count));
    }

    /// <param name="Price">Of the option.</param>
    /// <param name="Level">Its resilience, from a zero that is the decision's own.</param>
    /// <param name="Harm">What taking it added to the violation.</param>
    private record struct Entry(float Price, float Level, float Harm);
}
