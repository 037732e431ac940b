using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.Proving;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends;

/// <summary>What the engines of one independent part share. The costly structures are made when the first engine asks for them.</summary>
internal sealed class EngineContext
{
    /// <summary>Hybrid search, the decomposition search and regions each keep open nodes.</summary>
    private const int SearchesWithOpenNodes = 3;

    private readonly Lazy<SearchSpace> _space;
    private readonly Lazy<TreeDecomposition?> _tree;
    private readonly Lazy<ConflictGraph?> _conflicts;
    private readonly Lazy<Switches?> _switches;
    private SearchSpace? _reformulated;

    public EngineContext(Subproblem part, int seed, long memoryBudget)
    {
        (Part, Seed, MemoryBudget) = (part, seed, memoryBudget);

        // The best solution stays below the top, so that neighbourhood search can stand on it.
        _space = new(() => NewSpace(Network, TopFor(part, Math.Min(Network.Top, Cost.Add(part.Cost, 1))), 1, 0, null));
        _tree = new(() => DecompositionSearch.Decompose(Network, part.Stop));
        _conflicts = new(() => IsMostlyHard ? ConflictGraph.Of(Network) : null);
        _switches = new(() => IsMostlyHard ? Switches.Of(Network) : null);
        CompilingTicks = CountCompilingTicks(Network);
        var tables = Array.FindAll(Network.Functions, function => function.Variables.Length > 1);
        IsMostlyHard = 2 * tables.Count(function => function.Table.MaxBelow(Network.Top) == 0) >= tables.Length;
    }

    public Subproblem Part { get; }

    public TableNetwork Network => Part.Network;

    public int Seed { get; }

    public long MemoryBudget { get; }

    public long OpenNodeCapacity => MemoryBudget / OpenNodes.BytesPerNode / SearchesWithOpenNodes;

    /// <summary>About the ticks of laying the tables out for a search.</summary>
    public long CompilingTicks { get; }

    /// <summary>Whether most tables only forbid.</summary>
    public bool IsMostlyHard { get; }

    /// <summary>The network compiled with its own costs.</summary>
    public SearchSpace Space => _space.Value;

    /// <summary>The same after the best cost moves that an engine has found.</summary>
    public SearchSpace BestSpace => _reformulated ?? Space;

    /// <summary>How often <see cref="BestSpace"/> has been replaced.</summary>
    public int Reformulations { get; private set; }

    /// <summary>About the ticks that the <see cref="Tree"/> takes.</summary>
    public long DecomposingTicks
    {
        get
        {
            const int TicksPerPair = 60;
            const int MostCountedDegree = 120;
            var degrees = Network.FunctionsOn.Select(on =>
                Math.Min(MostCountedDegree, on.Sum(f => Network.Functions[f].Variables.Length - 1L))
            );
            return Network.Globals.Length > 0 || degrees.Average() > 2 * DecompositionSearch.WidestDecomposition
                ? 0
                : Passes(1) + degrees.Sum(degree => TicksPerPair * degree * degree);
        }
    }

    public TreeDecomposition? Tree => _tree.Value;

    public ConflictGraph? Conflicts => _conflicts.Value;

    public Nogoods Nogoods { get; } = new();

    public Leads Leads { get; } = new();

    public Switches? Switches => _switches.Value;

    /// <summary>The top to compile a part with: at least the one that is asked for, and the same as before a checkpoint.</summary>
    public static long TopFor(Subproblem part, long least) => part.Saved?.Top("top", least) ?? least;

    /// <summary>The ticks of some slow passes over the functions, for estimates of setting up.</summary>
    public long Passes(int count)
    {
        const long TicksPerFunction = 2000;
        return count * TicksPerFunction * Network.Functions.Length;
    }

    /// <summary>Offers an equivalent network, in which every solution costs <paramref name="scale"/> times as much.</summary>
    public void Reformulate(TableNetwork network, long scale, IDerivation? origin = null)
    {
        _reformulated = NewSpace(network, network.Top, scale, Reformulations + 1, origin);
        Reformulations++;
    }

    private static long CountCompilingTicks(TableNetwork network)
    {
        const int TicksPerArc = 1000;
        const int TicksPerPropagator = 6000;
        const int TicksPerValue = 20;
        const int TicksPerTuple = 5;
        return network.Functions.Sum(f =>
                (f.Variables.Length > 2 ? TicksPerPropagator : TicksPerArc) + ((long)TicksPerValue * f.Table.Sizes.Sum())
            ) + (TicksPerTuple * network.Functions.Select(f => f.Table).Distinct().Sum(table => (long)table.Costs.Length));
    }

    private SearchSpace NewSpace(TableNetwork network, long top, long scale, int reformulations, IDerivation? origin) =>
        SavedNodes.Resume(
            new(CompiledNetwork.Create(network, top, Part.Stop), Part, scale) { Open = new(OpenNodeCapacity), Origin = origin },
            reformulations
        );
}
