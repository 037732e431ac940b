using MucWcsp.Backends;
using MucWcsp.Solving;

namespace MucWcsp.Methods;

/// <summary>Which code serves each method and valuation.</summary>
internal static class MethodTable
{
    public static void CheckSupport(Network network, SolverOptions options)
    {
        if (options.Valuation == Valuation.Sum)
            return;
        if (options.Method is not (Method.Auto or Method.Bnb))
            throw new LimitException("this method can only minimise a sum; the max and lex valuations need the method auto or bnb");
        if (network.Units.Maximize || network.Units.Offset != 0)
            throw new LimitException("the max and lex valuations need a minimisation without negative costs");
    }

    public static void Run(Incumbent incumbent, SolverOptions options)
    {
        Action<Incumbent, SolverOptions> run = options.Method switch
        {
            Method.Resolution => ResolutionMethod.Run,
            _ when incumbent.Top == 0 => (_, _) => incumbent.Prove(SplitNetwork.Name),
            _ when options.Valuation != Valuation.Sum => ValuationMethod.Run,
            _ when options.Shared is { } shared => shared.Run,
            Method.Core => CoreMethod.Run,
            Method.Gmr => GmrMethod.Run,
            Method.Complete => CompleteMethod.Run,
            Method.CompleteNoMuc => CompleteNoMucMethod.Run,
            Method.HittingSet => HittingSetMethod.Run,
            Method.Edac or Method.Bnb => BranchAndBoundMethod.Run,
            _ => AutoMethod.Run,
        };
        run(incumbent, options);
    }
}
