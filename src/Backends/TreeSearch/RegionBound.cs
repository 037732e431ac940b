using MucWcsp.Backends.Propagation;
using MucWcsp.Backends.Proving;
using MucWcsp.Tables;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// Proves the best solution optimal region by region. Disjoint sets of variables are solved with only the functions
/// inside them, and their optima add up to a lower bound. The regions start as the functions that the solution
/// pays for. One that turns out to have something cheaper takes in the neighbour that objects to it most, until
/// every region costs what the solution pays there. The easy parts of the network are so never searched.
/// </summary>
internal sealed class RegionBound(CompiledNetwork compiled, IBounds bounds, long capacity, Leads? leads = null) : IEngine
{
    private const string Name = "regions";

    // A region with more of the variables than this is as hard as the whole network.
    private const double LargestShare = 0.7;

    // In a smaller network, a region is nearly the whole.
    private const int FewestVariables = 30;

    // What it takes to compile a region.
    private const int TicksPerRegion = 100_000;
    private const int TicksPerFunction = 10_000;

    private readonly TableNetwork _network = compiled.Network;
    private readonly Region?[] _regionOf = new Region?[compiled.Network.Sizes.Length];
    private readonly List<Region> _regions = [];
    private Dictionary<CostFunction, int>? _numbers;
    private int[]? _solution;

    public bool IsExhausted => false;

    public bool IsWaiting { get; private set; }

    public long LowerBound => Cost.Sum(_regions.Select(region => region.LowerBound));

    public double? TicksLeft =>
        _regions.Where(region => region.LowerBound < region.Paid).Aggregate((double?)0, (left, region) => left + region.Search?.TicksLeft);

    public static Entry? Enter(EngineContext context) =>
        context.Network.Sizes.Length < FewestVariables || context.Conflicts is not null || context.Switches is not null
            ? null
            : new(Name, Role.Prover, _ => new RegionBound(context.Space.Compiled, context.Part, context.OpenNodeCapacity, context.Leads))
            {
                LogsSteps = true,
                SetUp = context.Passes(5) + context.CompilingTicks,
            };

    public long Run(long ticks)
    {
        long spent = 0;
        if (_solution is null)
            bounds.Saved?.Read(Name, reader => Array.ForEach(reader.List(() => SavedRegion.Read(reader)), Restore));
        while (spent < ticks)
        {
            if (bounds.Best is { } best && best != _solution)
                Seed(_solution = best);

            // A region that is most of the network has nothing over a search of the whole, so a better solution is awaited.
            var region = _regions.Where(open => open.LowerBound < open.Paid).MinBy(open => open.Spent);
            IsWaiting = region is null || _regions.Exists(any => any.Variables.Count > LargestShare * _regionOf.Length);
            if (IsWaiting || region is null)
                break;
            var used = Search(region, ticks - spent);
            (spent, region.Spent) = (spent + used, region.Spent + used);
            if (LowerBound > bounds.LowerBound)
                bounds.RaiseLowerBound(LowerBound, Name, Join(_regions));
        }

        if (bounds.Saved is { } saved && _regions.ConvertAll(region => region.Saved()) is var regions)
            saved.Follow(Name, writer => writer.PutList(regions, region => region.Write(writer)));
        return spent;
    }

    private void Restore(SavedRegion saved)
    {
        var region = new Region { Paid = saved.Paid, LowerBound = saved.LowerBound, Spent = saved.Spent };
        _regions.Add(region);
        Array.ForEach(saved.Variables, x => Absorb(region, x));
        if (saved.Nodes() is not { Length: > 0 } nodes)
            return;
        Start(region);
        Binary.Read(nodes, reader => region.Space!.Open.Replace(SavedNodes.Read(reader, region.Space)));
    }

    /// <summary>Regions where the new solution pays as the old one did keep their progress. The others start again.</summary>
    private void Seed(int[] solution)
    {
        foreach (var region in _regions.FindAll(region => region.Paid != PaidIn(region)))
        {
            _regions.Remove(region);
            foreach (var x in region.Variables)
                _regionOf[x] = null;
        }

        foreach (var function in _network.Functions.Where(function => function.CostIn(solution) > 0))
        {
            var first = function.Variables[0];
            if (_regionOf[first] is null)
                _regions.Add(_regionOf[first] = new Region { Variables = { first } });
            foreach (var x in function.Variables)
                Absorb(_regionOf[first]!, x);
        }

        foreach (var region in _regions)
            region.Paid = PaidIn(region);
    }

    private void Absorb(Region region, int x)
    {
        var other = _regionOf[x];
        if (other == region)
            return;
        region.Search = null;
        if (other is not null && _regions.Remove(other))
            (region.LowerBound, region.Steps) = (region.LowerBound + other.LowerBound, Join([region, other]));
        foreach (var y in other?.Variables ?? [x])
            (_regionOf[y] = region).Variables.Add(y);
    }

    private IDerivation? Join(List<Region> regions) => bounds.Proof is null ? null : Derivation.Of([.. regions.Select(any => any.Steps)]);

    private long PaidIn(Region region) => Cost.Sum(Inside(region).Select(function => function.CostIn(_solution)));

