namespace MucWcsp.Tests;

/// <summary>The typed methods of the builder, against their definitions and against enumeration.</summary>
public class BuilderTests
{
    [Fact]
    public void ASumCostsWhatItsDefinitionSays()
    {
        foreach (var seed in Seeds.UpTo(240))
        {
            var random = new Random(seed);
            var (builder, scope) = Priced(random);
            var (comparator, perUnit) = ((Comparator)(seed % 6), seed % 5 == 0);
            var scale = !perUnit && seed % 7 == 0 ? 1_000_000_000_003 : 1;
            var coefficients = Array.ConvertAll(scope, _ => (random.Next(-3, 4) * scale) + (scale > 1 ? random.Next(2) : 0));
            var (bound, cost) = (random.Next(-4, 8) * scale, random.Next(2) == 0 ? Cost.Forbidden : random.Next(6));
            var network = builder.AddLinear(scope, coefficients, comparator, bound, cost, perUnit).Build();
            foreach (var tuple in Enumeration.Tuples(network.Sizes))
            {
                var over = tuple.Zip(coefficients, (a, c) => a * c).Sum() - bound;
                var miss = Math.Max(0, new[] { Math.Abs(over), over == 0 ? 1 : 0, over + 1, over, 1 - over, -over }[(int)comparator]);
                Assert.Equal(Cost.Multiply(cost, perUnit ? miss : Math.Sign(miss)), network.Functions[^1].CostOf(tuple));
            }

            AssertSolvedAndWritten(network);
        }
    }

    [Fact]
    public void GlobalFunctionsChargeForEachVariableOrOccurrence()
    {
        foreach (var seed in Seeds.UpTo(30))
        {
            var (builder, scope) = Priced(new Random(seed));
            var cost = seed % 2 == 0 ? 3 : Cost.Forbidden;
            var network = (
                (seed % 3) switch
                {
                    0 => builder.AddAllDifferent(scope, cost),
                    1 => builder.AddCardinality(scope, [(0, 1, 2), (1, 0, 1)], cost),
                    _ => builder.AddAutomaton(scope, 0, [0], [(0, 0, 0), (0, 1, 0)], cost),
                }
            ).Build();
            foreach (var t in Enumeration.Tuples(network.Sizes))
            {
                var (zeros, ones) = (t.Count(a => a == 0), t.Count(a => a == 1));
                int[] units =
                [
                    t.Length - t.Distinct().Count(),
                    (zeros == 0 ? 1 : Math.Max(0, zeros - 2)) + Math.Max(0, ones - 1),
                    t.Length - zeros - ones,
                ];
                Assert.Equal(Cost.Multiply(cost, units[seed % 3]), network.Functions[^1].CostOf(t));
            }

            AssertSolvedAndWritten(network);
        }
    }

    [Fact]
    public void BadArgumentsAreRefused()
    {
        var (builder, scope) = Priced(new Random(0));
        Assert.Throws<ArgumentException>(() => builder.AddFunction(scope, _ => -1));
        Assert.Throws<ArgumentException>(() => builder.AddLinear(scope, [1], Comparator.Equal, 0));
        Assert.Throws<ArgumentException>(() => builder.AddCardinality(scope, [(0, 2, 1)]));
        Assert.Throws<ArgumentException>(() => builder.AddAllDifferent([0, 0]));
        Assert.Throws<LimitException>(() => builder.AddLinear([0], [long.MinValue], Comparator.Equal, 0));
        Assert.Contains("did you mean 'x1'", Assert.Throws<ArgumentException>(() => builder.Build().Fix("y1", "0")).Message);
    }

    /// <summary>The lines between the marks are the manual's, as the end of the test checks.</summary>
    [Fact]
    public void TheManualsRosterIsPlannedAndReplanned()
    {
        // from here
        var builder = new NetworkBuilder("roster");
        string[] people = ["Ann", "Bob", "Cy"];
        string[] names = ["Mon", "Tue", "Wed", "Thu", "Fri"];
        int[] days = [.. names.Select(day => builder.AddNamedVariable(day, people))];

        // Everybody is on duty once or twice, and the first three days go to three people.
        builder.AddCardinality(days, [(0, 1, 2), (1, 1, 2), (2, 1, 2)]);
        builder.AddAllDifferent(days[..3]);

        // Ann would rather not work two days running: state 1 follows a day of hers.
        builder.AddAutomaton(days, 0, [0, 1], [(0, 0, 1), (0, 1, 0), (0, 2, 0), (1, 1, 0), (1, 2, 0)], cost: 5);

        // Each unit of pay over the budget costs 1, and Bob dislikes the end of the week.
        long[] pay = [4, 2, 3];
        builder.AddWeightedSum(days, (_, person) => pay[person], Comparator.LessOrEqual, 13, cost: 1, perUnit: true);
        builder.AddFunction(days[3..], duty => 2 * duty.Count(person => person == 1));

        var roster = builder.Build();
        var plan = Solver.Solve(roster);

        // Bob has to take Friday after all.
        var changed = roster.Fix("Fri", "Bob");
        var replan = Solver.Solve(changed, new SolverOptions { Start = plan.Assignment });
        var choices = Solver.Solve(changed, new SolverOptions { Solutions = 3, Distance = 2 }).Solutions;
        // to here

        Assert.Equal((Enumeration.Optimum(roster), Enumeration.Optimum(changed)), (plan.Cost, replan.Cost));
        Assert.Equal((3, 1, 3), (plan.Cost, replan.Assignment![4], choices.Count));
        var source = File.ReadAllLines(Path.Combine(Paths.Root, "test", "Model", "BuilderTests.cs")).Select(line => line.Trim());
        var code = source.SkipWhile(line => line != "// from here").Skip(1).TakeWhile(line => line != "// to here");
        Assert.Contains(string.Join('\n', code), File.ReadAllText(Path.Combine(Paths.Root, "docs", "library.md")));
    }

    private static (NetworkBuilder Builder, int[] Scope) Priced(Random random)
    {
        var builder = new NetworkBuilder();
        int[] scope = [.. Enumerable.Range(0, random.Next(2, 6)).Select(_ => builder.AddVariable(random.Next(2, 4)))];
        foreach (var x in scope)
            builder.AddFunction([x], _ => random.Next(5));
        return (builder, scope);
    }

    private static void AssertSolvedAndWritten(Network network)
    {
        var (options, optimum) = (new SolverOptions { Threads = 1 }, Enumeration.Optimum(network));
        Enumeration.AssertSolves(network, options, optimum);
        Enumeration.AssertSolves(Scratch.Parse(WriterTests.Written(network, NetworkFormat.Wcsp)), options, optimum);
        Enumeration.AssertSolves(Scratch.Parse(WriterTests.Written(network, NetworkFormat.Cfn), "a.cfn"), options, optimum);
    }
}
