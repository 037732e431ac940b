using MucWcsp.Backends;
using MucWcsp.Backends.LocalSearch;
using MucWcsp.Decomposition;
using MucWcsp.Preprocessing;

namespace MucWcsp.Solving;

[Flags]
internal enum Preparation
{
    None = 0,
    Merge = 1,
    Reduce = 2 | Merge,
    Split = 4,
}

/// <summary>
/// The incumbent's network as independent parts made of tables. It adds up the parts' bounds, joins their solutions,
/// and maps those back for the incumbent to check.
/// </summary>
internal sealed class SplitNetwork : IDisposable
{
    public const string Name = "preprocessing";

    // Joining and checking takes time in the whole network, so a small part's improvements wait for company.
    private const int JoinsPerNetwork = 100;

    private readonly Incumbent _incumbent;
    private readonly Tabulator _tabulator;
    private readonly int[] _used;
    private readonly Simplifier? _simplifier;
    private readonly TabulatedStart? _start;
    private readonly SplitLog? _log;
    private readonly Dictionary<Subproblem, Share> _shares = [];
    private readonly CancellationTokenRegistration _flushOnStop;
    private readonly Lock _lock = new();
    private readonly int[] _assignment;
    private Int128 _cost;
    private Int128 _lowerBound;
    private int _withoutSolution;
    private long _changedVariables;
    private string _finder = Name;

    public SplitNetwork(Incumbent incumbent, Preparation preparation, bool startGreedily)
    {
        _incumbent = incumbent;
        _tabulator = incumbent.Proof is null
            ? Tabulator.Of(incumbent.Network, incumbent.Top, incumbent.Stop)
            : Tabulator.Unrounded(incumbent.Network, incumbent.Top, incumbent.Stop);

        var network = _tabulator.Network;
        incumbent.Tabulated = incumbent.Proof is null ? null : network;
        _used = network.UsedVariables();

        // A proof tells functions apart by their objects, and this makes one for each even if the network has the same twice.
        if (_used.Length < network.Sizes.Length || incumbent.Proof is not null)
            network = network.Restrict(_used, network.All);
        _log = incumbent.Proof is { } spool ? new(spool, network, _used) : null;

        _start = incumbent.Start is { } start ? new(network, _tabulator.Project(start), _used, incumbent.Stop) : null;
        if (_start is not null)
            incumbent.Offer(Restore(_start.Repaired), StartRepair.Name);

        // Simplifying takes a while on a large network, and a time limit may come first.
        if (startGreedily)
            incumbent.Offer(Restore(GreedyStart.Assignment(network, incumbent.Stop)), GreedyStart.Name);
        if (preparation.HasFlag(Preparation.Merge))
            _simplifier = new Simplifier(network, preparation.HasFlag(Preparation.Reduce), _log?.Joins, incumbent.Stop);
        _log?.Joins.Log.Commit();
        network = _simplifier?.Network ?? network;
        _assignment = new int[network.Sizes.Length];
        _cost = _lowerBound = Constant = network.Constant;
        var components = Components.Of(network);
        if (!preparation.HasFlag(Preparation.Split) && components.Count > 1)
            components =
            [
                [.. components.SelectMany(variables => variables).Order()],
            ];
        foreach (var variables in Constant < network.Top ? components : [])
        {
            incumbent.Stop.ThrowIfCancellationRequested();
            CostFunction[] functions = [.. Components.FunctionsOf(network, variables)];
            var part = network.Restrict(variables, functions);
            var top = Math.Min(network.Top - Constant, Cost.Add(1, Cost.Sum(part.Functions.Select(f => f.Table.MaxBelow(network.Top)))));
            Parts.Add(new Subproblem(part.With(top), incumbent.Statistics, Update, incumbent.Stop) { Proof = incumbent.Proof });
            _log?.Add(Parts[^1], network.Top - Constant, Array.ConvertAll(variables, x => _simplifier!.Kept[x]), functions);
            _shares[Parts[^1]] = new Share(variables);
        }

        _withoutSolution = Parts.Count;
        incumbent.RaiseLowerBound(Constant, Name, _log?.Steps);
        if (Parts.Count == 0 && Constant < network.Top)
            Join();
        foreach (var part in Parts)
            part.RaiseLowerBound(part.Network.SumOfMinima(), Name, _log?.LeastCosts(part.Network));
        _flushOnStop = incumbent.Stop.Register(Flush);
        incumbent.Prepared?.Invoke(Parts);
        _start?.OfferTo(Parts, part => _shares[part].Variables, _simplifier);
        foreach (var part in startGreedily ? Parts : [])
            part.Run(() => part.Offer(GreedyStart.Assignment(part.Network, part.Stop), GreedyStart.Name));
    }

    /// <summary>The cost outside all parts.</summary>
    public long Constant { get; }

    public List<Subproblem> Parts { get; } = [];

    public void Dispose()
    {
        _flushOnStop.Unregister();
        Flush();
        Parts.ForEach(part => part.Dispose());
    }

    private void Update(Subproblem part, string engine)
    {
        lock (_lock)
        {
            var share = _shares[part];
            if (part.Solution is ({ } best, var cost) && best != share.Best)
            {
                _withoutSolution -= share.Best is null ? 1 : 0;
                (_cost, _changedVariables, _finder) = (_cost + cost - share.Cost, _changedVariables + best.Length, engine);
                (share.Best, share.Cost) = (best, cost);
                for (var i = 0; i < best.Length; i++)
                    _assignment[share.Variables[i]] = best[i];
            }

            var bound = part.LowerBound is var lower && lower < part.Network.Top ? lower : Cost.Forbidden;
            (_lowerBound, share.LowerBound) = (_lowerBound + bound - share.LowerBound, bound);
            if (_changedVariables * JoinsPerNetwork >= _assignment.Length || _cost <= _lowerBound || _cost <= _incumbent.Target)
                Flush();
            _incumbent.RaiseLowerBound(long.CreateSaturating(_lowerBound), engine, _log?.Steps);
        }
    }

    private void Flush()
    {
        lock (_lock)
        {
            if (_withoutSolution == 0 && _changedVariables > 0 && _cost < _incumbent.Cost)
                Join();
        }
    }

    private void Join()
    {
        _changedVariables = 0;
        var values = _simplifier?.Restore(_assignment) ?? _assignment;
        _incumbent.Offer(Restore(_start?.Approach(values) ?? values), _finder);
    }

    private int[] Restore(int[] used)
    {
        // A variable that no function reads keeps its value from the start.
        var all = _incumbent.Start is { } start
            ? Array.ConvertAll(_tabulator.Project(start), value => Math.Max(0, value))
            : new int[_tabulator.Network.Sizes.Length];
        for (var i = 0; i < used.Length; i++)
            all[_used[i]] = used[i];
        return _tabulator.Restore(all);
    }

    private sealed class Share(int[] variables)
    {
        public int[] Variables => variables;

        public int[]? Best { get; set; }

        public long Cost { get; set; }

        public long LowerBound { get; set; }
    }
}
