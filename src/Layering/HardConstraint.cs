using MucWcsp.Tables;

namespace MucWcsp.Layering;

/// <summary>
/// The soft constraint number <paramref name="Index"/>, made hard at a layer; or, without a table, a <see cref="LinearConstraint"/>. Its
/// scope is never empty.
/// </summary>
internal sealed record HardConstraint(int Index, int Layer, CostFunction Function, HardTable? Table)
{
    public int[] Scope => Function.Variables;

    public bool IsSatisfiedBy(ReadOnlySpan<int> assignment) =>
        Table?.Admits(Function.CostIn(assignment)) ?? Function.CostIn(assignment) == 0;
}
