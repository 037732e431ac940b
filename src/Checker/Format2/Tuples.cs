using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>Runs through the live tuples of some variables, which it writes into one assignment.</summary>
internal sealed class Tuples(Domains domains, CancellationToken stop)
{
    private int[] _values = [];

    public int[] Values => _values.Length == domains.Sizes.Count ? _values : _values = new int[domains.Sizes.Count];

    /// <summary>Goes to the first tuple, which leaves out the variable <paramref name="held"/>. False if there is none.</summary>
    public bool First(int[] scope, int held = -1)
    {
        stop.ThrowIfCancellationRequested();
        var (values, count) = (Values, 1.0);
        foreach (var x in scope)
            if (x != held)
                (values[x], count) = (domains.Next(x), count * domains.Count(x));
        Require(count <= Limits.TableSize, "there are too many tuples to list");
        return count > 0;
    }

    public bool Next(int[] scope, int held = -1)
    {
        for (var i = scope.Length - 1; i >= 0; i--)
        {
            if (scope[i] == held)
                continue;
            if ((_values[scope[i]] = domains.Next(scope[i], _values[scope[i]])) >= 0)
                return true;
            _values[scope[i]] = domains.Next(scope[i]);
        }

        return false;
    }

    /// <summary>A function's variables that are not <paramref name="named"/> must have one value left, which they take.</summary>
    public void FixOthers(Function function, Func<int, bool> named)
    {
        foreach (var x in function.Scope.Where(x => !named(x)))
        {
            Require(domains.Count(x) == 1, "a function has a variable that is neither named nor fixed");
            Values[x] = domains.Next(x);
        }
    }
}
