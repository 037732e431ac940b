using MucWcsp.Tables;

namespace MucWcsp.Bench;

/// <summary>The same network of tables with its variables, values and functions in a random order.</summary>
internal static class Shuffle
{
    public static void Write(string input, string output)
    {
        var network = NetworkFile.Load(input);
        var random = new Random(1);
        int[] Permutation(int count)
        {
            var order = Enumerable.Range(0, count).ToArray();
            random.Shuffle(order);
            return order;
        }

        var (places, values) = (Permutation(network.Sizes.Length), Array.ConvertAll(network.Sizes, Permutation));
        var builder = new NetworkBuilder("shuffled");
        foreach (var x in Enumerable.Range(0, places.Length).OrderBy(x => places[x]))
            builder.AddVariable(network.Sizes[x]);
        foreach (var function in Permutation(network.Functions.Count).Select(f => (TableFunction)network.Functions[f]))
            builder.Add(TableAlgebra.Rewrite(function, Array.ConvertAll(function.Variables, x => (places[x], values[x]))));
        NetworkFile.Save(builder.Build(network.UpperBound), output, NetworkFormat.Wcsp);
    }
}
