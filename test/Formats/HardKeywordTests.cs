namespace MucWcsp.Tests;

/// <summary>The keywords of toulbar2 1.3.0, held against their formulas, which are written out again here.</summary>
public class HardKeywordTests
{
    private const long Top = 1000;

    [Fact]
    public void EachKeywordCostsWhatItsFormulaSays()
    {
        foreach (var seed in Seeds.UpTo(420))
        {
            var random = new Random(seed);
            var sizes = Enumerable.Range(0, random.Next(1, 5)).Select(_ => seed % 7 == 5 ? 2 : random.Next(2, 6)).ToArray();
            var (wcsp, cfn, formula) = Keyword(seed % 7, sizes, random);
            var (scope, domains) = (string.Join(' ', Enumerable.Range(0, sizes.Length)), string.Join(' ', sizes));

            // The constant on the next line must not be taken for more parameters.
            var text = $"s{seed} {sizes.Length} 5 2 {Top}\n{domains}\n{sizes.Length} {scope} -1 {wcsp}\n0 0 0";
            List<Network> networks = [Scratch.Parse(text)];
            if (cfn is not null)
                networks.Add(Scratch.Parse($"{{{{s{seed} <{Top}}} [{domains}] {{{{[{scope}] {cfn}}}}}}}", "a.cfn"));
            foreach (var network in networks)
            {
                Assert.All(Enumeration.Tuples(sizes), t => Assert.Equal((wcsp, Cost.Cap(formula(t), Top)), (wcsp, network.Evaluate(t))));
                Enumeration.AssertSolves(network, new() { Method = Method.Edac, Threads = 1 });
            }
        }
    }

    [Fact]
    public void AnInnerNetworkOfKeywordsIsSolvedAsEnumerated()
    {
        foreach (var seed in Seeds.UpTo(150))
        {
            var network = Scratch.Parse(RandomKeywords.Wcsp(((seed + 1) * RandomKeywords.Families) - 1, 3, 3, isInterval: false));
            Assert.Equal("wcsp", network.Functions[0].Call!.Keyword);
            Enumeration.AssertSolves(network, new() { Method = seed % 2 == 0 ? Method.Edac : Method.Auto, Threads = 1 });
        }
    }

    [Theory]
    [InlineData("<9.0", "-1.5", "0.25", "-1.5 0.2")]
    [InlineData("<9.0", "-1.49", "0.2", "")]
    [InlineData("<9.0", "-inf", "inf", "-1.5 0.2 3")]
    [InlineData("<3.0", "0", "100", "0.2")]
    [InlineData(">-9.0", "-1.5", "3", "-1.5 0.2")]
    [InlineData(">-9.0", "-1.4", "3.01", "0.2 3")]
    public void AnInnerNetworkIsBoundedInItsOwnUnits(string mustBe, string lb, string ub, string allowed)
    {
        string[] costs = ["-1.5", "0.2", "3"];
        var function = $"{{scope [y] costs [{string.Join(' ', costs)}]}}";
        var inner = $"{{problem {{name i mustbe {mustBe}}} variables {{y 3}} functions {{f {function}}}}}";
        var parameters = $"{{ub: {ub} cfn: {inner} lb: {lb} duplicatehard: 0 strongduality: false}}";
        var network = Scratch.Parse($"{{{{p <5}} {{z 2 x 3}} {{c {{[x] cfnconstraint {parameters}}}}}}}", "a.cfn");
        foreach (var read in new[] { network, Scratch.Parse(WriterTests.Written(network, NetworkFormat.Wcsp)) })
            Assert.Equal(allowed, string.Join(' ', costs.Where((_, a) => read.Evaluate([0, a]) == 0)));
    }

