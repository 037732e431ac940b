using MucWcsp.Backends;
using MucWcsp.Backends.Proving;
using MucWcsp.Backends.Screen;
using MucWcsp.Backends.TreeSearch;
using MucWcsp.Tables;

namespace MucWcsp.Cores;

/// <summary>
/// Core-guided search over the layers: OLL (Morgado, Dodaro and Marques-Silva, 2014), with the refinements of RC2 (Ignatiev, Morgado and
/// Marques-Silva, 2019). It assumes that no soft literal is paid. Each core raises the lower bound by its least weight, and is replaced by
/// a count of its members that are paid. Heavy literals go first, and each stratum that can be satisfied gives a solution.
/// </summary>
internal sealed class CoreSearch : IEngine
{
    public const string Name = "core";

    // An exhausted count saves a whole core.
    private const int ConflictsToExhaust = 1000;

    // The time of descent, for each tick of the search for hard cores.
    private const double DescentShare = 3;

    // The weights of a stratum span this factor. Within it, each core is made as heavy as it easily can be.
    private const int StratumRatio = 8;

    private readonly TableNetwork _network;
    private readonly ScaledBounds _scaled;
    private readonly LearningSolver _solver;
    private readonly Objective _objective;
    private readonly Queue<(Totalizer Count, long Weight)> _unrelaxed = [];
    private readonly CoreFinder _finder;
    private readonly CostLimit _limit;
    private readonly CoreJournal? _journal;
    private readonly NogoodExport? _export;
    private readonly IDerivation? _derivation;
    private Probing? _probing;
    private long _threshold = Cost.Forbidden;
    private long _reported;
    private long _cores;
    private long _conflictsOfSolutions;
    private long _owedToDescent;

    /// <summary>With a <paramref name="space"/>, the network is that one's.</summary>
    public CoreSearch(
        TableNetwork network,
        IBounds bounds,
        long memoryBudget,
        SearchSpace? space = null,
        Nogoods? nogoods = null,
        int attempt = 1
    )
    {
        var scale = space?.Scale ?? 1;
        var scaled = new ScaledBounds(bounds, scale, network.Top);
        (_network, _scaled) = (network, scaled);
        var top = Math.Min(network.Top, bounds.Saved?.Top($"{Name} top {scale}", scaled.UpperBound) ?? scaled.UpperBound);
        _solver = new(memoryBudget, bounds.Stop) { Log = bounds.Proof is { } spool ? new(spool, network, Math.Max(0, top)) : null };
        _derivation = _solver.Log is null ? null : Derivation.Within(space?.Origin, _solver.Log.Log);
        (_objective, _finder, _limit) = (new(_solver, network, top, scaled.Bounds.Stop), new(_solver), new(_solver));
        _export = nogoods is null ? null : new(_solver, _objective.Values, network.Sizes.Length, nogoods);
        SoftCliques.Relax(_solver, _objective, attempt);
        if (bounds.Saved is { } saved)
            (_journal = new(_objective)).Resume(saved, network, top, Replay);
        bounds.Saved?.Read($"{Name} stratum {scale}", reader => _threshold = reader.Long());
        bounds.Saved?.Follow($"{Name} stratum {scale}", writer => writer.Put(_threshold));
    }

    /// <summary>Once the average core takes this many conflicts, descent takes turns with the cores.</summary>
    public int ConflictsOfHardCore { get; init; } = 1500;

    /// <summary>A search that ends sooner has no need of <see cref="Probing"/>.</summary>
    public long TicksBeforeProbing { get; init; } = 50_000_000;

    public bool IsExhausted => _scaled.Bounds.IsSolved;

    public long LowerBound =>
        _scaled.Unscaled(_solver.IsUnsatisfiable ? Cost.Forbidden : long.CreateSaturating(Int128.Max(0, _objective.Constant)));

    /// <summary>
    /// Beside other engines, a network with one resource is left to <see cref="PricedResource"/>, which runs this search.
    /// </summary>
    public static Entry? EnterUnlessPriced(EngineContext context) => PricedResource.Applies(context) ? null : Enter(context);

