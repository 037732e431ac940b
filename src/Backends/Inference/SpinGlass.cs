using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// A Boolean network of pairs as spins of ±1: the cost is a constant plus a coupling times the product of each two spins. It bounds the
/// cost by the semidefinite relaxation, in which a spin is a unit vector. The vectors come from the mixing method (Wang and Kolter, 2019),
/// in single precision, and only propose a bound; a Cholesky factorisation with a margin for all rounding proves it (Rump, 2006).
/// </summary>
internal sealed class SpinGlass(int count)
{
    /// <summary>Couplings are quarters of sums of costs. Up to this total they and all their sums are exact in double precision.</summary>
    public const double LargestTotal = 1L << 48;

    // Stepping past the best direction converges several times as fast.
    private const float Overshoot = 0.6f;

    private readonly double[] _couplings = new double[count * count];
    private readonly float[] _roughCouplings = new float[count * count];
    private readonly Spin[] _vectors = new Spin[count];
    private readonly double[] _pulls = new double[count];

    public int Count => _vectors.Length;

    public double Constant { get; set; }

    public double this[int i, int j]
    {
        get => _couplings[(i * Count) + j];
        set
        {
            _couplings[(i * Count) + j] = _couplings[(j * Count) + i] = value;
            _roughCouplings[(i * Count) + j] = _roughCouplings[(j * Count) + i] = (float)value;
        }
    }

    public void Scatter(Random random)
    {
        float[] Draw() => [.. Enumerable.Range(0, Vector256<float>.Count).Select(_ => random.NextSingle() - 0.5f)];
        foreach (ref var vector in _vectors.AsSpan())
            vector = new Spin(Vector256.Create(Draw()), Vector256.Create(Draw())).Unit();
    }

    /// <summary>The cosine between two spins' vectors.</summary>
    public float Agreement(int i, int j) => _vectors[i].Dot(_vectors[j]);

    /// <summary>
    /// Becomes the parent with spin j tied to spin i by a sign. The parent's last spin takes the place of j, which must be above i.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Merge(SpinGlass parent, int i, int j, int sign)
    {
        Constant = parent.Constant + (sign * parent[i, j]);
        for (var row = 0; row < Count; row++)
        {
            parent.Row(parent._couplings, row)[..Count].CopyTo(Row(_couplings, row));
            parent.Row(parent._roughCouplings, row)[..Count].CopyTo(Row(_roughCouplings, row));
            _vectors[row] = parent._vectors[row == j ? Count : row];
        }

        for (var k = 0; k < Count && j < Count; k++)
            this[j, k] = k == j ? 0 : parent[Count, k];
        for (var k = 0; k < Count; k++)
            this[i, k] = k == i ? 0 : parent[i, k == j ? Count : k] + (sign * parent[j, k == j ? Count : k]);
    }

    /// <summary>
    /// Turns each vector against the pull of the others. Returns an estimate of the relaxation's cost, which falls towards it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Mix()
    {
        var vectors = _vectors.AsSpan(0, Count);
        double total = 0;
        for (var i = 0; i < vectors.Length; i++)
        {
            var row = Row(_roughCouplings, i);
            Spin even = default,
                odd = vectors.Length % 2 == 0 ? default : default(Spin).Plus(row[^1], vectors[^1]);
            for (var j = 1; j < vectors.Length; j += 2)
                (even, odd) = (even.Plus(row[j - 1], vectors[j - 1]), odd.Plus(row[j], vectors[j]));
            var pull = even.Plus(1, odd);
            var length = MathF.Sqrt(pull.Dot(pull));
            total += _pulls[i] = length;
            if (length > 0)
                vectors[i] = default(Spin).Plus(-Overshoot, vectors[i]).Plus(-(1 + Overshoot) / length, pull).Unit();
        }

        return Constant - (total / 2);
    }

    /// <summary>
    /// Whether every choice of spins provably costs more than <paramref name="cost"/>. If the couplings plus a diagonal are positive
    /// semidefinite, no choice costs less than the constant minus half that diagonal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Exceeds(double cost, double[] scratch)
    {
        const double Margin = 1.0 / (1L << 40);
        double trace = 0;
        for (var i = 0; i < Count; i++)
            trace += _pulls[i];
        var room = (2 * (Constant - cost)) - trace;

        // The margin is far above the rounding of these sums and of the factorisation, about 2^-52 of the trace for each spin.
        var shift = (room / Count) - (Margin * (trace + Math.Abs(room) + Math.Abs(Constant) + Math.Abs(cost) + 1));
        for (var i = 0; i < Count; i++)
        {
            var row = scratch.AsSpan(i * Count, i + 1);
            for (var j = 0; j < i; j++)
                row[j] = (_couplings[(i * Count) + j] - Dot(row[..j], scratch.AsSpan(j * Count, j))) / scratch[(j * Count) + j];
            var pivot = _pulls[i] + shift - Dot(row[..i], row[..i]);
            if (!(pivot > 0))
                return false;
            row[i] = Math.Sqrt(pivot);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (sums, k) = (Vector<double>.Zero, 0);
        for (; k + Vector<double>.Count <= a.Length; k += Vector<double>.Count)
            sums += new Vector<double>(a[k..]) * new Vector<double>(b[k..]);
        var sum = Vector.Sum(sums);
        for (; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> Row<T>(T[] matrix, int row) => matrix.AsSpan(row * Count, Count);

    /// <summary>Sixteen dimensions are enough for the relaxation's optimum on up to about 130 spins.</summary>
    private readonly struct Spin(Vector256<float> low, Vector256<float> high)
    {
        private readonly Vector256<float> _low = low;
        private readonly Vector256<float> _high = high;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Spin Plus(float times, in Spin other) =>
            new(
                Vector256.MultiplyAddEstimate(Vector256.Create(times), other._low, _low),
                Vector256.MultiplyAddEstimate(Vector256.Create(times), other._high, _high)
            );

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public float Dot(in Spin other) => Vector256.Sum((_low * other._low) + (_high * other._high));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Spin Unit() => default(Spin).Plus(1 / MathF.Sqrt(Dot(this)), this);
    }
}
