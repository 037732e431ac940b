using MucWcsp.Backends;
using MucWcsp.Decomposition;
using MucWcsp.Tables;

namespace MucWcsp.Checkpoints;

/// <summary>The problem that a checkpoint belongs to, as the user posed it. Nothing here may depend on preprocessing.</summary>
internal sealed record Identity(string Objective, string Network, string Fixes, long Top)
{
    public static Identity Of(Network network, long top) =>
        new(network.Objective?.ToString().ToLowerInvariant() ?? "", Digest.Of(digest => Add(digest, network)), FixesOf(network), top);

    public static Identity Read(BinaryReader reader) => new(reader.ReadString(), reader.ReadString(), reader.ReadString(), reader.Long());

    public void Write(BinaryWriter writer)
    {
        Array.ForEach([Objective, Network, Fixes], writer.Write);
        writer.Put(Top);
    }

    /// <summary>Why a checkpoint with this identity cannot serve <paramref name="wanted"/>; null if it can.</summary>
    public string? Mismatch(Identity wanted) =>
        Objective != wanted.Objective && Objective != "" && wanted.Objective != "" ? $"the objective {Objective}, not {wanted.Objective}"
        : Network != wanted.Network ? "another network"
        : Fixes != wanted.Fixes ? "another set of fixes"
        : Top != wanted.Top ? "another upper bound"
        : null;

    private static string FixesOf(Network network) =>
        string.Join(' ', network.Fixes.Distinct().Order().Select(fix => FormattableString.Invariant($"{fix.Variable}={fix.Value}")));

    private static void Add(Digest digest, Network network)
    {
        digest.Add(network.UpperBound, network.FirstFix);
        digest.Add(network.Sizes);
        foreach (var table in network.Functions.Take(network.FirstFix).OfType<TableFunction>())
            digest.Add(table);

        // The other functions are known by their pieces, which proofs refer to as well, and which therefore never change.
        CostFunction[] others = [.. network.Functions.Take(network.FirstFix).Where(function => function is not TableFunction)];
        if (others.Length == 0)
            return;
        var pieces = Decomposer.Of(
            new("", network.Variables, others, network.UpperBound, network.Units),
            network.UpperBound,
            CancellationToken.None
        );
        digest.Add([.. pieces.Sizes.Select(size => (long)size), pieces.Tables.Count, pieces.Linears.Count]);
        digest.Add(pieces.Penalties.ToArray());
        pieces.Tables.ForEach(digest.Add);
        foreach (var linear in pieces.Linears)
        {
            digest.Add(linear.Bound, linear.IsEquality ? 1 : 0, linear.Terms.Length);
            foreach (var term in linear.Terms)
                digest.Add([term.Variable, term.Coefficient, .. term.Weights ?? []]);
        }
    }
}
