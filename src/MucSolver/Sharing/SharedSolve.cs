using MucWcsp.Backends;

namespace MucWcsp.Sharing;

/// <summary>
/// One side of a solve that is shared among tasks, by embarrassingly parallel search (Régin, Rezgui and Malapert, 2013). It runs in place
/// of the method.
/// </summary>
internal abstract class SharedSolve
{
    public static void CheckSupport(SolverOptions options)
    {
        if (options.Method is not (Method.Auto or Method.Edac))
            throw new LimitException("only the methods auto and edac can be shared among tasks");
    }

    public abstract void Run(Incumbent incumbent, SolverOptions options);
}
