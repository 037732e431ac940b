using MucWcsp.Decomposition;

namespace MucWcsp.Tables;

/// <summary>A cost function in extension.</summary>
internal sealed class TableFunction(int[] scope, CostTable table) : CostFunction(scope)
{
    public CostTable Table { get; } = table;

    public override long CostOf(ReadOnlySpan<int> tuple) => Table.CostOf(tuple);

    internal override void Decompose(Decomposer into) => into.Add(this);
}
