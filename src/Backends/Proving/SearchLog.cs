using System.Numerics;
using System.Runtime.CompilerServices;
using MucWcsp.Backends.Propagation;

namespace MucWcsp.Backends.Proving;

/// <summary>
/// One worker's steps since its dive began. A move on a binary table is only named, and the checker works out its amounts. So the checker's
/// costs must stay exactly the search's, and every change of the store has to be logged in its order.
/// </summary>
internal sealed class SearchLog(TreeLog tree, CompiledNetwork compiled) : StepWriter
{
    private readonly int[] _numbers = tree.NumbersByIndex;
    private long _ceiling = -1;

    public IDerivation Derivation => tree.Derivation;

    public int NumberOf(CostFunction function) => tree.Numbers[function];

    /// <summary>For <see cref="Arc{T}.Number"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void OnArc(Step step, int arc) => Write(step, (2L * _numbers[arc >> 1]) + (arc & 1));

    public void DropArc(int arc) => Write(Step.Drop, _numbers[arc >> 1]);

    public void Ceiling(long upperBound)
    {
        if (upperBound != _ceiling)
            Write(Step.Ceiling, Math.Max(0, _ceiling = upperBound));
    }

    /// <summary>The amounts of the live values at one position of a move.</summary>
    public void Amounts<T>(CostFunction function, int position, Domain<T> x, ReadOnlySpan<T> amounts, T infinity, int sign = 1)
        where T : unmanaged, IBinaryInteger<T>
    {
        Numbers(position + 1);
        for (var a = 0; a < compiled.Network.Sizes[function.Variables[position]]; a++)
            Signed(x.Unary[a] < infinity ? sign * Int128.CreateTruncating(amounts[a]) : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Branch(Decision decision)
    {
        var (x, branch, value) = decision;
        var size = compiled.Network.Sizes[x];
        var places = branch >= Propagation.Branch.Before ? compiled.ValueOrder(x).Places : null;
        Write(Step.Branch, x);
        for (var first = 0; first < size; first += 64)
        {
            var matches = places is null && value >> 6 == first >> 6 ? 1UL << value : 0;
            for (var a = first; places is not null && a < Math.Min(size, first + 64); a++)
                matches |= (places[a] < value ? 1UL : 0) << a;
            var all = size - first >= 64 ? ulong.MaxValue : (1UL << size) - 1;
            Word(branch is Propagation.Branch.Assign or Propagation.Branch.Before ? matches : all & ~matches);
        }
    }

    public void Close(long upperBound)
    {
        Ceiling(upperBound);
        Word((ulong)Step.Close);
    }

    public void EndRoot() => tree.AddRoot(this);

    /// <summary>Another worker's dive may come between two of this one's, with its own ceiling.</summary>
    public void Resume(long node)
    {
        Clear();
        Write(Step.Resume, node);
        _ceiling = -1;
    }

    /// <inheritdoc cref="TreeLog.AddDive"/>
    public long EndDive(int open) => tree.AddDive(this, open);
}
