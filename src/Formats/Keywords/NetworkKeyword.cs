using MucWcsp.Functions;
using MucWcsp.Text;

namespace MucWcsp.Keywords;

/// <summary>The keyword that bounds the cost of an inner network: <c>wcsp</c>, or <c>cfnconstraint</c> in .cfn.</summary>
internal static class NetworkKeyword
{
    public static NetworkConstraint Read(ArgumentReader read)
    {
        var (lb, ub) = (Bound(read, "a lower bound"), Bound(read, "an upper bound"));

        // The flags are promises that help toulbar2's propagation, and change no cost.
        foreach (var flag in (ReadOnlySpan<string>)["duplicatehard", "strongduality"])
            if (read.Source.Word(flag) is not ("0" or "1" or "false" or "true") and var word)
                throw read.Error($"expected {flag} (0 or 1), found {Tokenizer.Show(word)}");
        var inner = read.Source.Network();
        if (!inner.Sizes.AsSpan().SequenceEqual(read.Sizes))
            throw read.Error($"expected an inner network with the scope's {read.Sizes.Length} variables and their domain sizes");

        long Clamped(Int128 cost) => (long)Int128.Clamp(cost - inner.Units.Offset, 0, inner.UpperBound);
        Int128 Ceiling(Numeral bound) => bound.Scale(inner.Units.Decimals) is var (value, rest) && rest > 0 ? value + 1 : value;
        var (low, high) = inner.Units.Maximize
            ? (Clamped(1 - Ceiling(ub)), Clamped(1 - Ceiling(lb)))
            : (Clamped(Ceiling(lb)), Clamped(Ceiling(ub)));
        read.Recorded.AddRange(new Argument(low), new Argument(high), new Argument(0), new Argument(0));
        return new(read.Scope, inner, low, high);
    }

    private static Numeral Bound(ArgumentReader read, string what)
    {
        var token = read.Source.Number(what);
        var infinity = token == "UB" ? 1 : Numeral.Infinity(token);
        return infinity != 0 ? new Numeral(infinity, int.MaxValue)
            : Numeral.TryParse(token, out var bound) ? bound
            : throw read.Error($"expected {what}, found {Tokenizer.Show(token)}");
    }
}
