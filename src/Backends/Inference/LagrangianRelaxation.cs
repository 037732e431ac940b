using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Inference;

internal enum Setting : byte
{
    Free,
    On,
    Off,
}

/// <summary>
/// A bound for choosing which switches are on. Each client bids a price for being served, and a switch pays off if the bids beat its cost.
/// Any prices give a bound, so floating point only steers them: prices and bounds are integers, <paramref name="scale"/> times the costs.
/// </summary>
internal abstract class LagrangianRelaxation(int switches, int clients, long scale, long top)
{
    protected const long FinestScale = 1 << 12;

    // Steps follow a running mean of the subgradients, as in the volume algorithm (Barahona and Anbil, 2000).
    private const double Inertia = 0.9;
    private const double FirstStep = 0.3;
    private const double Growth = 1.1;
    private const double Shrinkage = 0.9;
    private const double ShortestStep = 0.002;

    private readonly long[] _trial = new long[clients];

    public int Switches => switches;

    public int Clients => clients;

    public long Ticks { get; protected set; }

    protected long Scale => scale;

    protected long ScaledTop { get; } = scale * top;

    /// <summary>The most that each client may bid.</summary>
    protected long[] Ceilings { get; } = new long[clients];

    /// <summary>What each free switch costs when on, less the bids for it.</summary>
    protected long[] Margins { get; } = new long[switches];

    protected double[] Direction { get; } = new double[clients];

    /// <summary>How much each free switch was on in the last steps, from 0 to 1.</summary>
    protected double[] Usage { get; } = new double[switches];

    /// <summary>
    /// Improves the prices, and returns their bound. A free switch whose other setting would reach <paramref name="ceiling"/> is set.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Tighten(Setting[] settings, long[] prices, long ceiling, int steps, CancellationToken stop)
    {
        if (!Restrict(settings, prices))
            return ceiling;
        var enough = ((Int128)(ceiling - 1) * scale) + 1;
        var best = Bound(settings, prices);
        var norm = Steer(prices, inertia: 0);
        for (var step = FirstStep; steps > 0 && best < enough && step > ShortestStep && norm > 0; steps--)
        {
            stop.ThrowIfCancellationRequested();
            var (length, most) = (step * (double)(enough - best) / norm, (double)ScaledTop);
            for (var i = 0; i < prices.Length; i++)
                _trial[i] = Math.Clamp(prices[i] + (long)Math.Clamp(Math.Round(length * Direction[i]), -most, most), 0, Ceilings[i]);
            var bound = Bound(settings, _trial);
            norm = Steer(_trial, Inertia);
            step *= bound > best ? Growth : Shrinkage;
            if (bound <= best)
                continue;
            best = bound;
            _trial.CopyTo(prices, 0);
        }

        Bound(settings, prices);
        for (var s = 0; s < settings.Length; s++)
            if (settings[s] == Setting.Free && best < enough && best + Math.Abs(Margins[s]) >= enough)
                settings[s] = Margins[s] < 0 ? Setting.On : Setting.Off;
        return best >= enough ? ceiling : (long)((Int128.Max(0, best) + scale - 1) / scale);
    }

    /// <summary>
    /// An assignment near the last prices, or null if that costs <paramref name="ceiling"/> or more. With every switch set, it is at least
    /// as good as their best.
    /// </summary>
    public abstract int[]? Round(Setting[] settings, long ceiling);

    public static bool RoundsToOn(Setting setting, double usage) => setting == Setting.On || (setting == Setting.Free && usage > 0.5);

    /// <summary>How much is to be won by branching on a free switch; not negative.</summary>
    public double Doubt(int s) => Usage[s] * (1 - Usage[s]) * CostOf(s);

    /// <summary>What the switches of saved nodes refer to.</summary>
    public abstract int[] Meaning();

    /// <summary>What a switch costs when on, unscaled and not negative.</summary>
    protected abstract long CostOf(int s);

    /// <summary>Sets the <see cref="Ceilings"/> for a node, and keeps the prices to them. False if the node has no solution.</summary>
    protected abstract bool Restrict(Setting[] settings, long[] prices);

    /// <summary>Also sets the <see cref="Margins"/>.</summary>
    protected abstract Int128 Bound(Setting[] settings, long[] prices);

    /// <summary>
    /// A client that no switch serves should bid more, and one that several serve less. Updates the <see cref="Usage"/> and the
    /// <see cref="Direction"/>, and returns its squared length.
    /// </summary>
    protected abstract double Steer(long[] prices, double inertia);
}
