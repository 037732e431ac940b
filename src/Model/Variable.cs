using System.Globalization;

namespace MucWcsp;

/// <summary>A variable whose values are the indexes 0 to <see cref="DomainSize"/> − 1.</summary>
public sealed class Variable
{
    private readonly string? _name;
    private readonly int _number;

    internal Variable(int index, string? name, int domainSize, string[]? valueNames, bool isInterval, int firstNumber = 0) =>
        (Index, _name, _number, DomainSize, ValueNames, IsInterval) = (
            index,
            name,
            firstNumber + index,
            domainSize,
            valueNames,
            isInterval
        );

    /// <summary>The variable's position in the network and in every assignment.</summary>
    public int Index { get; }

    /// <summary>The given name, or else <c>x</c> and the number that the file knows it by.</summary>
    public string Name => _name ?? string.Create(CultureInfo.InvariantCulture, $"x{_number}");

    /// <summary>The number of values.</summary>
    public int DomainSize { get; }

    internal bool HasName => _name is not null;

    internal string[]? ValueNames { get; }

    internal bool IsInterval { get; }

    /// <summary>The given name of a value, or else its index.</summary>
    public string ValueName(int value) => ValueNames?[value] ?? value.ToString(CultureInfo.InvariantCulture);
}
