using MucWcsp.Preprocessing;
using MucWcsp.Tables;

namespace MucWcsp.Backends.Proving;

/// <summary>The steps of preprocessing and of bucket elimination. It follows which number each function has in the proof.</summary>
internal sealed class JoinLog(ProofLog log, TableNetwork network) : ISimplifierLog
{
    private readonly Dictionary<CostFunction, int> _numbers = Numbering.Of(network);
    private int _count = Numbering.Count(network);

    public ProofLog Log => log;

    public int[] NumbersOf(IEnumerable<CostFunction> functions) => [.. functions.Where(Numbering.IsNumbered).Select(f => _numbers[f])];

    public void Join(TableFunction result, IEnumerable<TableFunction> sources, Eliminated? eliminated = null)
    {
        log.Write(Step.Join);
        log.List(result.Variables);
        log.Numbers(1 + (eliminated?.Variable ?? -1));
        if (eliminated is var (y, takesUnary, link))
        {
            log.Numbers(takesUnary ? 1 : 0, link is null ? 0 : 1 + Array.IndexOf(result.Variables, link.Variables.Sum() - y));
            if (link is not null)
                log.Numbers(_numbers[link]);
        }

        log.List(NumbersOf(sources));
        foreach (var source in sources)
            _numbers.Remove(source);
        if (Numbering.IsNumbered(result))
            _numbers[result] = _count++;
    }

    public void Rename(TableFunction function, TableFunction renamed)
    {
        if (_numbers.Remove(function, out var number))
            _numbers[renamed] = number;
    }

    public void Fix(int x) => log.Write(Step.Least, x);

    public void Remove(int x, int a) => log.Write(Step.Remove, x, a);

    public void Dominate(int x, int a, int b) => log.Write(Step.Dominate, x, a, b);

    public void Restate(LinearConstraint linear, CostFunction restated, int[] kept, int[][] values)
    {
        long[] Spread(int x, Func<int, long> number)
        {
            var numbers = new long[network.Sizes[x]];
            for (var a = 0; a < values[x].Length; a++)
                numbers[values[x][a]] = number(a);
            return numbers;
        }

        if (restated is LinearConstraint shorter)
        {
            List<(int, long[])> terms = [.. shorter.Variables.Select((x, i) => (kept[x], Spread(kept[x], a => shorter.Uses[i][a])))];
            var (times, divisor) = Ratio(linear, terms, values);
            log.Write(Step.Combine, 1, _numbers[linear], times, divisor);
            log.Signed(shorter.Capacity);
            log.Terms(terms);
            _numbers[shorter] = _count++;
            return;
        }

        // What is left forbids some values of one variable, or everything.
        log.Move(_numbers[linear], restated.Variables.Length == 0 ? network.Top : 0);
        if (restated.Variables is [var only])
            log.Amounts(Array.IndexOf(linear.Variables, kept[only]), Spread(kept[only], a => Math.Min(network.Top, restated.CostOf([a]))));
        log.EndMove();
    }

    /// <summary>The least multiple of the old uses, each counted from its variable's lightest, that covers the new ones.</summary>
    private static (long Times, long Divisor) Ratio(LinearConstraint linear, List<(int Variable, long[] Uses)> terms, int[][] values)
    {
        var (usesOf, times, divisor) = (linear.Variables.Zip(linear.Uses).ToDictionary(), 0L, 1L);
        foreach (var (x, uses) in terms)
        {
            var least = values[x].Min(a => usesOf[x][a]);
            foreach (var a in values[x])
                if (Math.BigMul(uses[a], divisor) > Math.BigMul(times, usesOf[x][a] - least))
                    (times, divisor) = (uses[a], usesOf[x][a] - least);
        }

        return (times, divisor);
    }
}
