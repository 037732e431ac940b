namespace MucWcsp.Mucs;

/// <summary>A smaller unsatisfiable subset; or the test of what a solution satisfies; or neither, when the backend gave up.</summary>
internal readonly record struct Verdict<T>(IEnumerable<T>? Core, Predicate<T>? IsSatisfied);

/// <summary>
/// dcMUC (Hemery, Lecoutre, Sais and Boussemart, 2006). The transition constraint is the last of the shortest
/// unsatisfiable prefix; it is found by binary search, and belongs to every MUC of that prefix. Each answer narrows
/// the search further: a core drops the candidates outside it, and a solution skips all that it satisfies.
/// </summary>
internal static class MucExtractor
{
    /// <summary>A MUC within an unsatisfiable set, which favours its early members; null if a test gave up.</summary>
    public static List<T>? Extract<T>(IEnumerable<T> unsatisfiable, Func<List<T>, Verdict<T>> test)
        where T : class
    {
        List<T> muc = [],
            candidates = [.. unsatisfiable];
        while (true)
        {
            // With the MUC so far, all the candidates are unsatisfiable, and no prefix shorter than `low` is.
            var low = muc.Count == 0 ? 1 : 0;
            while (low < candidates.Count)
            {
                var middle = (low + candidates.Count) / 2;
                var verdict = test([.. muc, .. candidates[..middle]]);
                if (verdict.IsSatisfied is { } isSatisfied)
                {
                    low = candidates.FindIndex(middle, candidate => !isSatisfied(candidate)) + 1;
                    if (low == 0)
                        throw new InvalidOperationException("a solution satisfies a set that was found unsatisfiable");
                    continue;
                }

                if (verdict.Core is null)
                    return null;
                var core = verdict.Core.ToHashSet<T>(ReferenceEqualityComparer.Instance);
                if (low > 0)
                    low = 1 + candidates.Take(low - 1).Count(core.Contains);
                candidates = candidates[..middle].FindAll(core.Contains);
            }

            if (candidates.Count == 0)
                return muc;
            muc.Add(candidates[^1]);
            candidates.RemoveAt(candidates.Count - 1);
        }
    }
}
