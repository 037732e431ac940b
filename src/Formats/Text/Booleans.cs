using System.Collections;
using MucWcsp.Tables;

namespace MucWcsp.Text;

/// <summary>Variables of two values, numbered from one. A header alone can declare millions, so each is made when asked for.</summary>
internal sealed class Booleans(int count, string[]? valueNames = null) : IReadOnlyList<Variable>
{
    private const int LargestDense = 3;

    public int Count => count;

    public Variable this[int index] =>
        (uint)index < count
            ? new(index, null, 2, valueNames, isInterval: false, firstNumber: 1)
            : throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>The function that charges a weight for one tuple of Booleans.</summary>
    public static TableFunction Charge(int[] scope, int[] tuple, long weight)
    {
        // A negative weight is paid in advance, and its opposite by every other tuple.
        var (sizes, offset) = (new int[scope.Length], Math.Min(0, weight));
        Array.Fill(sizes, 2);
        var table = CostTable.FromSortedRows(sizes, tuple, [weight - offset], -offset);
        return new(scope, sizes.Length <= LargestDense ? CostTable.FromDense(sizes, table.AllCosts()) : table) { Offset = offset };
    }

    public IEnumerator<Variable> GetEnumerator() => Enumerable.Range(0, count).Select(x => this[x]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
