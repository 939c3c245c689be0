namespace Wdn.Fast.Proofs.Boxes;

/// <summary>
/// What splits of each kind have lately gained, for each unit by which they moved the programme's solution. Threads share it
/// without a lock, since a lost update only spoils a guess.
/// </summary>
/// <param name="keys">How many kinds there are.</param>
/// <param name="costScale">A gain that counts as being of the size of one.</param>
internal sealed class Pseudocosts(int keys, double costScale)
{
    /// <summary>What is left of a trial's weight after the next.</summary>
    private const double Memory = 0.95;

    private const int TrialsToTrust = 2;

    private readonly Record[] records = new Record[keys];

    public bool AreTrusted(Split split) => records[split.Key].Trials >= TrialsToTrust;

    /// <summary>A split is worth most if it raises the bound on both sides.</summary>
    public double Score(double leftGain, double rightGain)
    {
        const double LeastGain = 1e-6, ShareOfLarger = 0.02;
        double left = Math.Max(leftGain / costScale, LeastGain);
        double right = Math.Max(rightGain / costScale, LeastGain);
        return left * right + ShareOfLarger * Math.Max(left, right) * Math.Max(left, right);
    }

    public double Expected(Split split) => records[split.Key] is { LeftChanges: > 0, RightChanges: > 0 } known
        ? Score(split.LeftChange * known.LeftGains / known.LeftChanges, split.RightChange * known.RightGains / known.RightChanges)
        : Score(split.Guess, split.Guess);

    public void Note(Split split, double leftGain, double rightGain)
    {
        Record before = records[split.Key];
        records[split.Key] = new(
            before.Trials + 1,
            Memory * before.LeftGains + leftGain,
            Memory * before.LeftChanges + split.LeftChange,
            Memory * before.RightGains + rightGain,
            Memory * before.RightChanges + split.RightChange);
    }

    private readonly record struct Record(int Trials, double LeftGains, double LeftChanges, double RightGains, double RightChanges);
}
