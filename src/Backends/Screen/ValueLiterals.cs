namespace MucWcsp.Backends.Screen;

/// <summary>
/// A network's variables in the learning solver. One with more than 64 values becomes several pieces, each with some of the values and one
/// more for "elsewhere"; exactly one piece is not elsewhere.
/// </summary>
internal sealed class ValueLiterals
{
    private const int Word = 64;
    private const int ValuesPerPiece = Word - 1;

    private readonly LearningSolver _solver;
    private readonly int[] _sizes;
    private readonly int[] _first;

    public ValueLiterals(LearningSolver solver, int[] sizes)
    {
        (_solver, _sizes, _first) = (solver, sizes, new int[sizes.Length + 1]);
        AtMostOnes? exclusions = null;
        for (var x = 0; x < sizes.Length; x++)
        {
            _first[x + 1] = _first[x] + (IsWhole(x) ? 1 : (sizes[x] + ValuesPerPiece - 1) / ValuesPerPiece);
            for (var piece = 0; piece < _first[x + 1] - _first[x]; piece++)
                solver.Log?.Meanings.AddPiece(x, piece * ValuesPerPiece, IsWhole(x) ? sizes[x] : SizeOf(x, piece));
            if (IsWhole(x))
            {
                solver.NewVariable(sizes[x]);
                continue;
            }

            var here = new Literal[_first[x + 1] - _first[x]];
            for (var piece = 0; piece < here.Length; piece++)
                here[piece] = new(solver.NewVariable(SizeOf(x, piece) + 1), (1UL << SizeOf(x, piece)) - 1);
            solver.AddClause(here);
            (exclusions ??= new(solver)).Add(here);
        }
    }

    /// <summary>The solver's variables below this number stand for the network's.</summary>
    public int Count => _first[^1];

    public bool IsWhole(int x) => _sizes[x] <= Word;

    /// <summary>The solver's variable for one that is whole.</summary>
    public int VariableOf(int x) => _first[x];

    public Literal Is(int x, int a) =>
        IsWhole(x) ? new(_first[x], 1UL << a) : new(_first[x] + (a / ValuesPerPiece), 1UL << (a % ValuesPerPiece));

    public Literal IsNot(int x, int a) => _solver.Trail.Not(Is(x, a));

    /// <summary>Adds a value to a disjunction. Values in rising order take one literal for each piece.</summary>
    public void Allow(List<Literal> literals, int x, int a)
    {
        var literal = Is(x, a);
        if (literals.Count > 0 && literals[^1].Variable == literal.Variable)
            literals[^1] = literal with { Values = literal.Values | literals[^1].Values };
        else
            literals.Add(literal);
    }

    /// <summary>A number for each value, as one for each value of each piece. Elsewhere gets zero.</summary>
    public IEnumerable<(int Variable, long[] Numbers)> Spread(int x, long[] numbers) =>
        IsWhole(x)
            ? [(_first[x], numbers)]
            : numbers.Chunk(ValuesPerPiece).Select((some, piece) => (_first[x] + piece, (long[])[.. some, 0]));

    /// <summary>From now on a solution needs a value for x.</summary>
    public void Include(int x)
    {
        for (var variable = _first[x]; variable < _first[x + 1]; variable++)
            _solver.Order.Include(variable);
    }

    public void Prefer(int x, int a)
    {
        for (var piece = 0; piece < _first[x + 1] - _first[x]; piece++)
            _solver.Order.Prefer(_first[x] + piece, IsWhole(x) ? a : a / ValuesPerPiece == piece ? a % ValuesPerPiece : SizeOf(x, piece));
    }

    public int ValueOf(int x)
    {
        for (var piece = 0; ; piece++)
            if (_solver.Trail.ValueOf(_first[x] + piece) is var a && (IsWhole(x) || a < SizeOf(x, piece)))
                return (piece * ValuesPerPiece) + a;
    }

    private int SizeOf(int x, int piece) => Math.Min(ValuesPerPiece, _sizes[x] - (piece * ValuesPerPiece));
}
