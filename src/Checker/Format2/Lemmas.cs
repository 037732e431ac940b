using System.Numerics;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>The steps that add clauses, which every assignment below the ceiling satisfies.</summary>
internal sealed class Lemmas<T>(Costs<T> costs, StepReader reader)
    where T : struct, IBinaryInteger<T>
{
    private const int FewestToPurge = 10_000;

    private readonly Domains _domains = costs.Domains;
    private readonly UnitPropagation<T> _propagation = new(costs);
    private readonly Minima<T> _minima = new(costs);
    private readonly Dictionary<long, Disjunction> _derived = [];
    private readonly HashSet<int> _changed = [];
    private long _numbered;
    private long _forgotten;
    private int _settled;

    private bool IsRefuted => costs.Bound >= costs.LowestCeiling;

    /// <summary>
    /// Propagates with nothing assumed, and moves the least costs of the variables that have lost values to the constant.
    /// </summary>
    public void Settle()
    {
        if (!IsRefuted && !_propagation.Run())
            costs.Constant = costs.Infinity;
        while (_settled < _domains.Removals.Count)
            costs.MoveLeastToConstant(_domains.Removals[_settled++].Variable);
    }

    /// <summary>A clause whose negation meets a conflict by propagation.</summary>
    public void Derive() => Add(_derived[_numbered++] = new(ReadAtoms()), MeetsConflict, "the clause does not follow by propagation");

    public void Forget()
    {
        Require(_derived.Remove(reader.Natural(), out var clause), "there is no such clause");
        clause.Atoms = [];
        if (++_forgotten % Math.Max(FewestToPurge, _domains.Sizes.Count) == 0)
            _propagation.Purge();
    }

    /// <summary>Adds a Boolean that is true if a table's entry reaches a threshold, and costs that threshold less the one before.</summary>
    public void AddLayer()
    {
        var (table, threshold) = (Table(), reader.Natural());
        var (below, before) = table.Layers.LastOrDefault((-1, 0));
        Require(threshold > before && T.CreateChecked(threshold) <= costs.Top, "the threshold is not between the last one and the top");
        var layer = costs.AddVariable(2);
        costs.Drop(table).Layers.Add((layer, threshold));
        costs.AddUnary(layer, 1, T.CreateChecked(threshold - before));
        if (below >= 0)
            Add(new([new(layer, 0, 1), new(below, 0, 2)]), () => true, "");
    }

    /// <summary>
    /// A clause under whose negation a table forbids every tuple; or reaches a layer, whose Boolean then joins the clause.
    /// </summary>
    public void DeriveFromTable()
    {
        var table = Table();
        var (layer, atoms) = (reader.Index(table.Layers.Count + 1) - 1, ReadAtoms());
        var (boolean, threshold) = layer < 0 ? (-1, long.CreateChecked(costs.Top)) : table.Layers[layer];
        Require(!atoms.Any(atom => atom.Variable == boolean), "a variable is named twice");
        Add(
            new(layer < 0 ? atoms : [.. atoms, new(boolean, 0, 2)]),
            () => _minima.OfTable(table) >= T.CreateChecked(threshold),
            "the table has a cheaper tuple outside the clause"
        );
    }

    /// <summary>A table whose entries are still its costs, or whose layers have taken them over.</summary>
    private Function Table()
    {
        var table = costs.Functions[reader.Index(costs.Functions.Count)];
        Require(table is { Table: not null, IsMoved: false }, "the function is no table, or its costs have moved");
        Require(table.Layers.Count > 0 || !costs.IsGone(table), "the function is gone");
        return table;
    }

    private Atom[] ReadAtoms()
    {
        List<Atom> atoms = [];
        for (var count = reader.Natural(); count > 0; count--)
        {
            var x = reader.Index(_domains.Sizes.Count);
            Require(atoms.Count == 0 || x > atoms[^1].Variable, "the variables of a clause must rise");
            for (var word = 0; word < _domains.Words(x); word++)
                atoms.Add(new(x, word, reader.Word()));
        }

        return [.. atoms];
    }

    private void Add(Disjunction clause, Func<bool> refutesNegation, string otherwise)
    {
        Settle();
        if (IsRefuted)
        {
            // The clause is not added, so a later move must not make it needed again.
            costs.Constant = costs.Infinity;
            return;
        }

        foreach (var (x, word, values) in clause.Atoms)
            _domains.Keep(x, word, ~values);
        Require(_domains.IsWipedOut || refutesNegation(), otherwise);
        _propagation.Undo(_settled);
        _propagation.Add(clause);
        Settle();
    }

    /// <summary>The costs propagate too: a value goes if it would bring the least total to the ceiling.</summary>
    private bool MeetsConflict()
    {
        while (_propagation.Run())
        {
            var (room, removals) = (costs.LowestCeiling - costs.Constant, _domains.Removals.Count);
            _changed.Clear();
            for (var i = _settled; i < removals; i++)
                room -= _changed.Add(_domains.Removals[i].Variable) ? costs.LeastUnary(_domains.Removals[i].Variable) : T.Zero;
            for (var x = 0; x < _domains.Sizes.Count && room > T.Zero; x++)
                if (_domains.Count(x) > 1)
                    costs.Prune(x, room + (_changed.Contains(x) ? costs.LeastUnary(x) : T.Zero));
            if (room <= T.Zero || _domains.Removals.Count == removals)
                return room <= T.Zero;
        }

        return true;
    }
}
