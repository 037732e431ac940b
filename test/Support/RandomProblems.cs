using System.Globalization;

namespace MucWcsp.Tests;

/// <summary>
/// A tiny problem in its owners' format, with its meaning worked out apart from the readers: <paramref name="Worth"/> takes each
/// variable's camera or frequency, and gives the objective, or null for a plan that breaks a hard rule.
/// </summary>
internal sealed record PosedProblem(Dictionary<string, string> Files, LoadOptions Options, Func<long[], long?> Worth)
{
    /// <summary>Writes the files, and returns the path of the instance.</summary>
    public string WriteTo(Scratch scratch)
    {
        var paths = Files.Select(file => scratch.Write(file.Key, file.Value)).ToList();
        return paths is [var only] ? only : Path.GetDirectoryName(paths[0])!;
    }

    public Network Load(Scratch scratch) => NetworkFile.Load(WriteTo(scratch), Options);
}

internal static class RandomProblems
{
    /// <summary>In turn a .spot file, and a folder under each objective.</summary>
    public static PosedProblem Any(int seed) => seed % 4 == 0 ? Spot(seed) : Celar(seed, (PlanObjective)(seed % 4));

    public static PosedProblem Spot(int seed)
    {
        var random = new Random(seed);
        var (n, scale) = (random.Next(1, 6), random.Next(4) == 0 ? 1_000_000_000L : 1);
        var cameras = Draw(n, _ => random.GetItems<long[]>([[1, 2, 3], [13], [2], [3, 1]], 1)[0]);
        var weights = Draw(n, _ => random.Next(9) * scale);
        var uses = Draw(n, x => Draw(cameras[x].Length, _ => random.Next(3) * (45115 + (5 * random.Next(2))) * scale));
        long? capacity = random.Next(4) == 0 ? null : random.Next(4) * 45115 * scale;
        var conflicts = Draw(random.Next(6), _ =>
        {
            var scope = Enumerable.Range(0, n).OrderBy(_ => random.Next()).Take(random.Next(1, 4)).ToArray();
            return (Scope: scope, Tuples: Draw(random.Next(1, 4), _ => Array.ConvertAll(scope, x => random.GetItems(cameras[x], 1)[0])));
        });
        string Noisy(long use) => (use / 100m).ToString("F2", CultureInfo.InvariantCulture) + (random.Next(2) == 0 ? "00000000069" : "");
        string[] lines =
        [
            $"{n}",
            .. Draw(n, x =>
                $"{Id(x)} {weights[x]} {cameras[x].Length} {Words(cameras[x].Zip(uses[x], (camera, use) => $"{camera} {Noisy(use)}"))}"
                + (seed % 8 == 0 ? " 42510 1" : "")
            ),
            $"{conflicts.Length + (capacity is null ? 0 : random.Next(2))}",
            .. conflicts.Select(c => $"{c.Scope.Length} {Words(c.Scope.Select(Id))} {Words(c.Tuples.SelectMany(tuple => tuple))}"),
            capacity is { } room ? Noisy(room) : "",
        ];
        decimal? replaced = random.Next(3) == 0 ? random.Next(1400) * scale : null;
        return new(new() { ["day.spot"] = Lines(lines) }, new() { Capacity = replaced }, plan =>
        {
            var taken = Enumerable.Range(0, n).Where(x => plan[x] != 0).ToList();
            var isOverloaded = taken.Sum(x => uses[x][Array.IndexOf(cameras[x], plan[x])]) > (100 * replaced ?? capacity);
            return isOverloaded || conflicts.Any(c => c.Tuples.Any(tuple => tuple.SequenceEqual(c.Scope.Select(x => plan[x]))))
                ? null
                : taken.Sum(x => weights[x]);
        });
    }

    public static PosedProblem Celar(int seed, PlanObjective objective)
    {
        var random = new Random(seed);
        var (n, scale) = (random.Next(2, 6), random.Next(4) == 0 ? 1_000_000_000_000L : 1);
        var domains = Draw(3, _ => Draw(random.Next(2, 6), _ => 2 * random.Next(8) * scale).Distinct().ToArray());
        var links = Draw<(int Domain, long Present, int Mobility)>(n, _ =>
            random.Next(3) is var d && random.Next(5) == 0 ? (d, random.GetItems(domains[d], 1)[0], random.Next(5)) : (d, -1, -1)
        );
        var rules = Draw(random.Next(7), _ =>
        {
            var (x, isExact) = (random.Next(n), random.Next(6) == 0);
            var distance = (isExact ? 2 * random.Next(3) : random.Next(5)) * scale;
            return (X: x, Y: (x + random.Next(1, n)) % n, IsExact: isExact, K: distance, P: random.Next(5));
        });
        var (a, b) = (Draw(5, _ => random.Next(20) * scale), Draw(5, _ => random.Next(20) * scale));
        Dictionary<string, string> files = new()
        {
            ["net/dom.txt"] = Lines(Draw(3, d => $"{d} {domains[d].Length} {Words(domains[d])}")),
            ["net/var.txt"] = Lines(links.Select((l, x) => $"{Id(x)} {l.Domain}" + (l.Mobility < 0 ? "" : $" {l.Present} {l.Mobility}"))),
            ["net/ctr.txt"] = Lines(rules.Select(r => $"{Id(r.X)} {Id(r.Y)} C {(r.IsExact ? '=' : '>')} {r.K} {r.P}")),
            ["net/cst.txt"] = Lines(["Objective: as asked", .. Draw(4, i => $"  a{i + 1} = {a[i + 1]}\n  b{i + 1} = {b[i + 1]}")]),
        };
        return new(files, new() { Objective = objective }, plan =>
        {
            List<(int Level, long[] Prices)> paid =
            [
                .. from r in rules
                let gap = Math.Abs(plan[r.X] - plan[r.Y])
                where r.IsExact ? gap != r.K : gap <= r.K
                select (r.P, a),
                .. links.Where((link, x) => link.Mobility >= 0 && plan[x] != link.Present).Select(link => (link.Mobility, b)),
            ];
            return paid.Exists(item => item.Level == 0 || objective != PlanObjective.Interference) ? null
                : objective == PlanObjective.Interference ? paid.Sum(item => item.Prices[item.Level])
                : objective == PlanObjective.Order ? plan.Distinct().Count()
                : plan.Max();
        });
    }

    private static int Id(int position) => 40 - (3 * position);

    private static T[] Draw<T>(int count, Func<int, T> draw) => [.. Enumerable.Range(0, count).Select(draw)];

    private static string Words<T>(IEnumerable<T> words) => string.Join(' ', words);

    private static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => line + "\n"));
}
