using MucWcsp.Backends.Proving;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// Runs VAC while it gains, and if it beats the bound that EDAC has, hands the other engines a network with its cost moves.
/// </summary>
internal sealed class Reformulation(EngineContext context, long edacBound) : IEngine
{
    public const string Name = "vac";

    // One sweep gains too unevenly to judge by, and the last ones of a long run gain next to nothing.
    private const int SweepsPerReview = 8;
    private const int MostSweeps = 2000;

    // The shares of the open gap that a review must gain to go on, and that the result must gain to be worth starting the searches again.
    private const double LeastProgress = 0.0003;
    private const double LeastGain = 0.01;

    // Small costs are scaled up, so that fractions of them can move, as far as 32-bit lanes allow.
    private const long FinestScale = 256;
    private const long CoarsestScale = 16;
    private const long RoomInNarrowLanes = 1 << 26;
    private const long LargestUnscaledTop = 1L << 30;

    // Deltas of up to four times the top add up, over all tables of a variable, within 64 bits.
    private const double LargestTotal = 1L << 58;

    private const int BytesPerTuple = 32;
    private const int TicksPerTuple = 15;

    private VirtualArcConsistency? _vac;
    private long _top;
    private int _sweeps;
    private double _gathered = double.NegativeInfinity;

    public bool IsExhausted { get; private set; }

    /// <summary>An estimate, which only the scheduler hears.</summary>
    public long LowerBound => (long)Math.Max(0, _gathered);

    public static Entry? Enter(EngineContext context) =>
        !WasDone(context)
        && context.Conflicts is null
        && Tuples(context.Network) is var tuples and > 0
        && tuples * BytesPerTuple <= context.MemoryBudget
            ? new(Name, Role.Preparer, _ => new Reformulation(context, context.Space.RootLowerBound)) { SetUp = 2 * context.CompilingTicks }
            : null;

    public static bool WasDone(EngineContext context) => context.Part.Saved?[Name] is not null;

    /// <summary>Makes the cost moves of an earlier run again, so that the work that was saved on them goes on.</summary>
    public static void Resume(EngineContext context) => context.Part.Saved?.Read(Name, reader =>
        {
            var (top, scale, sweeps) = (reader.Long(), reader.Long(), reader.Int());
            if (sweeps == 0 || top < context.Part.Cost)
                return;
            var vac = new VirtualArcConsistency(context.Network, top);
            for (; sweeps > 0; sweeps--)
            {
                context.Part.Stop.ThrowIfCancellationRequested();
                vac.Sweep();
            }

            if (vac.Reformulate(scale) is { } better)
                context.Reformulate(better, scale);
        });

    public long Run(long ticks)
    {
        var (network, bounds) = (context.Network, context.Part);
        var start = _vac?.Ticks ?? 0;
        if (_vac is null)
        {
            _top = Math.Min(network.Top, Cost.Add(bounds.Cost, 1));
            if (IsExhausted = (double)_top * Scale * (64 + network.FunctionsOn.Max(functions => functions.Length)) > LargestTotal)
                return 0;
            _vac = new VirtualArcConsistency(network, _top);
        }

        while (!IsExhausted && _vac.Ticks - start < ticks)
        {
            bounds.Stop.ThrowIfCancellationRequested();
            var gathered = _vac.Sweep();
            if (++_sweeps % SweepsPerReview != 0)
                continue;
            var progress = gathered - _gathered;
            var isBehind = gathered + (4 * progress) <= edacBound;
            IsExhausted =
                _sweeps >= MostSweeps
                || isBehind
                || progress <= LeastProgress * (Goal(gathered) - gathered)
                || gathered >= bounds.Cost;
            _gathered = gathered;
        }

        var log = bounds.Proof is { } spool ? new ProofLog(spool) : null;
        var hasGained = _gathered > edacBound + (LeastGain * Math.Max(0, Goal(_gathered) - edacBound));
        var better = IsExhausted && hasGained ? _vac.Reformulate(Scale, log) : null;
        if (IsExhausted)
            bounds.Saved?.Put(Name, writer => writer.Put(_top, Scale, better is null ? 0 : _sweeps));
        if (better is null)
            return _vac.Ticks - start;
        context.Reformulate(better, Scale, log?.Commit());
        return _vac.Ticks - start + context.CompilingTicks + (long)(TicksPerTuple * Tuples(network));
    }

    /// <summary>Tables that were shared are no longer so after their moves, and short rows are padded to a vector.</summary>
    private static double Tuples(TableNetwork network) =>
        network.Functions.Where(VirtualArcConsistency.Takes).Sum(f => (double)f.Table.TupleCount * Math.Max(1, 4.0 / f.Table.Sizes.Min()));

    /// <summary>Where the gap ends. A first solution may be missing or far off, and would make any gain look small.</summary>
    private double Goal(double gathered) => Math.Min(context.Part.Cost, 2 * gathered);

    private long Scale => _top > LargestUnscaledTop ? 1 : Math.Clamp(RoomInNarrowLanes / _top, CoarsestScale, FinestScale);
}
