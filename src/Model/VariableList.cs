using System.Collections;

namespace MucWcsp;

/// <summary>Variables in order. A short file can declare millions, so a plain one becomes an object only when it is asked for.</summary>
internal sealed class VariableList : IReadOnlyList<Variable>
{
    private readonly List<int> _sizes = [];
    private readonly List<Variable?> _made = [];

    public int Count => _sizes.Count;

    /// <summary>Whether any variable or value has a name.</summary>
    public bool HasNames { get; private set; }

    public Variable this[int index] => _made[index] ??= new(index, null, _sizes[index], null, isInterval: false);

    public int SizeOf(int index) => _sizes[index];

    public int[] Sizes() => [.. _sizes];

    public void Add(string? name, int size, string[]? valueNames, bool isInterval)
    {
        var isNamed = name is not null || valueNames is not null;
        _made.Add(isNamed || isInterval ? new Variable(Count, name, size, valueNames, isInterval) : null);
        _sizes.Add(size);
        HasNames |= isNamed;
    }

    public VariableList Copy()
    {
        var copy = new VariableList { HasNames = HasNames };
        copy._sizes.AddRange(_sizes);
        copy._made.AddRange(_made);
        return copy;
    }

    public IEnumerator<Variable> GetEnumerator() => Enumerable.Range(0, Count).Select(x => this[x]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
