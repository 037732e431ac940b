using MucWcsp.Backends;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Solving;

/// <summary>A solve's start in the tables of its network, from where it reaches the engines as the first solution of each part.</summary>
internal sealed class TabulatedStart
{
    private readonly TableNetwork _network;
    private readonly int[] _start;

    /// <summary><paramref name="network"/> has only the <paramref name="used"/> variables of <paramref name="start"/>.</summary>
    public TabulatedStart(TableNetwork network, int[] start, int[] used, CancellationToken stop)
    {
        (_network, _start) = (network, Array.ConvertAll(used, x => start[x]));
        Repaired = StartRepair.Solution(network, _start, stop);
    }

    public int[] Repaired { get; }

    /// <summary>Simplifying may have removed some of the values, so each part repairs its share again.</summary>
    public void OfferTo(List<Subproblem> parts, Func<Subproblem, int[]> variablesOf, Simplifier? simplifier)
    {
        var values = simplifier?.Project(Repaired) ?? Repaired;
        foreach (var part in parts)
        {
            var share = Array.ConvertAll(variablesOf(part), x => values[x]);
            part.Run(() => part.Offer(StartRepair.Solution(part.Network, share, part.Stop), StartRepair.Name));
        }
    }

    /// <summary>A solution that costs no more, without the changes from the start that gain nothing.</summary>
    public int[] Approach(int[] solution)
    {
        int[] values = [.. solution];
        new StartMoves(_network, values, _start).GoBack();
        return values;
    }
}
