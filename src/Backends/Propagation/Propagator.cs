using System.Numerics;

namespace MucWcsp.Backends.Propagation;

[Flags]
internal enum Supports
{
    /// <summary>Each live value has a live tuple of zero cost.</summary>
    Simple = 1,

    /// <summary>The same with the unary costs counted in, which takes extensions.</summary>
    Full = 2,
}

/// <summary>
/// Moves the costs of one function to its variables. Every move must keep the total cost of each live assignment below the top, and leave
/// the function's own costs non-negative.
/// </summary>
internal abstract class Propagator<T>
    where T : unmanaged, IBinaryInteger<T>
{
    protected Propagator(CostStore<T> store, CostFunction function) =>
        (Store, Function, Scope, Open) = (store, function, Array.ConvertAll(function.Variables, store.DomainOf), function.Variables.Length);

    public CostFunction Function { get; }

    public Domain<T>[] Scope { get; }

    /// <summary>The number of open variables in the scope, which the store keeps.</summary>
    public int Open { get; set; }

    /// <summary>Whether <see cref="FindFullGains"/> is of use, which needs an arity of at most 64.</summary>
    public bool HasExistentialSupports { get; protected init; }

    protected CostStore<T> Store { get; }

    /// <summary>
    /// Called after the scope has changed, and returns false when no solution is left. How much it does is its own choice, except that it
    /// must hand all that it holds to the last open variable. It is not called again after that.
    /// </summary>
    public abstract bool Revise(Supports wanted);

    /// <summary>The net cost that has left the function for a live tuple.</summary>
    public abstract Int128 Moved(ReadOnlySpan<int> tuple);

    /// <summary>
    /// Puts into the store's gains what each value at a position pays at least, counting the unary costs at the positions in
    /// <paramref name="providers"/>. Returns whether any pays.
    /// </summary>
    public virtual bool FindFullGains(int position, ulong providers) => false;

    /// <summary>Whether a live value would pay nothing in <see cref="FindFullGains"/>.</summary>
    public virtual bool HasFullSupport(int position, int value, ulong providers) => true;

    /// <summary>Carries out the moves that <see cref="FindFullGains"/> has just found.</summary>
    public virtual bool Gather(int position, ulong providers) => true;

    /// <summary>For a proof: the function gives the live values at a position so much, or with a negative sign takes it.</summary>
    protected void LogMove(int position, ReadOnlySpan<T> amounts, int sign = 1)
    {
        if (Store.Log is not { } log)
            return;
        log.Move(log.NumberOf(Function));
        log.Amounts(Function, position, Scope[position], amounts, Store.Infinity, sign);
        log.EndMove();
    }
}

/// <summary>A function prepared for search. It is immutable, and makes a propagator for each search that it takes part in.</summary>
internal interface ICompiledFunction
{
    Propagator<T> NewPropagator<T>(CostStore<T> store, CostFunction function)
        where T : unmanaged, IBinaryInteger<T>;
}

/// <summary>A kind of function that branch and bound can propagate. It returns null for a function of another kind.</summary>
internal delegate ICompiledFunction? FunctionKind(CostFunction function, long top);
