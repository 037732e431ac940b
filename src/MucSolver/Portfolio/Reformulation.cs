using MucWcsp.Backends;
using MucWcsp.Backends.BranchAndBound;

namespace MucWcsp.Portfolio;

/// <summary>
/// Runs VAC while it gains on the bound that EDAC has, and then hands over a search space that starts from its cost moves.
/// </summary>
internal sealed class Reformulation(SearchSpace space, long edacBound, Action<SearchSpace> adopt) : IEngine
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

    public long Run(long ticks)
    {
        var (network, bounds) = (space.Network, space.Bounds);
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
            var better = vac.Reformulate(scale);
            adopt(new SearchSpace(CompiledNetwork.Create(better, top * scale, bounds.Stop), bounds, scale));
        }

        return vac.Ticks - start;
    }
}
