namespace MucWcsp.Keywords;

/// <summary>The keyword and parameters of a function, in the order of a .wcsp file. Each <c>what</c> names the item for errors.</summary>
internal interface IArgumentSource
{
    /// <summary>Whether a parameter follows that may be left out. In .wcsp those end with their line.</summary>
    bool HasMore { get; }

    string Word(string what);

    string Number(string what);

    /// <summary>A cost in the solver's units, which can be negative only if <paramref name="signed"/>.</summary>
    long Cost(string what, bool signed);

    /// <summary>Whether a cost reaches the file's bound.</summary>
    bool Forbids(long cost);

    /// <summary>A whole network in the file's format.</summary>
    Network Network();

    void Warn(string message);

    InputException Error(string cause);
}
