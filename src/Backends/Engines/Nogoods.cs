using MucWcsp.Backends.Screen;

namespace MucWcsp.Backends;

/// <summary>
/// Short clauses over a part's own variables that every solution better than the best one satisfies. Core-guided search finds them: its
/// cores, its learned clauses, and the values that its reformulated costs rule out. Other engines take them in, on any thread.
/// </summary>
internal sealed class Nogoods
{
    public const int LongestClause = 4;
    private const int MostClauses = 20_000;

    private readonly List<Literal[]> _clauses = [];
    private readonly Lock _lock = new();

    /// <summary>The clauses of one literal, as values to remove.</summary>
    public (int Variable, int Value)[] Removals { get; private set; } = [];

    public Literal[][] Clauses
    {
        get
        {
            lock (_lock)
                return [.. _clauses];
        }
    }

    public void Add(Literal[] clause)
    {
        lock (_lock)
            if (_clauses.Count < MostClauses)
                _clauses.Add(clause);
    }

    public void Remove(IEnumerable<(int Variable, int Value)> values)
    {
        lock (_lock)
            Removals = [.. Removals.Union(values)];
    }
}
