using System.Text;
using MucWcsp.Backends.Proving;
using MucWcsp.Decomposition;
using MucWcsp.Proofs;
using MucWcsp.Tables;

namespace MucWcsp.Tests;

/// <summary>No change to a proof of format 2, or to its network, gets a false claim accepted.</summary>
public sealed class TamperingTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>
    /// The proof says that nothing beats the optimum. One cost is then lowered so that something does, and the digest made to fit, which
    /// leaves it to the steps alone to refuse.
    /// </summary>
    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Edac)]
    [InlineData(Method.Core)]
    public void NoAlteredStepsProveWhatAChangedCostHasMadeFalse(Method method)
    {
        var tried = 0;
        foreach (var seed in Seeds.UpTo(150))
        {
            var (network, random) = (NetworkOf(seed), new Random(seed));
            if (Solver.Solve(network) is not { Cost: > 0 and var optimum, Assignment: { } best })
                continue;
            var steps = Steps(network, new() { Method = method, Threads = 1, UpperBound = optimum });
            Assert.Null(Check(network, optimum, steps, optimum).Failure);
            if (Cheaper(network, [.. best], random) is not { } cheaper)
                continue;
            tried++;
            for (var changes = 0; changes < 40; changes++)
                Assert.True(Check(cheaper, optimum, Altered(steps, (changes + 9) / 10, random), optimum).Failure is not null, network.Name);
        }

        Assert.InRange(tried, 60, int.MaxValue);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Edac)]
    [InlineData(Method.Core)]
    public void NoAlteredStepsProveARaisedBound(Method method)
    {
        var named = 0;
        foreach (var seed in Seeds.UpTo(100))
        {
            var (network, random) = (NetworkOf(seed), new Random(seed));
            if (Enumeration.Optimum(network) is not { } optimum)
                continue;
            var steps = Steps(network, new() { Method = method, Threads = 1 });
            Assert.Null(Check(network, network.UpperBound, steps, optimum).Failure);
            for (var changes = 0; changes < 30; changes++)
            {
                var failure = Check(network, network.UpperBound, Altered(steps, (changes + 9) / 10, random), optimum + 1).Failure;
                Assert.True(failure is not null, network.Name);
                named += failure.Contains(": step ", StringComparison.Ordinal) ? 1 : 0;
            }
        }

        Assert.InRange(named, 300, int.MaxValue);
    }

    /// <summary>Each list of steps would prove one, where the optimum is zero, if the checker let the last of them pass.</summary>
    [Theory]
    [InlineData("5 0 2 0 1 0", "step 1 (move): a cost is negative")]
    [InlineData("11 1  12 0 0", "step 2 (remove): the value does not reach the ceiling")]
    [InlineData("14 0 1 0", "step 1 (dominate): the other value can cost more")]
    [InlineData("11 1  15 0 1  16", "step 3 (close): the node's bound is below the ceiling")]
    [InlineData("15 0 2  0", "step 2 (end): the search tree allows no such step")]
    [InlineData("17  14 0 0 1", "step 2 (dominate): the search tree allows no such step")]
    [InlineData("17  18 0  18 0", "step 3 (resume): the last subtree is not finished")]
    [InlineData("19 1 0 2", "step 1 (clause): the clause does not follow by propagation")]
    [InlineData("19 2 0 1 0 2", "step 1 (clause): the variables of a clause must rise")]
    [InlineData("21 0 1  22 0 1 0", "step 2 (table): the table has a cheaper tuple outside the clause")]
    [InlineData("21 0 1  14 0 0 1", "step 2 (dominate): dominance and branching may not follow clauses")]
    [InlineData("10 0  21 0 1", "step 2 (layer): the function is gone")]
    [InlineData("2 2 0 1 0 2 0 0", "step 1 (join): the function is gone")]
    [InlineData("2 1 0 0 1 0", "step 1 (join): a function has a variable that is neither named nor fixed")]
    [InlineData("1 1 9 0 2 0 0 0", "step 1 (part): the scale is zero, or a variable is named twice")]
    [InlineData("3 0 1 1 0", "step 1 (combine): the constraint does not follow")]
    [InlineData("23", "step 1 (23): there is no such rule")]
    public void TheFirstStepThatFailsIsNamed(string numbers, string failure)
    {
        var network = Scratch.Parse("t 2 2 1 9\n2 2\n2 0 1 1 1\n0 0 0\n");
        byte[] steps = [.. numbers.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(byte.Parse), 0];
        Assert.Equal($"a.proof: {failure}", Check(network, 9, [steps], 1).Failure);
    }

    private static Network NetworkOf(int seed) =>
        (seed % 3) switch
        {
            0 => WideNetworks.Of(seed),
            1 => RandomNetworks.Banded(seed, 7, 3, 5, ternary: true),
            _ => ShapedNetworks.Packing(seed, hasResource: seed % 2 == 0),
        };

    /// <summary>The network with one tuple of the solution cheaper by one.</summary>
    private static Network? Cheaper(Network network, int[] solution, Random random)
    {
        if (network.Functions.OfType<TableFunction>().Where(f => f.CostIn(solution) > 0).ToArray() is not { Length: > 0 } paid)
            return null;
        var old = random.GetItems(paid, 1)[0];
        long[] costs = [.. old.Table.AllCosts()];
        costs[CostTable.IndexOf(Array.ConvertAll(old.Variables, x => solution[x]), old.Table.Sizes)]--;
        var changed = new TableFunction(old.Variables, CostTable.FromDense(old.Table.Sizes, costs));
        CostFunction[] functions = [.. network.Functions.Select(f => f == old ? changed : f)];
        return new(network.Name, network.Variables, functions, network.UpperBound, network.Units);
    }

    /// <summary>Drops, repeats, swaps or alters so many steps.</summary>
    private static List<byte[]> Altered(List<byte[]> original, int changes, Random random)
    {
        List<byte[]> steps = [.. original];
        for (; changes > 0 && steps.Count > 1; changes--)
        {
            var (i, j) = (random.Next(steps.Count), random.Next(steps.Count));
            switch (random.Next(5))
            {
                case 0:
                    steps.RemoveAt(i);
                    break;
                case 1:
                    steps.Insert(random.Next(2) == 0 ? i : j, steps[i]);
                    break;
                case 2:
                    (steps[i], steps[j]) = (steps[j], steps[i]);
                    break;
                default:
                    steps[i] = [.. steps[i]];
                    steps[i][random.Next(steps[i].Length)] += (byte)random.GetItems([1, 2, 254, 255, 64], 1)[0];
                    break;
            }
        }

        return steps;
    }

    private static ProofVerdict Check(Network network, long top, List<byte[]> steps, long claim)
    {
        var (proof, digest) = (new StepWriter(), Digest.Of(Tabulator.Unrounded(network, top).Network));
        proof.Numbers(top, digest.Length);
        proof.Append(Encoding.ASCII.GetBytes(digest));
        steps.ForEach(step => proof.Append(step));
        proof.Numbers(claim, 0);
        using var bytes = new MemoryStream(proof.First(proof.Length).ToArray());
        return StepChecker.Verify(network, new(buffer => bytes.Read(buffer)), "a.proof", default);
    }

    private List<byte[]> Steps(Network network, SolverOptions options)
    {
        Solver.Solve(network, options with { ProofPath = _scratch["a.proof"] });
        return Certificates.Steps(network, _scratch["a.proof"]);
    }
}
