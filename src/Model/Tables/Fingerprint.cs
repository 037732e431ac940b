using System.Security.Cryptography;
using System.Text;

namespace MucWcsp.Tables;

/// <summary>Ties a proof to its network. It covers domains, scopes and costs, and not how a file spells or stores them.</summary>
internal static class Fingerprint
{
    public static string Of(TableNetwork network)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        void Line<T>(IEnumerable<T> numbers) => hash.AppendData(Encoding.ASCII.GetBytes(string.Join(' ', numbers) + "\n"));
        Line(network.Sizes);
        foreach (var function in network.Functions)
        {
            var (common, rows) = function.Table.Exceptions(network.Top);
            Line(function.Variables);
            Line([common]);
            foreach (var (tuple, cost) in rows)
                Line(tuple.Select(value => (long)value).Append(cost));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
