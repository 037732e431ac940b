using MucWcsp.Functions;
using MucWcsp.Mucs;
using MucWcsp.Tables;

namespace MucWcsp.Explanations;

/// <summary>
/// Whether the <paramref name="Wanted"/> caps, which a solution breaks, can hold while no other function gets dearer.
/// <paramref name="Network"/> is the solution's own, perhaps with more functions after its own for the wanted caps to speak of.
/// </summary>
internal sealed record Question(Payment Payment, Network Network, List<CostCap> Wanted)
{
    /// <summary>
    /// A table is asked to cost less. A maximum is asked the same at each position, which needs only tables. To ask that of a
    /// number of values is to solve the whole problem, so each value is asked to go without a new one coming in.
    /// </summary>
    public static IEnumerable<Question> About(Network network, CostCap paid, int[] solution)
    {
        var payment = new Payment(paid.Function, paid.Cost);
        switch (network.Functions[paid.Function])
        {
            case Maximum maximum:
                return [Restricting(network, payment, (i, a) => maximum.CostAt(i, a) < paid.Cost)];
            case DistinctValues distinct:
                var used = distinct.Variables.Select((x, i) => distinct.Label(i, solution[x])).ToHashSet();
                return used.Order()
                    .Select(label =>
                        Restricting(network, payment with { Cost = 1, Label = label }, (i, a) =>
                            distinct.Label(i, a) is var other && other != label && used.Contains(other)
                        )
                    );
            default:
                return [new(payment, network, [paid with { Cost = paid.Cost - 1 }])];
        }
    }

    private static Question Restricting(Network network, Payment payment, Func<int, int, bool> isAllowed)
    {
        var pool = new TablePool();
        var tables = network
            .Functions[payment.Function]
            .Variables.Select((x, i) =>
            {
                long[] costs = [.. Enumerable.Range(0, network.Sizes[x]).Select(a => isAllowed(i, a) ? 0 : Cost.Forbidden)];
                return new TableFunction([x], pool.Share([costs.Length], costs));
            });
        var wider = new Network(network.Name, network.Variables, [.. network.Functions, .. tables], network.UpperBound, network.Units);
        return new(payment, wider, [.. wider.Functions.Index().Skip(network.Functions.Count).Select(f => new CostCap(f.Index, 0))]);
    }
}
