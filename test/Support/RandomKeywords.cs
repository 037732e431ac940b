namespace MucWcsp.Tests;

/// <summary>A seeded .wcsp file with one keyword function of any family, on a shuffled scope, and random unary costs.</summary>
internal static class RandomKeywords
{
    public const int Families = 24;

    public static string Wcsp(int seed)
    {
        var random = new Random(seed);
        var family = seed % Families;
        var (n, d) = family < 3 ? (2, random.GetItems([5, 40, 140], 1)[0]) : (4, 3);
        var scope = RandomNetworks.Scope(random, n, n);
        string Pick(params string[] words) => words[random.Next(words.Length)];
        string Each(int count, Func<int, string> item) => string.Join(' ', Enumerable.Range(0, count).Select(item));
        string Counted(int count, Func<int, string> item) => $"{count} {Each(count, item)}";
        string R(int limit) => $"{random.Next(limit)}";
        string Signed(int limit) => $"{random.Next(-limit, limit + 1)}";
        var weight = Pick("1", "4", "7", "UB");
        var priced = $"{Pick("hard", "lin", "quad")} {weight}";
        var comparator = Pick("==", "!=", "<", "<=", ">", ">=");
        string Bounds(bool weighted = false) => Counted(d, v => $"{v} {R(2)} {1 + random.Next(2)} {(weighted ? $"{R(5)} {R(5)}" : "")}");
        var values = Counted(1 + random.Next(2), v => $"{v + 1}");
        var function = family switch
        {
            0 => $"{Pick(">=", ">", "<=", "<", "=")} {Signed(d + 3)} {Pick("0", "3", "200", "UB")}",
            1 => $"disj {R(d)} {R(d)} {weight}",
            2 => $"sdisj {R(d)} {R(d)} {R(d + 2)} {R(d + 2)} {R(9)} {R(9)}",
            3 => $"knapsack {Signed(8)} {Each(n, _ => Signed(5))}",
            4 => $"knapsackp {Signed(5)} {Each(n, _ => Counted(2, v => $"{v} {Signed(5)}"))}",
            5 => $"knapsackv {Signed(5)} {Counted(5, _ => $"{R(n)} {R(d)} {Signed(5)}")}",
            6 => $"clique 1 {Each(n, _ => Counted(1, _ => R(d)))}",
            7 => $"{Pick("wdiverse", "whdiverse", "wtdiverse")} {R(5)} {Each(n, _ => R(d))}",
            8 => $"salldiff {Pick("var", "dec", "decbi")} {weight}",
            9 => $"walldiff {priced}",
            10 => $"{Pick("sgcc var", "sgcc dec", "sgccdp var")} {weight} {Bounds()}",
            11 => $"sgcc wdec 1 {Bounds(weighted: true)}",
            12 => $"{Pick("wgcc", "wsamegcc")} {priced} {Bounds()}",
            13 => $"ssame {weight} 2 2 0 2 1 3",
            14 => $"wsame {priced}",
            15 => random.Next(2) == 0 ? $"samong var {weight} {R(3)} 2 {values}" : $"wamong {priced} {values} {R(3)} 2",
            16 => $"wvaramong hard {weight} {values}",
            17 => $"{Pick("woverlap", "wsum")} {priced} {comparator} {R(4)}",
            18 => $"wvarsum hard {weight} {comparator}",
            19 =>
                $"sregular {Pick("var", "edit")} {weight} 3 {Counted(1, _ => R(3))} {Counted(2, _ => R(3))} {Counted(6, _ => $"{R(3)} {R(d)} {R(3)}")}",
            20 =>
                $"wregular 3 {Counted(2, _ => $"{R(3)} {R(4)}")} {Counted(2, _ => $"{R(3)} {R(4)}")} {Counted(9, _ => $"{R(3)} {R(d)} {R(3)} {R(4)}")}",
            21 =>
                $"sgrammar {Pick("var", "weight")} {weight} 2 {d} 0 {Counted(6, i => i < 3 ? $"2 {R(2)} {R(d)} {R(4)}" : $"3 {R(2)} {R(2)} {R(2)} {R(4)}")}",
            22 => $"max {R(9)} {Counted(6, _ => $"{R(n)} {R(d)} {R(20)}")}",
            _ => "MST",
        };
        var unaries = seed / Families % 2 == 0 ? n : 0;
        return $"keyword-{seed} {n} {d} {unaries + 1} 1000\n{Each(n, _ => $"{(family < 3 ? -d : d)}")}\n{n} {string.Join(' ', scope)} -1 {function}\n"
            + Each(unaries, x => $"1 {x} 0 {Counted(d, v => $"{v} {R(10)}")}\n");
    }
}
