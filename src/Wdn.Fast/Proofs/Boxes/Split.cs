using Wdn.Fast.Proofs.Branching;

namespace Wdn.Fast.Proofs.Boxes;

/// <summary>A way to cut a box in two.</summary>
/// <param name="Key">Splits with one key are alike, and share their <see cref="Pseudocosts"/>.</param>
/// <param name="Guess">How much it should raise the bound, before any of its kind has been tried.</param>
/// <param name="LeftChange">How far the left side moves the programme's solution. The gain there is taken to be in proportion.</param>
/// <param name="RightChange">The same for the right side.</param>
internal abstract record Split(int Key, double Guess, double LeftChange, double RightChange)
{
    /// <summary>Narrows a box to one side.</summary>
    public abstract void Apply(Box box, bool isLeft, Propagation propagation);

    public abstract void Log(ProofLog log);
}

/// <summary>Cuts a flow or a head at a value. The left side is below it.</summary>
internal sealed record RangeSplit(int Block, double At, int Key, double Guess, double Change) : Split(Key, Guess, Change, Change)
{
    public override void Apply(Box box, bool isLeft, Propagation propagation)
    {
        box.Ranges[Block] = isLeft ? box.Ranges[Block] with { High = At } : box.Ranges[Block] with { Low = At };
        propagation.Wake(Block);
    }

    public override void Log(ProofLog log) => log.Write(ProofStep.SplitRange).Write(Block).Write([At]);
}

/// <summary>Gives some of a decision's options to the left side, and the others to the right.</summary>
internal sealed record OptionSplit(int Decision, Predicate<int> IsLeft, int Options, int Key, double Guess, double LeftChange, double RightChange)
    : Split(Key, Guess, LeftChange, RightChange)
{
    public override void Apply(Box box, bool isLeft, Propagation propagation)
    {
        box.Drop(Decision, [.. Enumerable.Range(0, Options).Where(option => IsLeft(option) != isLeft)]);
        propagation.WakeDecision(Decision);
    }

    public override void Log(ProofLog log) => log.Write(ProofStep.SplitOptions).Write(Decision).Write<bool>([.. Enumerable.Range(0, Options).Select(option => IsLeft(option))]);
}