    private static (string Wcsp, string? Cfn, Func<int[], long> Formula) Keyword(int kind, int[] sizes, Random random)
    {
        var values = Enumerable.Range(0, sizes.Max()).ToArray();
        var some = Array.FindAll(values, _ => random.Next(2) == 0);
        var bounds = Array.ConvertAll(some, v => new[] { v, random.Next(2), random.Next(1, 3) });
        var deltas = Array.ConvertAll(some, v => new[] { v, random.Next(9) });
        var weight = random.Next(1, 9);
        static long Unless(bool holds) => holds ? 0 : Top;
        static bool Distinct(IEnumerable<int> t) => t.Distinct().Count() == t.Count();
        long Outside(int[] t) => bounds.Sum(b => Math.Max(0, Math.Max(b[1] - t.Count(a => a == b[0]), t.Count(a => a == b[0]) - b[2])));
        return kind switch
        {
            0 => (
                $"alldiff {some.Length} {string.Join(' ', some)}",
                $"alldiff {{exceptedvalues: [{string.Join(' ', some)}]}}",
                t => Unless(Distinct(t.Where(a => !some.Contains(a))))
            ),
            1 => (
                $"alldiff 0 {Counted(deltas)}",
                $"alldiff {{exceptedvalues: [] deltacosts: {Rows(deltas)}}}",
                t => Unless(Distinct(t)) + (values.Length > t.Length ? deltas.Where(d => !t.Contains(d[0])).Sum(d => d[1]) : 0)
            ),
            2 => ($"gcc {Counted(bounds)}", $"gcc {{bounds: {Rows(bounds)} deltacosts: [[0 0]]}}", t => Unless(Outside(t) == 0)),
            3 => ($"salldiffkp hard {Top}", "salldiffkp {metric: hard cost: inf}", t => Unless(Distinct(t))),
            4 => ($"sgcckp hard {weight} {Counted(bounds)}", $"sgcckp {{var {weight} {Rows(bounds)}}}", t => weight * Outside(t)),
            5 => Conflicts(sizes.Length, random),
            _ => Inner(sizes, random),
        };
    }

    private static (string, string?, Func<int[], long>) Conflicts(int n, Random random)
    {
        var weights = Enumerable.Range(0, n).Select(_ => new[] { random.Next(2), random.Next(-5, 9) }).ToArray();
        var groups = Enumerable.Range(0, n).Select(x => new[] { x, random.Next(2) }).Chunk(random.Next(2, 4)).ToArray();
        var capacity = random.Next(-2, 6);
        return (
            $"knapsackc {capacity} {string.Join(' ', weights.Select(w => Counted([w])))} "
                + $"{groups.Length} {string.Join(' ', groups.Select(Counted))}",
            null,
            t =>
                weights.Where((w, x) => t[x] == w[0]).Sum(w => w[1]) >= capacity && groups.All(g => g.Count(p => t[p[0]] == p[1]) <= 1)
                    ? 0
                    : Top
        );
    }

    private static (string, string?, Func<int[], long>) Inner(int[] sizes, Random random)
    {
        var rows = Enumeration.Tuples(sizes).Where(_ => random.Next(3) == 0).Select(t => (int[])[.. t, random.Next(12)]).ToArray();
        var (otherwise, lb, ub, n) = (random.Next(12), random.Next(6), random.Next(4, 14), sizes.Length);
        var (scope, domains) = (string.Join(' ', Enumerable.Range(0, n)), string.Join(' ', sizes));
        var table = $"[{scope}] {otherwise} [{string.Join(' ', rows.SelectMany(row => row))}]";
        return (
            $"wcsp {lb} {ub} 0 0\ni {n} 5 2 11\n{domains}\n{n} {scope} {otherwise} {Counted(rows)}\n1 0 0 1 1 2",
            $"cfnconstraint {{{{{{i <11}} [{domains}] {{{{{table}}} {{[0] 0 [1 2]}}}}}} {lb} {ub} 0 0}}",
            t =>
                (Array.Find(rows, row => row.Take(n).SequenceEqual(t))?[n] ?? otherwise) + (t[0] == 1 ? 2 : 0) is var cost
                && cost >= lb
                && cost < Math.Min(ub, 11)
                    ? 0
                    : Top
        );
    }

    private static string Counted(int[][] rows) => $"{rows.Length} {string.Join(' ', rows.SelectMany(row => row))}";

    private static string Rows(int[][] rows) => $"[{string.Concat(rows.Select(row => $"[{string.Join(' ', row)}]"))}]";
}
