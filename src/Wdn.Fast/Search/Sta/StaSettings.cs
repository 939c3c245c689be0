using Wdn.Fast.Search;

namespace Wdn.Fast;

/// <summary>
/// The settings of the state transition algorithm. Those left null are the paper's for its networks, and derived from
/// the problem for others.
/// </summary>
public sealed record StaSettings
{
    /// <summary>How many times the four operators are applied. If null and the run has a budget, it goes on until that is spent.</summary>
    public int? Iterations { get; init; }

    /// <summary>SE: how many candidates each operator makes.</summary>
    public int? SearchEnforcement { get; init; }

    /// <summary>pc: the price of missing a limit by one of the network's units of length.</summary>
    public double? Penalty { get; init; }

    /// <summary>The penalty at the end of the run, if it is to rise linearly.</summary>
    public double? PenaltyEnd { get; init; }

    /// <summary>ρ: the power to which each miss is raised.</summary>
    public double PenaltyExponent { get; init; } = 1;

    /// <summary>p1: the chance that an iteration ends by going back to the best state so far.</summary>
    public double RestorationProbability { get; init; } = 0.1;

    /// <summary>p2: the chance of moving to the best candidate although it is no better.</summary>
    public double RiskProbability { get; init; } = 0.1;

    /// <summary>m_a: the most positions that a swap exchanges.</summary>
    public int SwapFactor { get; init; } = 2;

    /// <summary>m_b: the longest stretch that a shift moves.</summary>
    public int ShiftFactor { get; init; } = 1;

    /// <summary>m_c: the longest centre that a symmetry leaves as it is.</summary>
    public int SymmetryFactor { get; init; }

    /// <summary>m_d: the most positions that a substitute changes.</summary>
    public int SubstituteFactor { get; init; } = 1;

    /// <summary>These settings with nothing left null.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="published">The settings that were published for it, if any.</param>
    /// <param name="hasBudget">Whether something else than the iterations will end the run.</param>
    internal StaSettings For(SizingProblem problem, StaSettings? published, bool hasBudget)
    {
        // What a typical design costs sets the scale: the penalty starts low enough to cross infeasible ground, and
        // ends so high that a miss of a centimetre outweighs most savings.
        double typical = Math.Max(1e-6, problem.Decisions.Sum(decision => decision.Price((decision.Options.Count - 1) / 2)));
        double perUnit = typical * problem.Network.Units.Length.Size;
        StaSettings defaults = published ?? new()
        {
            Iterations = Math.Clamp(20 * problem.Decisions.Count, 1000, 10_000),
            SearchEnforcement = 32,
            Penalty = 0.003 * perUnit,
            PenaltyEnd = 0.3 * perUnit,
        };
        return this with
        {
            Iterations = Iterations ?? (hasBudget ? int.MaxValue : defaults.Iterations),
            SearchEnforcement = SearchEnforcement ?? defaults.SearchEnforcement,
            Penalty = Penalty ?? defaults.Penalty,
            PenaltyEnd = PenaltyEnd ?? Penalty ?? defaults.PenaltyEnd ?? defaults.Penalty,
        };
    }

    internal void Validate()
    {
        ArgumentOutOfRangeException.ThrowIfNegative(Iterations ?? 0, nameof(Iterations));
        ArgumentOutOfRangeException.ThrowIfLessThan(SearchEnforcement ?? 1, 1, nameof(SearchEnforcement));
        Require.Between(Penalty, 0, double.MaxValue);
        Require.Between(PenaltyEnd, 0, double.MaxValue);
        Require.Between(PenaltyExponent, double.Epsilon, double.MaxValue);
        Require.Between(RestorationProbability, 0, 1);
        Require.Between(RiskProbability, 0, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(SwapFactor, 2);
        ArgumentOutOfRangeException.ThrowIfLessThan(ShiftFactor, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(SymmetryFactor);
        ArgumentOutOfRangeException.ThrowIfLessThan(SubstituteFactor, 1);
    }
}
