using MucWcsp.Backends;
using MucWcsp.Backends.Proving;
using MucWcsp.Tables;

namespace MucWcsp.Solving;

/// <summary>The steps of a whole solve: preprocessing, and then a block for each part with the best derivation that the part has.</summary>
internal sealed class SplitLog
{
    private readonly Spool _spool;
    private readonly List<(ProofLog Opening, Subproblem Part)> _parts = [];

    /// <summary><paramref name="network"/> has all the functions of the proof's, and only its <paramref name="used"/> variables.</summary>
    public SplitLog(Spool spool, TableNetwork network, int[] used)
    {
        (_spool, Joins) = (spool, new(new(spool), network));
        Joins.Log.Part(1, network.Top, network.Constant, used, Numbering.UpTo(Numbering.Count(network)));
        Steps = Derivation.Block(Joins.Log, Derivation.Later(Parts));
    }

    public JoinLog Joins { get; }

    /// <summary>It may be handed over once all parts are added.</summary>
    public IDerivation Steps { get; }

    /// <summary>The steps that move each table's least cost to the constant.</summary>
    public ProofLog LeastCosts(TableNetwork network)
    {
        var log = new ProofLog(_spool);
        foreach (var (number, table) in network.Functions.Where(Numbering.IsNumbered).Index())
            if (table.Table.Min() is var least and > 0)
                log.Move(number, Math.Min(least, network.Top), []);
        foreach (var unary in network.Functions.Where(function => function.Variables.Length == 1 && function.Table.Min() > 0))
            log.Write(Step.Least, unary.Variables[0]);
        return log.Commit();
    }

    public void Add(Subproblem part, long top, IReadOnlyCollection<int> variables, IEnumerable<CostFunction> functions)
    {
        var opening = new ProofLog(_spool);
        opening.Part(1, top, 0, variables, Joins.NumbersOf(functions));
        _parts.Add((opening.Commit(), part));
    }

    private IEnumerable<IDerivation> Parts() =>
        _parts
            .Where(part => part.Part.Derivation is not null)
            .Select(part => Derivation.Block(part.Opening, part.Part.Derivation));
}
