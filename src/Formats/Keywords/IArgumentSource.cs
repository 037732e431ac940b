namespace MucWcsp.Keywords;

/// <summary>The keyword and parameters of a function, in the order of a .wcsp file. Each <c>what</c> names the item for errors.</summary>
internal interface IArgumentSource
{
    string Word(string what);

    /// <summary>A cost in the solver's units, which can be negative only if <paramref name="signed"/>.</summary>
    long Cost(string what, bool signed);

    InputException Error(string cause);
}
