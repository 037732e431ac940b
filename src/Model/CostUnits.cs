using System.Globalization;

namespace MucWcsp;

/// <summary>How the solver's non-negative integer costs map to the numbers in a file.</summary>
public sealed class CostUnits
{
    internal CostUnits(int decimals = 0, long offset = 0, bool maximize = false, bool isEnergy = false)
    {
        (Decimals, Offset, Maximize, IsEnergy) = (decimals, offset, maximize, isEnergy);
        for (var i = 0; i < decimals; i++)
            Scale *= 10;
    }

    /// <summary>The digits that the file's costs have after the decimal point.</summary>
    public int Decimals { get; }

    /// <summary>Whether the file asks for a maximum, so that a lower cost is a higher number in the file.</summary>
    public bool Maximize { get; }

    /// <summary>Whether the file's numbers are energies, −ln p for a probability p.</summary>
    public bool IsEnergy { get; }

    /// <summary>The sum of the functions' offsets: zero, or negative when the file has negative costs.</summary>
    internal long Offset { get; }

    /// <summary>The energy of an allowed assignment by the file's own numbers, before each was rounded to a cost.</summary>
    internal Func<int[], double>? ExactEnergy { get; init; }

    internal decimal Scale { get; } = 1;

    /// <summary>The file's number for a total cost.</summary>
    public decimal ToFileUnits(long cost) => Unscale((decimal)cost + Offset);

    /// <summary>The file's number for a total cost, as text.</summary>
    public string Format(long cost) => ToFileUnits(cost).ToString(CultureInfo.InvariantCulture);

    /// <summary>The upper bound that admits exactly the solutions strictly better than <paramref name="value"/>.</summary>
    public long ToUpperBound(decimal value) => (long)Math.Clamp(Math.Ceiling(ToCost(value)), 0, Cost.Forbidden);

    /// <summary>The highest cost that is at least as good as <paramref name="value"/>; −1 when no cost is.</summary>
    public long ToTarget(decimal value) => (long)Math.Clamp(Math.Floor(ToCost(value)), -1, Cost.Forbidden);

    /// <summary>Puts the sign and the decimal point back into an amount that holds no offset.</summary>
    internal decimal Unscale(decimal amount) => (Maximize ? 0 - amount : amount) * new decimal(1, 0, 0, false, (byte)Decimals);

    private decimal ToCost(decimal value)
    {
        var beyondAnyCost = 1e20m / Scale;
        return (Math.Clamp(Maximize ? -value : value, -beyondAnyCost, beyondAnyCost) * Scale) - Offset;
    }
}
