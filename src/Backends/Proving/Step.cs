namespace MucWcsp.Backends.Proving;

/// <summary>The steps of proof format 2, which docs/proofs.md specifies. The checker has its own list, since it shares no code.</summary>
internal enum Step : byte
{
    End,
    Part,
    Join,
    Combine,
    Sum,
    Move,
    Project,
    Gather,
    Least,
    Settle,
    Drop,
    Ceiling,
    Remove,
    Fit,
    Dominate,
    Branch,
    Close,
    Defer,
    Resume,
    Clause,
    Forget,
    Layer,
    Table,
}
