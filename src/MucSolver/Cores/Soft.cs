using MucWcsp.Backends.Screen;

namespace MucWcsp.Cores;

/// <summary>A literal that costs its weight when it is false: the step above a layer, or a count of a core's members.</summary>
internal sealed class Soft(Literal literal, long weight)
{
    public Literal Literal => literal;

    public long Weight { get; set; } = weight;

    /// <summary>A soft literal that is false whenever this one is.</summary>
    public Soft? Previous { get; init; }

    /// <summary>
    /// Adds the next step of the same function or count. That is implied by this one, so it waits until this is in a core.
    /// </summary>
    public Action<Soft>? RevealNext { get; set; }

    /// <summary>Its name in the <see cref="CoreJournal"/>.</summary>
    public int? Number { get; set; }

    /// <summary>Scratch: its weight with that of all previous ones.</summary>
    public long Stake { get; set; }

    public void Reveal()
    {
        var reveal = RevealNext;
        RevealNext = null;
        reveal?.Invoke(this);
    }
}
