using MucWcsp.Mucs;
using MucWcsp.Tables;

namespace MucWcsp.Explanations;

/// <summary>The caps that keep each function as cheap as it is in a solution, without those of tables that cannot get dearer.</summary>
internal sealed class HeldCaps
{
    private readonly int[][] _on;

    public HeldCaps(Network network, int[] solution)
    {
        Dictionary<CostTable, long> dearest = [];
        bool CanRise(CostCap cap)
        {
            if (network.Functions[cap.Function] is not TableFunction { Table: var table })
                return true;
            if (!dearest.TryGetValue(table, out var most))
                dearest[table] = most = table.Costs.Append(table.HasDefault ? table.Default : 0).Max();
            return most > cap.Cost;
        }

        Functions = network.Functions.Count;
        All = [.. network.Functions.Select((function, f) => new CostCap(f, function.CostIn(solution))).Where(CanRise)];
        _on = TableNetwork.Incidence(solution.Length, [.. All.Select(cap => network.Functions[cap.Function].Variables)]);
    }

    /// <summary>How many functions the network has.</summary>
    public int Functions { get; }

    public List<CostCap> All { get; }

    public IEnumerable<CostCap> On(int variable) => _on[variable].Select(i => All[i]);
}
