using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.LocalSearch;

/// <summary>The chance of annealing, from one cheap random step: which move to try, and how much it may lose at temperature one.</summary>
internal struct Metropolis(int bits)
{
    private readonly float[] _losses = [.. Enumerable.Range(0, 1 << bits).Select(i => -MathF.Log((i + 0.5f) / (1 << bits)))];
    private readonly int _shift = 32 - bits;
    private ulong _state;

    /// <summary>The loss that goes with the last draw.</summary>
    public readonly float Loss => _losses[(uint)_state >> _shift];

    public void Reseed(Random random) => _state = (ulong)random.NextInt64();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(int count)
    {
        _state = (_state * 6364136223846793005) + 1442695040888963407;
        return (int)(((_state >> 32) * (ulong)count) >> 32);
    }
}
