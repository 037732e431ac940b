using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace MucWcsp.Tables;

/// <summary>
/// Ties saved work to what it was done on. Unlike a <see cref="Fingerprint"/> it is quick on huge tables, and takes any numbers.
/// Checkpoints and proofs hold digests, so the arithmetic must never change.
/// </summary>
internal sealed class Digest : IDisposable
{
    private const ulong Prime = (1UL << 61) - 1;

    private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly Dictionary<CostTable, long> _tables = [];

    public static string Of(Action<Digest> add)
    {
        using var digest = new Digest();
        add(digest);
        return Convert.ToHexStringLower(digest._hash.GetHashAndReset());
    }

    public static string Of(TableNetwork network) => Of(digest => digest.Add(network));

    public void Add(params ReadOnlySpan<long> numbers)
    {
        _hash.AppendData(BitConverter.GetBytes(numbers.Length));
        _hash.AppendData(MemoryMarshal.AsBytes(numbers));
    }

    public void Add(int[] numbers) => Add(Array.ConvertAll(numbers, number => (long)number));

    public void Add(TableFunction function)
    {
        if (!_tables.TryGetValue(function.Table, out var value))
            _tables[function.Table] = value = ValueOf(function.Table);
        Add([value, .. function.Variables]);
    }

    public void Add(TableNetwork network)
    {
        if (network.Globals.Length > network.Linears.Length)
            throw new InvalidOperationException("a digest knows no global functions but linear ones");
        Add(network.Top, network.Functions.Length, network.Linears.Length);
        Add(network.Sizes);
        Array.ForEach(network.Functions, Add);
        foreach (var linear in network.Linears)
        {
            Add([linear.Capacity, .. linear.Variables]);
            Array.ForEach(linear.Uses, uses => Add(uses));
        }
    }

    public void Dispose() => _hash.Dispose();

    /// <summary>
    /// The table as a polynomial with a term for each tuple, at a fixed random point. The terms of all tuples add up to a product of sums,
    /// so a sparse table need not be expanded to give the same value as a dense one.
    /// </summary>
    private static long ValueOf(CostTable table)
    {
        static ulong Times(ulong a, ulong b)
        {
            var high = Math.BigMul(a, b, out var low);
            return (((high << 3) | (low >> 61)) + (low & Prime)) % Prime;
        }

        static ulong Point(int position, int value) => Scramble(~(((long)position << 32) + value));
        var usual = table.HasDefault ? Scramble(table.Default) : 0;
        var (sum, tuple) = (usual, new int[table.Arity]);
        for (var i = 0; i < tuple.Length && table.HasDefault; i++)
        {
            ulong all = 0;
            for (var a = 0; a < table.Sizes[i]; a++)
                all = (all + Point(i, a)) % Prime;
            sum = Times(sum, all);
        }

        for (var row = 0; row < table.Costs.Length; row++)
        {
            table.CopyRow(row, tuple);
            var term = (Scramble(table.Costs[row]) + Prime - usual) % Prime;
            for (var i = 0; i < tuple.Length; i++)
                term = Times(term, Point(i, tuple[i]));
            sum = (sum + term) % Prime;
        }

        return (long)sum;
    }

    /// <summary>SplitMix64's mixing function.</summary>
    private static ulong Scramble(long number)
    {
        var bits = (ulong)number + 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return (bits ^ (bits >> 31)) % Prime;
    }
}
