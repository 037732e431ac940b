using System.Runtime.CompilerServices;
using MucWcsp.Keywords;
using MucWcsp.Tables;
using MucWcsp.Text;

namespace MucWcsp.Wcsp;

/// <summary>Reads a .wcsp file in one pass. <paramref name="depth"/> counts the networks around this one.</summary>
internal sealed class WcspReader(Tokenizer tokens, int depth = 0) : IArgumentSource
{
    private const int ScratchTuples = 1 << 16;

    private readonly List<SharedTable> _shared = [];
    private readonly TablePool _pool = new();
    private long[] _scratch = [];
    private long _top;
    private long _argumentLine;

    public bool HasMore => !tokens.AtEnd && tokens.Line == _argumentLine;

    public Network Read()
    {
        var builder = new NetworkBuilder(tokens.Word("the problem's name"));
        var variables = (int)tokens.Integer("the number of variables", 0, Limits.Variables);
        var largest = tokens.Integer("the largest domain size", 0, long.MaxValue);
        var functions = tokens.Integer("the number of cost functions", 0, Limits.Functions);
        _top = tokens.Integer("the upper bound", 0, long.MaxValue);
        var declared = new Declarations(builder, Error);
        for (var x = 0; x < variables; x++)
        {
            var size = tokens.Integer("a domain size", -long.MaxValue, long.MaxValue);
            declared.AddVariable(null, size);
            if (size > largest)
                tokens.Warn($"the domain size {size} is above the header's largest, {largest}");
        }

        for (var f = 0; f < functions; f++)
        {
            if (tokens.AtEnd)
                throw tokens.Error($"expected {functions} cost functions as the header says, found the end of the file after {f}");
            builder.Add(ReadFunction(declared));
        }

        if (depth == 0)
            tokens.ExpectEnd($"the header's {functions} cost functions");
        return builder.Build(_top);
    }

    public string Word(string what) => OnLine(tokens.Word(what));

    public string Number(string what) => OnLine(tokens.Number(what));

    public long Cost(string what, bool signed) =>
        OnLine(tokens.TryQuickInteger(long.MaxValue, out var cost) ? Capped(cost) : ParseCost(what, tokens.Number(what)));

    public bool Forbids(long cost) => cost >= _top;

    public Network Network() =>
        depth < Limits.Nesting
            ? new WcspReader(tokens, depth + 1).Read()
            : throw Error($"networks are nested deeper than the limit of {Limits.Nesting}");

    public void Warn(string message) => tokens.Warn(message);

    public InputException Error(string cause) => tokens.Error(cause);

    private T OnLine<T>(T argument)
    {
        _argumentLine = tokens.Line;
        return argument;
    }

    private long Capped(long cost) => MucWcsp.Cost.Cap(cost, _top);

    private long ParseCost(string what, string token) =>
        token == "UB" ? MucWcsp.Cost.Forbidden
        : Tokenizer.TryInteger(token, 0, long.MaxValue, out var cost) ? Capped(cost)
        : throw tokens.Unexpected($"{what} (a whole number, not negative, that fits 64 bits)", token);

    private CostFunction ReadFunction(Declarations declared)
    {
        var count = declared.Variables.Count;
        var arity = tokens.Integer("an arity", -count, count);
        var line = tokens.Line;
        List<int> variables = [];
        while (variables.Count < Math.Abs(arity))
            variables.Add((int)tokens.Integer("a variable index", 0, count - 1));
        var scope = declared.Scope(variables);
        var token = tokens.Number("a default cost");
        if (token == "-1")
            return arity < 0 ? throw Error("a function given by a keyword cannot be shared") : KeywordReader.Read(this, declared, scope);

        var defaultCost = ParseCost("a default cost", token);
        var sizes = declared.Sizes(scope);
        var rows = tokens.Integer(
            "a number of tuples within the limit, or minus the number of a shared table",
            -Limits.Functions,
            Limits.TableSize
        );
        if (rows >= 0 && arity >= 0)
            return new TableFunction(scope, ReadTable(sizes, defaultCost, (int)rows, line, keepsRows: false));
        var shared =
            rows < 0
                ? Shared((int)-rows, sizes)
                : new SharedTable(ReadTable(sizes, defaultCost, (int)rows, line, keepsRows: sizes.Length > SharedTable.LargestWhole));
        if (arity < 0)
            _shared.Add(shared);
        return new TableFunction(scope, shared.With(defaultCost));
    }

    private SharedTable Shared(int number, int[] sizes)
    {
        if (number > _shared.Count)
            throw Error($"expected one of the {_shared.Count} shared tables defined so far, found shared table {number}");
        var table = _shared[number - 1];
        return table.Sizes.AsSpan().SequenceEqual(sizes)
            ? table
            : throw Error(
                $"expected the domain sizes of shared table {number} ({string.Join(' ', table.Sizes)}), found ({string.Join(' ', sizes)})"
            );
    }

    private CostTable ReadTable(int[] sizes, long defaultCost, int rows, long line, bool keepsRows)
    {
        var count = CostTable.Product(sizes);
        var isSmall = !keepsRows && count <= ScratchTuples && TableBuilder.FitsDense(count, rows);
        if (isSmall && _scratch.Length < count)
            _scratch = new long[count];
        var (table, repeats) = isSmall
            ? ReadSmall(sizes, defaultCost, rows, _scratch.AsSpan(0, (int)count))
            : ReadAny(sizes, defaultCost, rows, keepsRows);
        if (repeats > 0)
            tokens.Warn($"this function lists a tuple twice ({repeats} in all); the last cost counts", line);
        return table;
    }

    /// <summary>Nearly all the bytes of a large file pass through here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (CostTable, int) ReadSmall(int[] sizes, long defaultCost, int rows, Span<long> costs)
    {
        Span<ulong> isListed = stackalloc ulong[(costs.Length / 64) + 1];
        foreach (ref var cost in costs)
            cost = defaultCost;
        var repeats = 0;
        for (var row = 0; row < rows; row++)
        {
            var index = 0;
            foreach (var size in sizes)
                index = (index * size) + (tokens.TryQuickInteger(size - 1, out var value) ? (int)value : Value(size));
            repeats += (int)(isListed[index >> 6] >> index) & 1;
            isListed[index >> 6] |= 1UL << index;
            costs[index] = tokens.TryQuickInteger(_top - 1, out var cost) ? cost : Cost("a tuple's cost", signed: false);
        }

        return (_pool.Share(sizes, costs), repeats);
    }

    private (CostTable, int) ReadAny(int[] sizes, long defaultCost, int rows, bool keepsRows)
    {
        var builder = new TableBuilder(sizes, defaultCost);
        var tuple = new int[sizes.Length];
        for (var row = 0; row < rows; row++)
        {
            for (var i = 0; i < sizes.Length; i++)
                tuple[i] = Value(sizes[i]);
            builder.Add(tuple, Cost("a tuple's cost", signed: false));
        }

        return (LongStep.Run<CostTable>(rows, keepsRows ? builder.BuildSparse : builder.Build, tokens.Stop), builder.Repeats);
    }

    private int Value(int size) => (int)tokens.Integer("a value index", 0, size - 1);
}