    /// <summary>Each layer of a table is encoded by itself, so setting up takes about as long as the tables times their layers.</summary>
    public static Entry? Enter(EngineContext context) =>
        new(Name, Role.Prover, _ => Start(context))
        {
            LogsSteps = true,
            FollowsReformulations = !context.IsMostlyHard,
            SetUp = context.Passes(1) / 2 + (context.IsMostlyHard ? 0 : 4 * context.CompilingTicks),
        };

    public long Run(long ticks)
    {
        for (var until = Cost.Add(_reported, ticks); _solver.Ticks < until && !IsExhausted;)
        {
            _scaled.Bounds.Stop.ThrowIfCancellationRequested();
            Step(until - _solver.Ticks);
            _solver.Log?.Log.Commit();
            _scaled.Bounds.RaiseLowerBound(LowerBound, Name, _derivation);
        }

        _export?.TellRemovals();
        var used = _solver.Ticks - _reported;
        _reported = _solver.Ticks;
        return used;
    }

    /// <summary>
    /// Cost moves would turn hard tables into soft ones with many layers, so only a network of soft tables starts from them.
    /// </summary>
    private static CoreSearch Start(EngineContext context) =>
        context is { IsMostlyHard: false, Reformulations: > 0, BestSpace: var space }
            ? new(space.Network, context.Part, context.MemoryBudget, space, context.Nogoods)
            : new(context.Network, context.Part, context.MemoryBudget, nogoods: context.Nogoods);

    private void Replay(CoreStep step, List<Soft> softs)
    {
        if (step == CoreStep.Core)
            Pay(softs);
        else if (step == CoreStep.Paid)
            PayFalse(softs[0]);
        else if (step == CoreStep.Revealed)
            Reveal(softs[0]);
        else
            CountOldestCore();
    }

    private void Step(long ticks)
    {
        Settle();
        if ((_probing ??= new(_solver, _finder, TicksBeforeProbing)).IsDue)
        {
            var conflicts = _solver.Conflicts;
            _probing.Run(_objective.Softs, Offer);
            _conflictsOfSolutions += _solver.Conflicts - conflicts;
            Settle();
        }

        var start = _solver.Ticks;
        if (_owedToDescent > 0 && _scaled.Bounds.Best is not null)
        {
            Descend(ticks);
            _owedToDescent -= _solver.Ticks - start;
            return;
        }

        FindCore(ticks);
        if ((_solver.Conflicts - _conflictsOfSolutions) / Math.Max(1, _cores) >= ConflictsOfHardCore)
            _owedToDescent += (long)(DescentShare * (_solver.Ticks - start));
    }

    private void FindCore(long ticks)
    {
        var assumed = _objective.Softs.FindAll(soft => soft.Weight >= _threshold);
        var answer = _finder.Solve(assumed, long.MaxValue, ticks);
        if (answer == Answer.Unsatisfiable)
        {
            Pay(_finder.Refine(assumed));
            _scaled.Bounds.Statistics.Add(Counter.Mucs);
            _cores++;
        }
        else if (answer == Answer.Satisfiable)
        {
            Offer();
            if (!RelaxCores())
                LowerThreshold();
        }
    }

    /// <summary>
    /// Asks only for a better solution, on the costs as the cores have left them (Berg, Demirović and Stuckey, 2019). Where few literals
    /// are paid and each core is a hard problem, refuting that once is faster than all the cores.
    /// </summary>
    private void Descend(long ticks)
    {
        var conflicts = _solver.Conflicts;
        _limit.Reset(_objective.Softs, long.CreateSaturating(Ceiling() - _objective.Constant));
        var isSatisfiable = _finder.Solve([], long.MaxValue, ticks) == Answer.Satisfiable;
        _conflictsOfSolutions += _solver.Conflicts - conflicts;
        var paid = _objective.Softs.FindAll(soft => isSatisfiable && soft.RevealNext is not null && _solver.Trail.IsFalse(soft.Literal));
        if (isSatisfiable)
            Offer();
        _limit.Reset([], 0);

        // The solution may have looked better than it is, by the costs that were still left out.
        paid.ForEach(Reveal);
        if (isSatisfiable)
            RelaxCores();
    }

    private void Reveal(Soft soft)
    {
        _journal?.Add(CoreStep.Revealed, soft);
        soft.Reveal();
    }

