using MucWcsp.Tables;

namespace MucWcsp.Preprocessing;

/// <summary>The variable that a join minimises over, whether its unary costs count, and the table that leaves it one value.</summary>
internal sealed record Eliminated(int Variable, bool TakesUnary, TableFunction? Link = null);

/// <summary>Hears each simplification as it is made, for a proof. Variables and values have the numbers of the given network.</summary>
internal interface ISimplifierLog
{
    /// <summary>Tables are replaced by their sum. Those of fewer than two variables were counted when they came about.</summary>
    void Join(TableFunction result, IEnumerable<TableFunction> sources, Eliminated? eliminated = null);

    /// <summary>A table has lost a variable with one value, and still has two others.</summary>
    void Rename(TableFunction function, TableFunction renamed);

    /// <summary>A variable with one value gives its cost to the constant.</summary>
    void Fix(int x);

    /// <summary>A value's cost has reached the top.</summary>
    void Remove(int x, int a);

    /// <summary>The value b goes, since a is as good.</summary>
    void Dominate(int x, int a, int b);

    /// <summary>A constraint over the variables that are kept, and their values, says the same as <paramref name="linear"/>.</summary>
    void Restate(LinearConstraint linear, CostFunction restated, int[] kept, int[][] values);
}
