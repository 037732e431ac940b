using System.Runtime.CompilerServices;
using MucWcsp.Tables;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>Choosing and applying decisions: dom/wdeg, the existential support first, and domain splitting.</summary>
internal sealed unsafe partial class State<T, TLanes>
{
    private const int LargestUnsplitDomain = 10;

    // Where functions differ in cost, that says far more about them than the first thousands of failures do.
    private const int WeightOfTightest = 50_000;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int SelectVariable(bool[]? eligible)
    {
        Variable* best = null;
        var highest = 0f;
        Ticks += 2 * _openCount;
        for (var i = 0; i < _openCount; i++)
        {
            var x = _open[i];
            if (eligible is not null && !eligible[x->Index])
                continue;
            var score = (x->Weight + 1f) * (64 + ((Noise * (uint)(x->Rank + 1) * (uint)(x->Rank + 7)) >> 24)) / x->Size;
            if (score < highest || (score == highest && x > best))
                continue;
            highest = score;
            best = x;
        }

        return best == null ? -1 : best->Index;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Decision SelectDecision(int variable, bool split)
    {
        var x = At(variable);
        var value = Preferred is { } preferred && x->Unary[preferred[variable]] < Infinity ? preferred[variable] : BestValue(x);
        if (!split || x->Size <= LargestUnsplitDomain)
            return new(variable, Branch.Assign, value);
        var order = _compiled.ValueOrder(variable);
        var (first, last) = (int.MaxValue, 0);
        for (var i = 0; i < x->Size; i++)
            (first, last) = (Math.Min(first, order.Places[x->Values[i]]), Math.Max(last, order.Places[x->Values[i]]));
        var cut = order.Cut(first, last);
        return new(variable, order.Places[value] < cut ? Branch.Before : Branch.From, cut);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(Decision decision)
    {
        var x = At(decision.Variable);
        var places = decision.Branch >= Branch.Before ? _compiled.ValueOrder(decision.Variable).Places : null;
        var keepsMatches = decision.Branch is Branch.Assign or Branch.Before;
        var (size, lostZero) = (x->Size, false);
        Save(x);
        Ticks += 20 + (2 * size);
        for (var i = size - 1; i >= 0; i--)
        {
            var a = x->Values[i];
            if ((places is null ? a == decision.Value : places[a] < decision.Value) == keepsMatches)
                continue;
            lostZero |= x->Unary[a] == T.Zero;
            RemoveAt(x, i);
        }

        if (x->Size == size)
            return;

        // The next propagation brings its own upper bound, which can be higher than the last.
        _upperBound = _top;
        _isWipedOut = _isWipedOut || x->Size == 0 || !ProjectUnary(x);
        Shrunk(x, lostZero);
    }

    /// <summary>The existential support, or else a cheapest value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BestValue(Variable* x)
    {
        var best = x->Support;
        for (var i = 0; i < x->Size && x->Unary[best] > T.Zero; i++)
            if (x->Unary[x->Values[i]] < x->Unary[best])
                best = x->Values[i];
        return best;
    }

    private long InitialWeight(TableFunction function) => 1 + (long)(WeightOfTightest * _compiled.Tightness(function));

    /// <summary>Counts a failure against a function. A variable's weight sums those of its arcs to open variables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Blame(Arc* arc)
    {
        Variable* x = arc->Twin->Other,
            y = arc->Other;
        arc->Twin->Weight = ++arc->Weight;
        x->Weight += y->Status == Status.Open ? 1 : 0;
        y->Weight += x->Status == Status.Open ? 1 : 0;
        return false;
    }
}