    private IEnumerable<TableFunction> Inside(Region region) =>
        region.Variables.SelectMany(x =>
            FunctionsOn(x).Where(f => f.Variables[0] == x && Array.TrueForAll(f.Variables, y => _regionOf[y] == region))
        );

    private IEnumerable<TableFunction> FunctionsOn(int x) => _network.FunctionsOn[x].Select(f => _network.Functions[f]);

    private long Start(Region region)
    {
        var part = _network.Restrict([.. region.Variables], Inside(region));
        region.Bounds = new RegionBounds(part, region.Paid, bounds);
        region.Space = new(compiled.Part(part), region.Bounds) { Open = new(capacity / _regions.Count), Origin = Opening(region) };
        region.Search = new HybridSearch(region.Space, Consistency.Edac, region.Space.Open, Name);
        return TicksPerRegion + (TicksPerFunction * part.Functions.Length);
    }

    /// <summary>For a proof, the step that takes a region out of the network.</summary>
    private ProofLog? Opening(Region region)
    {
        if (bounds.Proof is not { } spool)
            return null;
        var (log, numbers) = (new ProofLog(spool), _numbers ??= Numbering.Of(_network));
        log.Part(1, compiled.Top, 0, region.Variables, [.. Inside(region).Where(Numbering.IsNumbered).Select(f => numbers[f])]);
        return log.Commit();
    }

    private long Search(Region region, long ticks)
    {
        var spent = region.Search is null ? Start(region) : 0;
        spent += region.Search!.Run(Math.Min(ticks, 2_000_000));
        if (region.Bounds!.LowerBound > region.LowerBound)
            (region.LowerBound, region.Steps) = (region.Bounds.LowerBound, region.Space!.Log?.Derivation);
        if (region.Bounds.Best is { } cheaper)
            Grow(region, cheaper, region.Paid - region.Bounds.Cost);
        return spent;
    }

    /// <summary>Takes in neighbours until their objections make up for the saving, or else the one that is tied most tightly.</summary>
    private void Grow(Region region, int[] cheaper, long saving)
    {
        int[] patched = [.. _solution!];
        foreach (var (i, x) in region.Variables.Index())
            patched[x] = cheaper[i];
        var neighbours = region
            .Variables.SelectMany(x => _network.Neighbours[x])
            .Distinct()
            .Where(y => _regionOf[y] != region)
            .Select(y =>
                (
                    Variable: y,
                    Ties: FunctionsOn(y)
                        .Where(f => f.Variables.Length > 1 && Array.TrueForAll(f.Variables, z => z == y || _regionOf[z] == region))
                        .ToArray()
                )
            )
            .Select(y =>
                (
                    y.Variable,
                    Objection: Objection(y.Variable, y.Ties, patched),
                    Tightness: y.Ties.Sum(f => DirectionalOrder.Mean(f.Table, compiled.Top))
                )
            )
            .OrderByDescending(y => (y.Objection, y.Tightness))
            .ToList();
        if (!bounds.Offer(patched, Name))
            leads?.Add(new(patched, [.. neighbours.Select(y => y.Variable)]));
        foreach (var (y, objection, _) in neighbours.TakeWhile((y, i) => i == 0 || (saving > 0 && y.Objection > 0)))
        {
            Absorb(region, y);
            saving -= objection;
        }

        (region.Search, region.Paid) = (null, PaidIn(region));
    }

    /// <summary>
    /// The least that a variable adds next to the region's values. It is left at a value that does so, its own if possible.
    /// </summary>
    private long Objection(int y, TableFunction[] ties, int[] patched) =>
        TableAlgebra.ChooseCheapest(y, Enumerable.Range(0, _network.Sizes[y]).Prepend(patched[y]), ties, patched);

    private sealed class Region
    {
        public List<int> Variables { get; } = [];

        /// <summary>What the best solution pays inside the region.</summary>
        public long Paid { get; set; }

        public long LowerBound { get; set; }

        public IDerivation? Steps { get; set; }

        public long Spent { get; set; }

        public RegionBounds? Bounds { get; set; }

        public SearchSpace? Space { get; set; }

        public HybridSearch? Search { get; set; }

        public SavedRegion Saved()
        {
            var space = Search is null || LowerBound >= Paid ? null : Space;
            return new([.. Variables], Paid, LowerBound, Spent, () => SavedRegion.NodesOf(space));
        }
    }

    private sealed class RegionBounds(TableNetwork network, long paid, IBounds whole) : IBounds
    {
        public long Cost { get; private set; } = paid;

        public long LowerBound { get; private set; }

        public int[]? Best { get; private set; }

        public CancellationToken Stop => whole.Stop;

        public Statistics Statistics => whole.Statistics;

        public Spool? Proof => whole.Proof;

        public bool Offer(int[] assignment, string engine)
        {
            var cost = network.Evaluate(assignment);
            if (cost >= Cost)
                return false;
            (Cost, Best) = (cost, [.. assignment]);
            return true;
        }

        public void RaiseLowerBound(long bound, string engine, IDerivation? derivation = null) => LowerBound = Math.Max(LowerBound, bound);
    }
}
