namespace MucWcsp;

/// <summary>Suggests the word that was meant.</summary>
internal static class Spelling
{
    public static string Nearest(string word, IEnumerable<string> known) =>
        known.MinBy(candidate => EditDistance(word.ToUpperInvariant(), candidate.ToUpperInvariant()))!;

    private static int EditDistance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        foreach (var letter in a)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
                (diagonal, row[j]) = (row[j], Math.Min(diagonal + (letter == b[j - 1] ? 0 : 1), 1 + Math.Min(row[j], row[j - 1])));
        }

        return row[^1];
    }
}
