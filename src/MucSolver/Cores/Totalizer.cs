using MucWcsp.Backends.Proving;
using MucWcsp.Backends.Screen;

namespace MucWcsp.Cores;

/// <summary>
/// Counts the false ones among some literals in a balanced tree, which grows only as far as is asked (Martins and others, 2014).
/// </summary>
internal sealed class Totalizer
{
    private readonly LearningSolver _solver;
    private readonly Totalizer? _left;
    private readonly Totalizer? _right;

    private readonly CountingVariable? _logged;

    // The k-th literal is false if more than k of the inputs are.
    private readonly List<Literal> _atMost = [];

    public Totalizer(LearningSolver solver, ReadOnlySpan<Literal> inputs)
    {
        (_solver, Count) = (solver, inputs.Length);
        if (Count == 1)
            _atMost.Add(inputs[0]);
        else
            (_left, _right) = (new(solver, inputs[..(Count / 2)]), new(solver, inputs[(Count / 2)..]));
        _logged = Count == 1 ? null : solver.Log?.Counts.Sum(_left!.Term, _right!.Term);
    }

    public int Count { get; }

    private (int Variable, long[] Weights) Term => _logged?.AsTerm ?? _solver.Log!.Counts.Falsity(_atMost[0]);

    /// <summary>For a proof: the inputs are a core, so their weight moves to this count, which is at least one.</summary>
    public void LogCore(long weight)
    {
        if (_logged is null)
            return;
        LogMoves(weight);
        _solver.Log!.Counts.AtLeast(_logged, 1);
    }

    /// <summary>A literal that lets at most so many inputs be false, which must be fewer than all.</summary>
    public Literal AtMost(int count)
    {
        for (var k = _atMost.Count; k <= count; k++)
        {
            var output = Literal.True(_solver.NewVariable(2));
            for (var fromLeft = Math.Max(0, k + 1 - _right!.Count); fromLeft <= Math.Min(k + 1, _left!.Count); fromLeft++)
            {
                var fromRight = k + 1 - fromLeft;
                var (left, right) = (_left.AtMost(Math.Max(0, fromLeft - 1)), _right.AtMost(Math.Max(0, fromRight - 1)));
                _solver.AddClause(_solver.Trail.Not(output), fromLeft > 0 ? left : right, fromRight > 0 ? right : left);
            }

            _solver.Log?.Meanings.Define(output.Variable, _solver.Log.Meanings.Where(_logged!.Variable, value => value <= k));
            _solver.Order.Include(output.Variable);
            _solver.Order.Prefer(output.Variable, 1);
            _atMost.Add(output);
        }

        return _atMost[count];
    }

    private void LogMoves(long weight)
    {
        if (_logged is null)
            return;
        _left!.LogMoves(weight);
        _right!.LogMoves(weight);
        _solver.Log!.Counts.Move(_logged, weight);
    }
}
