using MucWcsp.Backends.Propagation;

namespace MucWcsp.Backends.Inference;

/// <summary>
/// Runs VAC while it gains on the bound that EDAC has, and then hands over a search space that starts from its cost moves.
/// </summary>
internal sealed class Reformulation(EngineContext context, long edacBound) : IEngine
{
    private const int TrialSweeps = 8;
    private const int MostSweeps = 200;
    private const long FinestScale = 256;

    // Single precision proposes the moves, and cannot tell larger costs apart.
    private const long LargestTop = 1L << 32;

    private VirtualArcConsistency? _vac;
    private int _sweeps;
    private double _gathered;

    public bool IsExhausted { get; private set; }

    public static Entry? Enter(EngineContext context) =>
        context.Conflicts is not null
            ? null
            : new("vac", 1, _ => new Reformulation(context, context.Space.Open.LowerBound)) { SetUp = context.IsSmall ? 100 * Entry.UsualSlice : context.Passes(10) };

    public long Run(long ticks)
    {
        var (network, bounds) = (context.Network, context.Part);
        var top = Math.Min(network.Top, Cost.Add(bounds.Cost, 1));
        IsExhausted = _vac is null && (top > LargestTop || edacBound == 0 || !Array.Exists(network.Functions, CompiledNetwork.IsArc));
        if (IsExhausted)
            return 0;
        var vac = _vac ??= new VirtualArcConsistency(network, top);
        var start = vac.Ticks;
        while (!IsExhausted && vac.Ticks - start < ticks)
        {
            bounds.Stop.ThrowIfCancellationRequested();
            var gathered = vac.Sweep();
            if (++_sweeps % TrialSweeps != 0)
                continue;
            IsExhausted = _sweeps >= MostSweeps || gathered <= edacBound || gathered - _gathered < 1e-4 * gathered;
            _gathered = gathered;
        }

        if (IsExhausted && _gathered > edacBound + (0.01 * (bounds.Cost - edacBound)))
        {
            var scale = Math.Clamp((1L << 26) / top, 16, FinestScale);
            context.Reformulate(vac.Reformulate(scale), scale);
        }

        return vac.Ticks - start;
    }
}
