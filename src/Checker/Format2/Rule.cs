namespace MucWcsp.Proofs;

/// <summary>The steps of format 2, by their numbers in a proof. docs/proofs.md says what each needs and does.</summary>
internal enum Rule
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
