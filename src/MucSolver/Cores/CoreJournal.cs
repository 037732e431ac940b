using MucWcsp.Backends;
using MucWcsp.Tables;

namespace MucWcsp.Cores;

/// <summary>The steps by which a core search changes its objective.</summary>
internal enum CoreStep
{
    /// <summary>Some soft literals cannot all hold.</summary>
    Core,

    /// <summary>One soft literal is false, and paid.</summary>
    Paid,

    /// <summary>The oldest core that had no count gets one.</summary>
    Counted,

    /// <summary>A soft literal's next step is added before any core asks for it.</summary>
    Revealed,
}

/// <summary>
/// Keeps the steps of a core search in the checkpoint, and takes them again without the search that found them. Soft literals are numbered
/// as they are made. A replay needs the same encoding to start from, and ends at the first literal or weight that has come out otherwise.
/// </summary>
internal sealed class CoreJournal(Objective objective)
{
    private readonly List<byte[]> _steps = [];
    private readonly Lock _lock = new();
    private int _numbered;

    /// <summary><paramref name="take"/> must add each step to this journal again, and drop no soft literal.</summary>
    public void Resume(SavedWork saved, TableNetwork network, long top, Action<CoreStep, List<Soft>> take)
    {
        var encoding = Digest.Of(digest =>
        {
            digest.Add(network);
            digest.Add(top, long.CreateSaturating(objective.Constant));
            objective.Softs.ForEach(soft => digest.Add(Marks(soft)));
            objective.Disjunctions.ForEach(literal => digest.Add(literal.Variable, (long)literal.Values));
        });
        saved.Read(CoreSearch.Name, reader =>
        {
            for (var steps = reader.ReadString() == encoding ? reader.Int() : 0; steps > 0; steps--)
            {
                var (step, softs) = ((CoreStep)reader.Int(), reader.List(() => ReadSoft(reader)));
                if (softs.Contains(null))
                    return;
                take(step, [.. softs.OfType<Soft>()]);
            }
        });
        saved.Follow(CoreSearch.Name, writer =>
        {
            writer.Write(encoding);
            lock (_lock)
                writer.PutList(_steps, writer.Write);
        });
    }

    /// <summary>Must come before the step changes any weight.</summary>
    public void Add(CoreStep step, params List<Soft> softs)
    {
        NumberNewSofts();
        var bytes = Binary.Bytes(writer =>
        {
            writer.Put((long)step);
            writer.PutList(softs, soft => writer.Put([soft.Number!.Value, .. Marks(soft)]));
        });
        lock (_lock)
            _steps.Add(bytes);
    }

    /// <summary>Must come before any soft literal is dropped.</summary>
    public void NumberNewSofts()
    {
        for (var i = 1 + objective.Softs.FindLastIndex(soft => soft.Number is not null); i < objective.Softs.Count; i++)
            objective.Softs[i].Number = _numbered++;
    }

    private static long[] Marks(Soft soft) => [soft.Literal.Variable, (long)soft.Literal.Values, soft.Weight];

    private Soft? ReadSoft(BinaryReader reader)
    {
        var soft = objective.Softs.ElementAtOrDefault(reader.Int());
        long[] marks = [reader.Long(), reader.Long(), reader.Long()];
        return soft is not null && marks.SequenceEqual(Marks(soft)) ? soft : null;
    }
}
