using System.Numerics;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Backends.Screen;
using MucWcsp.Layering;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// Colouring the clients with so many of their <see cref="Switches"/>, as clauses. A client's values on one switch are its slots, such as
/// the two directions of a duplex pair. The model keeps the conflicts that hold on every switch, so colours are interchangeable and a
/// clique can be given the first ones. Only the clique keeps its real values and tables.
/// </summary>
internal sealed class ColouringModel
{
    private const int MostSlots = 4;
    private const int MostCliqueSteps = 200_000;

    private readonly Switches _switches;

    // For each client that always needs a switch, the first such and the slot of each value; and the slots that cannot share a switch.
    private readonly (int Switch, int Slot)[]?[] _colours;
    private readonly Dictionary<int, ulong>[] _clashes;
    private readonly int[] _slots;

    public ColouringModel(Switches switches)
    {
        _switches = switches;
        _colours = [.. Enumerable.Range(0, switches.Network.Sizes.Length).Select(ColoursOf)];
        _slots = Array.ConvertAll(_colours, colours => colours is null ? 0 : 1 + colours.Max(colour => colour.Slot));
        _clashes = Array.ConvertAll(_colours, _ => new Dictionary<int, ulong>());
        foreach (var link in switches.Links)
            if (link.Variables is [var x, var y] && _colours[x] is not null && _colours[y] is not null)
                AddClashes(link, x, y);
        Clique = LargestClique();
    }

    /// <summary>Clients of which no two can share a switch: the most that a limited search finds.</summary>
    public List<int> Clique { get; }

    public bool CanEncode(int colours) => colours * _slots.Max() <= 64 && colours <= _switches.Costs.Length;

    /// <summary>The clauses are satisfiable if some solution needs no more switches than this.</summary>
    public void Encode(LearningSolver solver, int colours)
    {
        var real = new ClauseEncoder(solver, [.. Clique.Select(x => _switches.Network.Sizes[x])]);
        var variables = _switches.Clients.Where(x => _slots[x] > 0).ToDictionary(x => x, x => solver.NewVariable(colours * _slots[x]));
        Literal Avoids(int x, int colour, ulong slots = ulong.MaxValue) =>
            new(variables[x], ~((slots & ((1UL << _slots[x]) - 1)) << (colour * _slots[x])));
        foreach (var (x, variable) in variables)
        {
            solver.Order.Include(variable);
            foreach (var (y, clashes) in _clashes[x].Where(clash => clash.Key > x))
                foreach (var slots in Enumerable.Range(0, _slots[x]).GroupBy(slot => (clashes >> Bit(slot, 0)) & ((1 << MostSlots) - 1)))
                    for (var colour = 0; colour < colours; colour++)
                        solver.AddClause(Avoids(x, colour, Mask(slots)), Avoids(y, colour, slots.Key));
        }

        foreach (var (colour, x) in Clique.Index())
            solver.AddClause(solver.Trail.Not(Avoids(x, colour)));
        if (_switches.Costs.Length > 64)
            return;

        // Each colour is a switch of its own, which all its clients must be able to use.
        int[] identities = [.. Enumerable.Range(0, colours).Select(_ => solver.NewVariable(_switches.Costs.Length))];
        foreach (var (colour, identity) in identities.Index())
        {
            solver.Order.Include(identity);
            foreach (var earlier in identities[..colour])
                for (var s = 0; s < _switches.Costs.Length; s++)
                    solver.AddClause(new(identity, ~(1UL << s)), new(earlier, ~(1UL << s)));
            foreach (var x in variables.Keys)
                solver.AddClause(Avoids(x, colour), new(identity, Mask(_colours[x]!.Select(value => value.Switch))));
        }

        foreach (var (colour, x) in Clique.Index())
        {
            real.Values.Include(colour);
            foreach (var (a, (s, slot)) in _colours[x]!.Index())
            {
                solver.AddClause(real.Values.IsNot(colour, a), new(identities[colour], 1UL << s));
                solver.AddClause(real.Values.IsNot(colour, a), solver.Trail.Not(Avoids(x, colour, 1UL << slot)));
            }
        }

        foreach (var link in _switches.Links.Where(link => Array.TrueForAll(link.Variables, Clique.Contains)))
            real.Add(
                Array.ConvertAll(link.Variables, Clique.IndexOf),
                new HardTable(link.Table, 0, _switches.Network.Top - 1),
                selector: -1
            );
    }

    private static int Bit(int slot, int otherSlot) => (slot * MostSlots) + otherSlot;

    private static ulong Mask(IEnumerable<int> bits) => bits.Aggregate(0UL, (mask, bit) => mask | (1UL << bit));

    private (int Switch, int Slot)[]? ColoursOf(int x)
    {
        var needs = _switches.Needs[_switches.First[x].._switches.First[x + 1]];
        if (needs.Length == 0 || Array.Exists(needs, switches => switches.Length == 0))
            return null;
        Dictionary<int, int> counts = [];
        return Array.ConvertAll(needs, need => (need[0], Math.Min(MostSlots, counts[need[0]] = counts.GetValueOrDefault(need[0]) + 1) - 1));
    }

    private void AddClashes(TableFunction link, int x, int y)
    {
        ulong shared = 0;
        var (ofX, ofY) = (_colours[x]!, _colours[y]!);
        for (var a = 0; a < ofX.Length; a++)
            for (var b = 0; b < ofY.Length; b++)
                if (ofX[a].Switch == ofY[b].Switch && link.CostOf([a, b]) < _switches.Network.Top)
                    shared |= 1UL << Bit(ofX[a].Slot, ofY[b].Slot);
        for (var slot = 0; slot < _slots[x]; slot++)
        {
            for (var otherSlot = 0; otherSlot < _slots[y]; otherSlot++)
            {
                if (((shared >> Bit(slot, otherSlot)) & 1) != 0)
                    continue;
                _clashes[x][y] = _clashes[x].GetValueOrDefault(y) | (1UL << Bit(slot, otherSlot));
                _clashes[y][x] = _clashes[y].GetValueOrDefault(x) | (1UL << Bit(otherSlot, slot));
            }
        }
    }

    private bool AreApart(int x, int y) => BitOperations.PopCount(_clashes[x].GetValueOrDefault(y)) == _slots[x] * _slots[y];

    private List<int> LargestClique()
    {
        List<int> best = [],
            clique = [];
        var steps = 0;
        void Extend(List<int> candidates)
        {
            if (clique.Count > best.Count)
                best = [.. clique];
            for (var i = 0; clique.Count + candidates.Count - i > best.Count && steps++ < MostCliqueSteps; i++)
            {
                clique.Add(candidates[i]);
                Extend(candidates[(i + 1)..].FindAll(y => AreApart(clique[^1], y)));
                clique.RemoveAt(clique.Count - 1);
            }
        }

        Extend([.. _switches.Clients.Where(x => _slots[x] > 0).OrderByDescending(x => _clashes[x].Count)]);
        return best;
    }
}
