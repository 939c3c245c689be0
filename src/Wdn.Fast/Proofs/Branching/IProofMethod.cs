using Wdn.Fast.Proofs.Relaxing;

namespace Wdn.Fast.Proofs.Branching;

/// <summary>One way to bound the cost under one load. It can be stopped, and can then go on.</summary>
internal interface IProofMethod
{
    /// <summary>What results call it.</summary>
    string Name { get; }

    Relaxation Relaxation { get; }

    ProofTree Tree { get; }

    /// <summary>No design below the cut-off costs less and is feasible. Any thread may read it.</summary>
    double Bound { get; }

    /// <summary>How many parts of the designs it has worked on.</summary>
    long Nodes { get; }

    /// <summary>Whether it has stopped for want of memory.</summary>
    bool IsFull { get; }

    /// <summary>Raises the bound until the time is over, or it can go no further.</summary>
    void Advance(Deadline deadline, int threads);
}
