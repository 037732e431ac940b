using System.Numerics;
using static MucWcsp.Proofs.StepException;

namespace MucWcsp.Proofs;

/// <summary>A network as it is handed to a block of steps. No cost is negative, and a cost of the top or more forbids.</summary>
internal sealed record Problem(int[] Sizes, long[]?[] Unary, Function[] Functions, long Constant, long Top);

/// <summary>
/// The network that a block's steps work on. An assignment of live values costs the constant, plus a unary cost for each variable, plus
/// the cost of each function that is not gone. Only the constant can be negative. All numbers lie in one array of cells, so that a
/// branch can be undone. The project is compiled with overflow checks, so every sum is exact or fails the proof.
/// </summary>
internal sealed class Costs<T>
    where T : struct, IBinaryInteger<T>
{
    private readonly List<int> _unaryAt = [];
    private readonly List<(int Cell, T Before)> _changes = [];
    private T[] _cells = new T[16];
    private int _used = 1;

    public Costs(Problem problem, T infinity)
    {
        Top = Ceiling = LowestCeiling = T.CreateChecked(problem.Top);
        (Infinity, Constant) = (infinity, T.CreateChecked(Math.Min(problem.Constant, problem.Top)));
        foreach (var size in problem.Sizes)
            AddVariable(size);
        foreach (var (x, costs) in problem.Unary.Index())
            for (var a = 0; a < costs?.Length; a++)
                AddUnary(x, a, T.CreateChecked(Math.Min(costs[a], problem.Top)));
        Array.ForEach(problem.Functions, AddFunction);
    }

    public Domains Domains { get; } = new();

    public List<Function> Functions { get; } = [];

    public List<List<(Function Function, int Position)>> FunctionsOn { get; } = [];

    /// <summary>Stands for every entry that reaches the top.</summary>
    public T Infinity { get; }

    public T Top { get; }

    /// <summary>Steps may rule out whatever costs this much, so the block proves no more than the lowest ceiling.</summary>
    public T Ceiling { get; private set; }

    public T LowestCeiling { get; private set; }

    public bool IsBranching { get; set; }

    public T Constant
    {
        get => this[0];
        set => this[0] = value;
    }

    public T Bound => Domains.IsWipedOut ? Infinity : Constant;

    public (int Changes, int Removals) Mark => (_changes.Count, Domains.Removals.Count);

    public T this[int cell]
    {
        get => _cells[cell];
        set
        {
            if (IsBranching)
                _changes.Add((cell, _cells[cell]));
            _cells[cell] = value;
        }
    }

    public void Undo((int Changes, int Removals) mark)
    {
        for (var i = _changes.Count - 1; i >= mark.Changes; i--)
            _cells[_changes[i].Cell] = _changes[i].Before;
        _changes.RemoveRange(mark.Changes, _changes.Count - mark.Changes);
        Domains.Undo(mark.Removals);
    }

    public int AddVariable(int size)
    {
        _unaryAt.Add(Allocate(size));
        FunctionsOn.Add([]);
        return Domains.Add(size);
    }

    public void AddFunction(Function function)
    {
        function.GivenAt = Array.ConvertAll(function.Scope, x => Allocate(Domains.Sizes[x]));
        (function.PaidAt, function.GoneAt) = (Allocate(1), Allocate(1));
        Functions.Add(function);
        for (var i = 0; i < function.Scope.Length; i++)
        {
            var others = FunctionsOn[function.Scope[i]];
            Require(others.Count == 0 || others[^1].Function != function, "a variable is named twice");
            others.Add((function, i));
        }
    }

    public bool IsGone(Function function) => this[function.GoneAt] != T.Zero;

    public Function Present(int number)
    {
        Require(!IsGone(Functions[number]), "the function is gone");
        return Functions[number];
    }

    /// <summary>No function is negative, so leaving one out raises no cost.</summary>
    public Function Drop(Function function)
    {
        this[function.GoneAt] = T.One;
        return function;
    }

    public T Entry(long cost) => T.CreateChecked(cost) is var entry && entry < Top ? entry : Infinity;

    /// <summary>What a table costs when each variable takes its value in <paramref name="values"/>.</summary>
    public T CostOf(Function function, int[] values)
    {
        var (scope, table, given, row) = (function.Scope, function.Table!, this[function.PaidAt], 0);
        for (var i = 0; i < scope.Length; i++)
        {
            given += this[function.GivenAt[i] + values[scope[i]]];
            row = table.IsDense ? (row * table.Sizes[i]) + values[scope[i]] : 0;
        }

        return Entry(table.IsDense ? table.Costs[row] : Listed(function, values)) - given;
    }

    public T Unary(int x, int a) => this[_unaryAt[x] + a];

    public void AddUnary(int x, int a, T amount) => this[_unaryAt[x] + a] += amount;

    /// <summary>Moves an amount from a function to one value. The caller sees to it that neither stays negative.</summary>
    public void Give(Function function, int position, int a, T amount)
    {
        function.IsMoved = true;
        this[function.GivenAt[position] + a] += amount;
        AddUnary(function.Scope[position], a, amount);
    }

    public void SetCeiling(T ceiling) => (Ceiling, LowestCeiling) = (ceiling, T.Min(LowestCeiling, ceiling));

    /// <summary>Zero for an empty domain.</summary>
    public T LeastUnary(int x)
    {
        var least = Domains.Count(x) == 0 ? T.Zero : Infinity;
        foreach (var a in Domains.Live(x))
            least = T.Min(least, Unary(x, a));
        return least;
    }

    public void MoveLeastToConstant(int x)
    {
        if (LeastUnary(x) is var least && least == T.Zero)
            return;
        foreach (var a in Domains.Live(x))
            AddUnary(x, a, -least);
        Constant += least;
    }

    /// <summary>Removes the values whose unary costs reach <paramref name="room"/>.</summary>
    public void Prune(int x, T room)
    {
        foreach (var a in Domains.Live(x))
            if (Unary(x, a) >= room)
                Domains.Remove(x, a);
    }

    private static long Listed(Function function, int[] values) => function.Table!.CostOf(Array.ConvertAll(function.Scope, x => values[x]));

    private int Allocate(int count)
    {
        if ((_used += count) > _cells.Length)
            Array.Resize(ref _cells, _used + (_used / 2));
        return _used - count;
    }
}
