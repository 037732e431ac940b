using MucWcsp.Backends.Proving;
using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Cores;

/// <summary>
/// The steps from a part to the network of a <see cref="PricedRound"/>, in three nested blocks. The first scales the costs and has the
/// resource pay the price, the second simplifies, and the third is what that leaves.
/// </summary>
internal sealed class PriceLog
{
    private readonly Spool _spool;
    private readonly ProofLog _pricing;
    private ProofLog? _simplified;

    /// <summary>An exact round has one more variable, for what is left unused, and a second constraint that it is no less.</summary>
    public PriceLog(Spool spool, TableNetwork network, TableNetwork priced, Price price)
    {
        (_spool, _pricing) = (spool, new(spool));
        var (resource, number, unused) = (network.Linears[0], Numbering.Count(network) - 1, network.Sizes.Length);
        var isExact = priced.Sizes.Length > unused;
        var spare = resource.Uses.Sum(uses => uses.Max()) - resource.Capacity;
        long[] sums = isExact ? [.. Enumerable.Range(0, (int)(spare + resource.Capacity) + 1).Select(sum => (long)sum)] : [];
        _pricing.Whole(network, priced.Top, price.Units);
        if (isExact)
        {
            // The sum of what each variable leaves of its largest use, which the resource keeps at the spare or above.
            _pricing.Write(Step.Sum);
            _pricing.Terms([.. resource.Variables.Zip(resource.Uses, (x, uses) => (x, Array.ConvertAll(uses, use => uses.Max() - use)))]);
            _pricing.Write(Step.Combine, 2, number, 1, number + 2, 1, 1);
            _pricing.Signed(-spare);
            _pricing.Terms([(unused, Array.ConvertAll(sums, sum => -sum))]);
            _pricing.Write(Step.Fit, number + 3);
        }

        _pricing.Move(isExact ? number + 1 : number, -Math.BigMul(price.Cost, resource.Capacity), price.Cost);
        foreach (var (position, uses) in resource.Uses.Index())
            _pricing.Amounts(position, uses, price.Cost);
        if (isExact)
            _pricing.Amounts(resource.Uses.Length, Array.ConvertAll(sums, sum => Math.Max(0, sum - spare)), price.Cost);
        _pricing.EndMove();

        Joins = new(new(spool), priced);
        int[] functions = isExact ? [.. Numbering.UpTo(number + 1), number + 2] : Numbering.UpTo(number);
        Joins.Log.Part(1, priced.Top, 0, Numbering.UpTo(priced.Sizes.Length), functions);
    }

    public JoinLog Joins { get; }

    /// <summary>Whether the sum of an exact round is a variable that a proof can have.</summary>
    public static bool CanCount(LinearConstraint resource) =>
        resource.Capacity > 0 && resource.Uses.Sum(uses => uses.Max()) < Limits.DomainSize;

    public void Simplified(Simplifier simplifier)
    {
        var (network, constant) = (simplifier.Network, simplifier.Network.Constant);
        _pricing.Commit();
        Joins.Log.Commit();
        if (constant >= network.Top)
            return;
        (_simplified = new(_spool)).Part(1, network.Top, constant, simplifier.Kept, Joins.NumbersOf(network.All));
        _simplified.Commit();
    }

    public IDerivation Around(IDerivation? search) =>
        Derivation.Block(_pricing, Derivation.Block(Joins.Log, _simplified is null ? null : Derivation.Block(_simplified, search)));
}
