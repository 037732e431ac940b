using System.Numerics;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>The one step that can remove an assignment below the ceiling, because it leaves another that costs no more.</summary>
internal sealed class Dominance<T>(Costs<T> costs, Tuples tuples)
    where T : struct, IBinaryInteger<T>
{
    /// <summary>Removes b if the most that a can lose against it, summed over the functions, is within its unary advantage.</summary>
    public void Remove(int x, int a, int b)
    {
        Require(a != b && costs.Domains.Has(x, a) && costs.Domains.Has(x, b), "it needs two live values");
        var (advantage, room) = (costs.Unary(x, b) - costs.Unary(x, a), costs.Ceiling - costs.Constant - costs.Unary(x, b));
        var reachesCeiling = false;
        foreach (var (function, i) in costs.FunctionsOn[x])
        {
            if (costs.IsGone(function))
                continue;
            Require(function.Table is not null || function.Weights[i][a] <= function.Weights[i][b], "the other value weighs more");
            var given = function.GivenAt[i];
            var loss = function.Table is null ? costs[given + b] - costs[given + a] : Loss(function, x, a, b, room);
            (advantage, reachesCeiling) = (advantage - (loss ?? T.Zero), reachesCeiling || loss is null);
        }

        Require(advantage >= T.Zero || reachesCeiling, "the other value can cost more");
        costs.Domains.Remove(x, b);
    }

    /// <summary>The most that a costs over b, in the tuples where b costs less than the room. Null if there are none.</summary>
    private T? Loss(Function table, int x, int a, int b, T room)
    {
        T? most = null;
        var values = tuples.Values;
        for (var more = tuples.First(table.Scope, x); more; more = tuples.Next(table.Scope, x))
        {
            values[x] = b;
            var withB = costs.CostOf(table, values);
            values[x] = a;
            if (withB < room && costs.CostOf(table, values) - withB is var loss)
                most = T.Max(most ?? loss, loss);
        }

        return most;
    }
}
