using MucWcsp.Functions;
using MucWcsp.Mucs;
using MucWcsp.Tables;

namespace MucWcsp.Explanations;

/// <summary>
/// Answers one question, and keeps what it has found when it is cut off. Most reasons are local, so it solves only a region around
/// the wanted caps, with the solution's values outside. The region grows by the caps that the outcome breaks, until it breaks none
/// or the region has no solution.
/// </summary>
internal sealed class Inquiry(Question question, HeldCaps held, int[] solution)
{
    private readonly ILookup<int, CostCap> _wantedOn = question
        .Wanted.SelectMany(cap => question.Network.Functions[cap.Function].Variables.Select(x => (Variable: x, Cap: cap)))
        .ToLookup(use => use.Variable, use => use.Cap);
    private readonly HashSet<int> _region = [];
    private readonly HashSet<CostCap> _inside = [];
    private int[]? _start;
    private int[]? _better;
    private List<CostCap>? _core;

    public Network Network => question.Network;

    public bool IsSettled { get; private set; }

    public bool HasReason => _core is not null;

    public Payment Answer()
    {
        var payment = question.Payment;
        CostCap[] own = payment.Label is null ? [new(payment.Function, payment.Cost - 1)] : [];
        return payment with { Muc = _core?.Concat(own).OrderBy(cap => cap.Function).ToList(), Better = _better, IsSettled = IsSettled };
    }

    /// <exception cref="OperationCanceledException">The time is up; another call goes on from what is known.</exception>
    public void Pursue(CapOracle oracle, CancellationToken stop)
    {
        if (_start is null)
        {
            var broken = question.Wanted.FindAll(cap => !Holds(cap, solution));
            _start = Decide(oracle, broken, solution, stop).Solution;
            if (_start is null)
            {
                (_core, IsSettled) = ([], true);
                return;
            }

            Widen(broken);
        }

        while (_core is null && !IsSettled)
            Probe(oracle, stop);
        if (!IsSettled)
            Minimize(oracle, stop);
        IsSettled = true;
    }

    private void Probe(CapOracle oracle, CancellationToken stop)
    {
        var (found, core) = Decide(oracle, WithWanted([.. _inside]), _start!, stop);
        if (found is null)
        {
            _core = core!.FindAll(IsOther);
            return;
        }

        var changed = Enumerable.Range(0, found.Length).Where(x => found[x] != solution[x]);
        var broken = changed.SelectMany(HeldOn).Distinct().Where(cap => !Holds(cap, found)).ToList();
        if (broken is [])
            (_better, IsSettled) = (found, true);
        else
            Widen(broken.Exists(IsTable) ? broken.FindAll(IsTable) : broken);
    }

    /// <summary>
    /// A table brings its variables, and the tables among those of the region. A knapsack reaches too far for that, and brings only
    /// unary tables. Any other function makes each call dear, so it brings everything at once.
    /// </summary>
    private void Widen(List<CostCap> broken)
    {
        foreach (var cap in broken)
        {
            if (IsTable(cap))
                foreach (var x in Scope(cap).Where(_region.Add))
                    _inside.UnionWith(HeldOn(x).Where(other => IsTable(other) && Array.TrueForAll(Scope(other), _region.Contains)));
            else if (Network.Functions[cap.Function] is Knapsack)
                _inside.UnionWith(Scope(cap).SelectMany(HeldOn).Where(other => Scope(other).Length == 1).Append(cap));
            else
                _inside.UnionWith(held.All.Where(IsOther));
        }
    }

    /// <summary>Every smaller core is kept as it is found.</summary>
    private void Minimize(CapOracle oracle, CancellationToken stop)
    {
        Verdict<CostCap> Test(List<CostCap> caps)
        {
            var (found, core) = Decide(oracle, WithWanted(caps), _start!, stop);
            return found is null ? new(_core = core!.FindAll(IsOther), null) : new(null, cap => Holds(cap, found));
        }

        var loose = LooseCaps.Of(Network, WithWanted(_core!)).FindAll(IsOther);
        var tight = MucExtractor.Extract(_core!.Except(loose), caps => Test([.. caps, .. loose]))!;
        while (loose.Count > 0 && Test([.. tight, .. loose[1..]]).Core is not null)
            loose.RemoveAt(0);
        _core = [.. tight, .. loose];
    }

    /// <summary>The variables that the caps do not read keep their values.</summary>
    private (int[]? Solution, List<CostCap>? Core) Decide(CapOracle oracle, List<CostCap> caps, int[] values, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        var (found, core) = caps is [] ? (values, null) : oracle.Solve(caps, values);
        if (found is null)
            return (null, core);
        int[] merged = [.. values];
        foreach (var x in caps.SelectMany(Scope))
            merged[x] = found[x];
        return (merged, null);
    }

    /// <summary>The wanted caps that share no variable with these hold at the start, and stay so.</summary>
    private List<CostCap> WithWanted(List<CostCap> caps) => [.. caps.SelectMany(Scope).SelectMany(x => _wantedOn[x]).Distinct(), .. caps];

    private IEnumerable<CostCap> HeldOn(int variable) => held.On(variable).Where(IsOther);

    /// <summary>Neither the paid function, nor a table that the question added for it.</summary>
    private bool IsOther(CostCap cap) => cap.Function != question.Payment.Function && cap.Function < held.Functions;

    private bool IsTable(CostCap cap) => Network.Functions[cap.Function] is TableFunction;

    private bool Holds(CostCap cap, int[] values) => Network.Functions[cap.Function].CostIn(values) <= cap.Cost;

    private int[] Scope(CostCap cap) => Network.Functions[cap.Function].Variables;
}
