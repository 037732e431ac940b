using System.Globalization;

namespace MucWcsp.Tests;

/// <summary>A seeded .wcsp file with one keyword function of any family, on a shuffled scope, and random unary costs.</summary>
internal static class RandomKeywords
{
    public const int Families = 30;

    public static string Wcsp(int seed) => Wcsp(seed, 4, 3, isInterval: true);

    /// <summary>A global function has <paramref name="arity"/> variables, or one more where it needs two halves.</summary>
    public static string Wcsp(int seed, int arity, int size, bool isInterval)
    {
        var random = new Random(seed);
        var family = seed % Families;
        var (n, d) = family < 3 ? (2, random.GetItems([5, 40, 140], 1)[0]) : (arity, size);
        n += family is 12 or 13 or 14 or 17 ? n % 2 : 0;
        d += family is 24 or 25 ? random.Next(1, 3) : 0;
        var scope = RandomNetworks.Scope(random, n, n);
        string Pick(params string[] words) => words[random.Next(words.Length)];
        string Each(int count, Func<int, string> item) => string.Join(' ', Enumerable.Range(0, count).Select(item));
        string Counted(int count, Func<int, string> item) => $"{count} {Each(count, item)}";
        string R(int limit) => $"{random.Next(limit)}";
        string Signed(int limit) => $"{random.Next(-limit, limit + 1)}";
        var weight = Pick("1", "4", "7", "UB");
        var priced = $"{Pick("hard", "lin", "quad")} {weight}";
        var comparator = Pick("==", "!=", "<", "<=", ">", ">=");
        string Bounds(bool weighted = false) =>
            Counted(d - random.Next(2), v => $"{v} {R(2)} {1 + random.Next(2)} {(weighted ? $"{R(5)} {R(5)}" : "")}");
        var values = Counted(1 + random.Next(2), v => $"{(v + 1) % d}");
        string Weights() => Each(n, _ => Counted(2, v => $"{v} {Signed(5)}"));
        string Automaton() => $"3 {Counted(1, _ => R(3))} {Counted(2, _ => R(3))} {Counted(6, _ => $"{R(3)} {R(d)} {R(3)}")}";
        string States() => Counted(2, _ => $"{R(3)} {R(4)}");
        string Rule(int i) => i < 3 ? $"2 {R(2)} {R(d)} {R(4)}" : $"3 {R(2)} {R(2)} {R(2)} {R(4)}";
        var function = family switch
        {
            0 => $"{Pick(">=", ">", "<=", "<", "=")} {Signed(d + 3)} {Pick("0", "3", "200", "UB")}",
            1 => $"disj {R(d)} {R(d)} {weight}",
            2 => $"sdisj {R(d)} {R(d)} {R(d + 2)} {R(d + 2)} {R(9)} {R(9)}",
            3 => $"knapsack {Signed(8)} {Each(n, _ => Signed(5))}",
            4 => $"knapsackp {Signed(5)} {Weights()}",
            5 => $"knapsackv {Signed(5)} {Counted(5, _ => $"{R(n)} {R(d)} {Signed(5)}")}",
            6 => $"clique 1 {Each(n, _ => Counted(1, _ => R(d)))}",
            7 => $"{Pick("wdiverse", "whdiverse", "wtdiverse")} {R(5)} {Each(n, _ => R(d))}",
            8 => $"{Pick("salldiff var", "salldiff dec", "salldiff decbi", "salldiffdp var")} {weight}",
            9 => $"{Pick("walldiff", "walldifferent")} {priced}",
            10 => $"{Pick("sgcc var", "sgcc dec", "sgccdp var")} {weight} {Bounds()}",
            11 => $"sgcc wdec 1 {Bounds(weighted: true)}",
            12 => $"{Pick("wgcc", "wsamegcc")} {priced} {Bounds()}",
            13 => $"ssame {weight} {n / 2} {n / 2} {Each(n, i => $"{(2 * i % n) + (2 * i / n)}")}",
            14 => $"wsame {priced}",
            15 => Pick($"{Pick("samong", "samongdp")} var {weight} {R(3)} 2 {values}", $"wamong {priced} {values} {R(3)} 2"),
            16 => $"wvaramong hard {weight} {values}",
            17 => $"{Pick("woverlap", "wsum")} {priced} {comparator} {R(4)}",
            18 => $"wvarsum hard {weight} {comparator}",
            19 => $"{Pick("sregular var", "sregular edit", "sregulardp var")} {weight} {Automaton()}",
            20 => $"wregular 3 {States()} {States()} {Counted(9, _ => $"{R(3)} {R(d)} {R(3)} {R(4)}")}",
            21 => $"{Pick("sgrammar", "sgrammardp")} {Pick("var", "weight")} {weight} 2 {d} 0 {Counted(6, Rule)}",
            22 => $"{Pick("max", "smaxdp")} {R(9)} {Counted(6, _ => $"{R(n)} {R(d)} {R(20)}")}",
            23 => Pick("MST", "smstdp"),
            24 => Pick("salldiffkp hard UB", $"alldiff {values}", $"alldiff {values} 1 0 0", "alldiff"),
            25 => $"alldiff 0 {Counted(d, v => $"{v} {R(9)}")}",
            26 => $"gcc {Bounds()} {Pick("", "0", "1 1 0")}",
            27 => $"sgcckp {Pick("hard", "var")} {weight} {Bounds()}",
            28 => $"knapsackc {Signed(5)} {Weights()} {Counted(n / 2, g => Counted(2, i => $"{(2 * g) + i} {R(2)}"))}",
            _ => $"wcsp {R(25)} {15 + random.Next(30)} 0 0\n{Inner(random, n, d)}",
        };
        var unaries = seed / Families % 2 == 0 ? n : 0;
        return $"keyword-{seed} {n} {d} {unaries + 1} 1000\n{Each(n, _ => $"{(family < 3 && isInterval ? -d : d)}")}\n"
            + $"{n} {string.Join(' ', scope)} -1 {function}\n"
            + Each(unaries, x => $"1 {x} 0 {Counted(d, v => $"{v} {R(10)}")}\n");
    }

    /// <summary>Another keyword's network on the same domains, with a sparse table added.</summary>
    private static string Inner(Random random, int n, int d)
    {
        var family = random.GetItems([3, 8, 9, 10, 11, 15, 19, 20, 21, 22, 26, Families - 1], 1)[0];
        var lines = Wcsp(family + (Families * random.Next(1000)), n, d, isInterval: false).Split('\n', 2);
        var header = lines[0].Split(' ');
        header[3] = $"{int.Parse(header[3], CultureInfo.InvariantCulture) + 1}";
        string Row(int first) => $"{first} {string.Concat(Enumerable.Range(1, n - 1).Select(_ => $"{random.Next(d)} "))}{random.Next(20)}";
        var table = $"{n} {string.Join(' ', Enumerable.Range(0, n))} {random.GetItems([0, 3, 1000], 1)[0]} 2";
        return $"{string.Join(' ', header)}\n{lines[1]}\n{table}\n{Row(0)}\n{Row(1)}\n";
    }
}
