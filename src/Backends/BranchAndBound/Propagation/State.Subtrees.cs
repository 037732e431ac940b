using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.BranchAndBound;

/// <summary>What the search over a tree decomposition needs, to swap a subtree's share of the lower bound for its optimum.</summary>
internal sealed unsafe partial class State<T, TLanes>
{
    public override int FixedValue(int variable) => At(variable)->Status == Status.Assigned ? At(variable)->Values[0] : -1;

    /// <summary>The moved cost is the same for every live assignment, so it is worked out for the first live values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override long MovedCost(int[] variables)
    {
        Int128 moved = 0;
        foreach (var variable in variables)
            At(variable)->IsInside = true;
        foreach (var variable in variables)
        {
            var x = At(variable);
            var (a, isOpen) = (x->Values[0], x->Status == Status.Open);
            moved += Int128.CreateTruncating(x->Given[a] - (isOpen ? x->Unary[a] : T.Zero));
            Ticks += 4 * (x->ArcsEnd - x->Arcs);
            for (var arc = x->Arcs; arc < x->ArcsEnd; arc++)
            {
                var y = arc->Other;
                if (y->IsInside && y < x)
                    continue;
                var b = y->Values[0];
                moved += Int128.CreateTruncating(
                    isOpen && y->Status == Status.Open ? arc->Deltas[a] + arc->Twin->Deltas[b] : arc->Columns[((nint)b * x->Stride) + a]
                );
            }

            for (var slot = x->Slots; slot < x->SlotsEnd; slot++)
                moved += MovedCost(_tables[slot->Table], slot);
        }

        foreach (var variable in variables)
            At(variable)->IsInside = false;
        return long.CreateSaturating(moved);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Detach(int[] variables, long extraCost)
    {
        foreach (var variable in variables)
            if (At(variable)->Status == Status.Open)
                Close(At(variable), Status.Detached);
        _constant += T.CreateTruncating(Math.Min(extraCost, _compiled.Top));
    }

    /// <summary>A table is counted at its first variable inside the subtree.</summary>
    private Int128 MovedCost(Table table, Slot* at)
    {
        Span<int> tuple = stackalloc int[table.Arity];
        var deltas = T.Zero;
        for (var i = 0; i < table.Arity; i++)
        {
            var slot = table.Slots[i];
            if (i < at->Position && slot->Owner->IsInside)
                return 0;
            deltas += slot->Deltas[tuple[i] = slot->Owner->Values[0]];
        }

        return table.Open > 1 ? Int128.CreateTruncating(deltas) : _compiled.Network.Functions[table.Function].CostOf(tuple);
    }
}
