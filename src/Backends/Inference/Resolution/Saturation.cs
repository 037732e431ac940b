using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// Saturates the clauses of one variable. They enter a saturated set one at a time, and are resolved against it
/// until they fit or are used up. Equal clauses are kept as one.
/// </summary>
internal sealed class Saturation(
    SignLayout layout,
    int variable,
    Weights weights,
    Action<SignedClause> release,
    Action<SignedClause, SignedClause> onStep
) : IEqualityComparer<ulong[]>
{
    private readonly int _position = layout.PositionOf(variable);
    private readonly PriorityQueue<SignedClause, int> _pending = new();
    private readonly List<SignedClause> _saturated = [];
    private readonly List<ulong> _boxes = [];
    private readonly OverlapFilter _filter = new(layout, layout.PositionOf(variable));
    private Dictionary<ulong[], SignedClause>? _present;

    public long Bytes { get; private set; }

    /// <summary>Returns the saturated clauses that hold the variable. Those without it go to the release action as they appear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<SignedClause> Run(IEnumerable<SignedClause> clauses, Action check)
    {
        _present = new(this);
        foreach (var clause in clauses)
        {
            Add(clause.In(layout));
            check();
        }

        while (_pending.TryDequeue(out var clause, out _))
        {
            check();
            var box = _filter.BoxOf(clause);
            for (
                var i = _saturated.Count;
                clause.Weight > 0 && (i = _filter.LastThatMayApply(CollectionsMarshal.AsSpan(_boxes)[..i], box)) >= 0;

            )
            {
                var other = _saturated[i];
                if (!ResolutionRule.Applies(layout, _position, clause.Signs, other.Signs))
                    continue;
                onStep(clause, other);
                var conclusions = ResolutionRule.Apply(_position, clause, other, weights);
                if (other.Weight == 0)
                {
                    Forget(other);
                    (_saturated[i], _boxes[i]) = (_saturated[^1], _boxes[^1]);
                    _saturated.RemoveAt(_saturated.Count - 1);
                    _boxes.RemoveAt(_boxes.Count - 1);
                }

                if (clause.Weight == 0)
                    Forget(clause);
                conclusions.ForEach(Add);
            }

            if (clause.Weight == 0)
                continue;
            _saturated.Add(clause);
            _boxes.Add(box);
        }

        return _saturated;
    }

    public bool Equals(ulong[]? x, ulong[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(ulong[] signs)
    {
        HashCode hash = default;
        hash.AddBytes(MemoryMarshal.AsBytes(signs.AsSpan()));
        return hash.ToHashCode();
    }

    /// <summary>
    /// Clauses that many assignments falsify go first. Their fragments then meet equal clauses, and merge before they are
    /// resolved.
    /// </summary>
    private int Narrowness(SignedClause clause)
    {
        var values = 0;
        foreach (var word in clause.Signs)
            values += BitOperations.PopCount(word);
        foreach (var word in clause.Sign(_position))
            values -= BitOperations.PopCount(word);
        return values;
    }

    private void Forget(SignedClause clause)
    {
        _present!.Remove(clause.Signs);
        Bytes -= clause.Bytes;
    }

    private void Add(SignedClause clause)
    {
        if (!clause.Has(_position))
        {
            release(clause);
        }
        else if (_present!.TryAdd(clause.Signs, clause))
        {
            _pending.Enqueue(clause, Narrowness(clause));
            Bytes += clause.Bytes;
        }
        else
        {
            _present[clause.Signs].Weight = weights.Add(_present[clause.Signs].Weight, clause.Weight);
        }
    }
}