    /// <summary>
    /// Hardens the soft literals that no better solution can pay, pays those that are false, and drops those that are done with.
    /// The search then starts from the best solution.
    /// </summary>
    private void Settle()
    {
        var (softs, trail, upperBound) = (_objective.Softs, _solver.Trail, Ceiling());
        _solver.Assume([]);
        _solver.Backtrack(0);
        for (var i = 0; i < softs.Count; i++)
            if (softs[i].Weight > 0 && trail.IsFalse(softs[i].Literal))
                PayFalse(softs[i]);
        foreach (var soft in softs)
        {
            soft.Stake = Cost.Add(soft.Weight, soft.Previous is { Weight: > 0 } previous ? previous.Stake : 0);
            if (soft.Stake >= (Int128)upperBound - _objective.Constant && soft.Stake > 0)
                Learn(soft.Literal);
        }

        _journal?.NumberNewSofts();
        softs.RemoveAll(soft => soft.Weight == 0 || trail.IsTrue(soft.Literal));
        trail.Ticks += (20 * softs.Count) + (3 * _network.Sizes.Length);
        if (_scaled.Bounds.Best is not { } best)
            return;
        for (var x = 0; x < best.Length; x++)
            _objective.Values.Prefer(x, best[x]);
    }

    private long Ceiling()
    {
        var upperBound = _scaled.UpperBound;
        _solver.Log?.Ceiling(upperBound);
        return upperBound;
    }

    /// <summary>Adds a clause that follows by propagation, of the costs too.</summary>
    private void Learn(params ReadOnlySpan<Literal> clause)
    {
        _solver.Log?.Derive(clause);
        _solver.AddClause(clause);
    }

    private void Offer()
    {
        _scaled.Bounds.Offer([.. Enumerable.Range(0, _network.Sizes.Length).Select(_objective.Values.ValueOf)], Name);
        _solver.Trail.Ticks += 20 * _network.Functions.Length;
    }

    /// <summary>
    /// Its count waits until no more cores are found, which lets those be disjoint and simple (Berg and Järvisalo, 2017).
    /// </summary>
    private void Pay(List<Soft> core)
    {
        _journal?.Add(CoreStep.Core, core);
        var clause = core.ConvertAll(soft => _solver.Trail.Not(soft.Literal));
        Learn([.. clause]);
        _export?.Tell(clause);
        if (core.Count <= 1)
            return;
        var (count, weight) = (new Totalizer(_solver, [.. core.Select(soft => soft.Literal)]), _objective.Pay(core, 1));
        count.LogCore(weight);
        _unrelaxed.Enqueue((count, weight));
    }

    private void PayFalse(Soft soft)
    {
        _journal?.Add(CoreStep.Paid, soft);
        Learn(_solver.Trail.Not(soft.Literal));
        _objective.Pay([soft], 1);
    }

    private Soft? CountOldestCore()
    {
        _journal?.Add(CoreStep.Counted);
        var (count, weight) = _unrelaxed.Dequeue();
        return AddCount(count, 1, weight, null);
    }

    private bool RelaxCores()
    {
        var hasRelaxed = _unrelaxed.Count > 0;
        while (_unrelaxed.Count > 0)
        {
            // Exhaustion: the count may have to be higher than one whatever the other literals do.
            var soft = CountOldestCore();
            while (soft is not null && _finder.Solve([soft], ConflictsToExhaust) == Answer.Unsatisfiable)
            {
                PayFalse(soft);
                soft = _objective.Softs[^1] == soft ? null : _objective.Softs[^1];
            }
        }

        return hasRelaxed;
    }

    private Soft? AddCount(Totalizer count, int most, long weight, Soft? previous)
    {
        if (most == count.Count)
            return null;
        var soft = new Soft(count.AtMost(most), weight) { Previous = previous, RevealNext = own => AddCount(count, most + 1, weight, own) };
        _objective.Softs.Add(soft);
        return soft;
    }

    private void LowerThreshold() =>
        _threshold = 1 + (_objective.Softs.Select(soft => soft.Weight).Where(w => w < _threshold).DefaultIfEmpty().Max() / StratumRatio);
}
