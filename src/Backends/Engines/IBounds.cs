using MucWcsp.Backends.Proving;

namespace MucWcsp.Backends;

/// <summary>Where an engine reports solutions and lower bounds, and learns those of the others.</summary>
internal interface IBounds
{
    /// <summary>The cost to beat: the best solution's, or the upper bound while there is none.</summary>
    long Cost { get; }

    long LowerBound { get; }

    int[]? Best { get; }

    /// <summary>Whether the bounds have met.</summary>
    bool IsSolved => LowerBound >= Cost;

    /// <summary>Cancelled when the bounds meet or the solve must end.</summary>
    CancellationToken Stop { get; }

    Statistics Statistics { get; }

    /// <summary>Where engines keep their work for a later run; null without a checkpoint.</summary>
    SavedWork? Saved => null;

    /// <summary>Where engines log their steps; null without a proof file.</summary>
    Spool? Proof => null;

    /// <summary>Evaluates an assignment, and keeps a copy if it is the best so far.</summary>
    bool Offer(int[] assignment, string engine);

    /// <summary>
    /// Records that no solution costs less than <paramref name="bound"/>. With a <see cref="Proof"/>, that counts only with steps that
    /// raise the network's constant so far.
    /// </summary>
    void RaiseLowerBound(long bound, string engine, IDerivation? derivation = null);
}
