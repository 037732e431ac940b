using System.Numerics;
using MucWcsp.Backends;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>The walk of docs/architecture.md: a kind of function that the product lacks is searched with no edit to the search.</summary>
public class NewPropagatorTests
{
    [Fact]
    public void AFunctionOfANewKindNeedsOnlyItsPropagator()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var tables = RandomNetworks.Tables(RandomNetworks.Banded(seed, 6, 3, 2));
            var network = new TableNetwork(
                tables.Sizes,
                tables.Functions,
                tables.Top + 7,
                [new OddSum(RandomNetworks.Scope(new(seed), 6, 4), 7)]
            );
            using var part = new Subproblem(network, new Statistics(), null, default);
            FunctionKind[] kinds = [(function, _) => function as OddSum, .. FunctionKinds.All];
            var compiled = CompiledNetwork.Create(network, network.Top, kinds, vectorize: true, default);
            part.Run(() => HybridSearch.On(new(compiled, part)).Run(long.MaxValue));
            Assert.Equal((seed, Enumeration.Optimum(network), true), (seed, part.Cost, part.IsSolved));
        }
    }

    /// <summary>Costs a penalty when its values add up to an odd number.</summary>
    private sealed class OddSum(int[] scope, long penalty) : CostFunction(scope), ICompiledFunction
    {
        public override long CostOf(ReadOnlySpan<int> tuple) => tuple.ToArray().Sum() % 2 * penalty;

        public Propagator<T> NewPropagator<T>(CostStore<T> store, CostFunction function)
            where T : unmanaged, IBinaryInteger<T> => new ForwardChecking<T>(store, function);

        internal override void Decompose(Decomposer into) => into.Add(Variables, CostOf);
    }

    private sealed class ForwardChecking<T>(CostStore<T> store, CostFunction function) : Propagator<T>(store, function)
        where T : unmanaged, IBinaryInteger<T>
    {
        public override bool Revise(Supports wanted)
        {
            if (Open > 1)
                return true;
            var (tuple, last) = (Array.ConvertAll(Scope, x => x.Live[0]), Array.FindIndex(Scope, x => x.IsOpen));
            var gains = Store.NewGains(Scope[last]);
            foreach (var a in Scope[last].Live)
            {
                tuple[last] = a;
                gains[a] = T.Min(Store.Top, T.CreateSaturating(Function.CostOf(tuple)));
            }

            return Store.Project(Scope[last]);
        }

        public override Int128 Moved(ReadOnlySpan<int> tuple) => 0;
    }
}
