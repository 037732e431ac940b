using System.Numerics;

namespace MucWcsp.Backends;

/// <summary>The sequence 1, 1, 2, 1, 1, 2, 4, …, which gives runs of every length the same total time (Luby and others, 1993).</summary>
internal static class Luby
{
    public static long At(uint i) => BitOperations.IsPow2(i + 1) ? (i + 1) / 2 : At(i + 1 - (1u << BitOperations.Log2(i)));
}
