using MucWcsp.Tables;

namespace MucWcsp.Backends.Proving;

/// <summary>
/// The log that the workers of one hybrid search share. Each adds a whole dive at a time, before its open nodes are shared.
/// </summary>
internal sealed class TreeLog
{
    private readonly ProofLog _log;
    private readonly Lock _lock = new();
    private long _deferred;

    /// <summary><paramref name="origin"/> opens the block in which <paramref name="network"/> came about, if it is no part's own.</summary>
    public TreeLog(Spool spool, TableNetwork network, long top, IDerivation? origin = null)
    {
        (_log, Numbers) = (new(spool), Numbering.Of(network));
        _log.Whole(network, top);
        Derivation = Proving.Derivation.Within(origin, _log);
        NumbersByIndex = Array.ConvertAll(network.Functions, function => Numbers.GetValueOrDefault(function));
    }

    public IDerivation Derivation { get; }

    public Dictionary<CostFunction, int> Numbers { get; }

    public int[] NumbersByIndex { get; }

    /// <summary>All workers have the same root, so only the first adds it.</summary>
    public void AddRoot(StepWriter steps)
    {
        lock (_lock)
            if (_deferred == 0)
                AddDive(steps, 1);
    }

    /// <summary>Adds a dive's steps and then defers so many nodes, the deepest first. Returns the number of the last.</summary>
    public long AddDive(StepWriter steps, int open)
    {
        lock (_lock)
        {
            _log.Append(steps.First(steps.Length));
            for (var i = 0; i < open; i++)
                _log.Write(Step.Defer);
            _log.Commit();
            return (_deferred += open) - 1;
        }
    }
}
