using System.Numerics;
using MucWcsp.Tables;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>The steps that move costs and leave every live assignment's total as it is.</summary>
internal sealed class Moves<T>(Costs<T> costs, StepReader reader)
    where T : struct, IBinaryInteger<T>
{
    private readonly Domains _domains = costs.Domains;
    private readonly Minima<T> _minima = new(costs);
    private readonly Dictionary<(CostTable, int), T[]> _sharedRows = [];
    private readonly List<T[]?> _rows = [];
    private (int Value, T Shift)[] _others = [];
    private (int Row, T Given)[] _gainers = [];

    /// <summary>Any amounts may move, if the function stays non-negative. The constant makes up for a negative unary cost.</summary>
    public void Move()
    {
        var function = costs.Present(reader.Index(costs.Functions.Count));
        var (paid, p, q) = (T.CreateChecked(reader.Signed()), reader.Natural(), reader.Natural());
        Require(q > 0, "the price has no denominator");
        (costs[function.PaidAt], costs.Constant, function.IsMoved) = (costs[function.PaidAt] + paid, costs.Constant + paid, true);
        var gives = paid > T.Zero;
        while (reader.Index(function.Scope.Length + 1) - 1 is var position and >= 0)
        {
            var x = function.Scope[position];
            for (var a = 0; a < _domains.Sizes[x]; a++)
            {
                var amount = T.CreateChecked(reader.Signed());
                if (amount != T.Zero && _domains.Has(x, a))
                    costs.Give(function, position, a, amount);
                gives |= amount > T.Zero;
            }

            if (costs.LeastUnary(x) < T.Zero)
                costs.MoveLeastToConstant(x);
        }

        if (!gives || _domains.IsWipedOut)
            return;
        Require((function.Table is null ? _minima.OfLinear(function, p, q) : _minima.OfTable(function)) >= T.Zero, "a cost is negative");
    }

    /// <summary>
    /// Gives each value of x the least that a binary table costs with it, and settles x. To gather, the unary costs of y count too, and y
    /// then gives the table as much of them as keeps it non-negative.
    /// </summary>
    public void Project(bool gathers)
    {
        var arc = reader.Index(2 * costs.Functions.Count);
        var (function, side) = (costs.Present(arc / 2), arc % 2);
        var rows = RowsOf(function, arc);
        var (x, y, toX, toY) = (function.Scope[side], function.Scope[1 - side], function.GivenAt[side], function.GivenAt[1 - side]);
        var (width, paid, room, count, gainers) = (_domains.Sizes[y], costs[function.PaidAt], costs.Ceiling - costs.Constant, 0, 0);
        foreach (var b in _domains.Live(y))
            _others[count++] = (b, (gathers ? costs.Unary(y, b) : T.Zero) - costs[toY + b] - paid);
        var others = _others.AsSpan(0, count);
        foreach (var a in _domains.Live(x))
        {
            var row = rows.AsSpan(a * width, width);
            var (least, given) = (costs.Infinity, costs[toX + a]);
            for (var j = 0; j < others.Length && least > given; j++)
                least = T.Min(least, row[others[j].Value] + others[j].Shift);

            // No cost is negative, so the loop may end at the first zero.
            var gain = least - given;
            if (costs.Unary(x, a) + gain >= room)
            {
                _domains.Remove(x, a);
            }
            else if (gain > T.Zero)
            {
                costs.Give(function, side, a, gain);
                _gainers[gainers++] = (a * width, least);
            }
        }

        foreach (var (b, _) in gathers ? others : [])
        {
            var least = costs.Infinity;
            foreach (var gainer in _gainers.AsSpan(0, gainers))
                least = T.Min(least, rows[gainer.Row + b] - gainer.Given);
            if (least - costs[toY + b] - paid is var lack && lack < T.Zero)
                costs.Give(function, 1 - side, b, lack);
        }

        costs.MoveLeastToConstant(x);
    }

    /// <summary>A binary table's entries, with a row for each value on one side.</summary>
    private T[] RowsOf(Function function, int arc)
    {
        while (_rows.Count <= arc)
            _rows.Add(null);
        if (_rows[arc] is { } known)
            return known;
        var (table, side) = (function.Table, arc % 2);
        Require(table is { Arity: 2, TupleCount: <= Limits.TableSize }, "the function is no binary table of a size that can be listed");
        if (table.Sizes.Max() is var size && size > _others.Length)
            (_others, _gainers) = (new (int, T)[size], new (int, T)[size]);
        if (_sharedRows.TryGetValue((table, side), out var rows))
            return _rows[arc] = rows;
        var (entries, height, width) = (table.AllCosts(), table.Sizes[side], table.Sizes[1 - side]);
        rows = new T[entries.Length];
        for (var a = 0; a < height; a++)
            for (var b = 0; b < width; b++)
                rows[(a * width) + b] = costs.Entry(entries[side == 0 ? (a * width) + b : (b * height) + a]);
        return _rows[arc] = _sharedRows[(table, side)] = rows;
    }
}
