namespace MucWcsp;

/// <summary>How a sum must compare with a bound.</summary>
public enum Comparator
{
    /// <summary>The sum is the bound.</summary>
    Equal,

    /// <summary>The sum is anything but the bound.</summary>
    NotEqual,

    /// <summary>The sum is below the bound.</summary>
    Less,

    /// <summary>The sum is at most the bound.</summary>
    LessOrEqual,

    /// <summary>The sum is above the bound.</summary>
    Greater,

    /// <summary>The sum is at least the bound.</summary>
    GreaterOrEqual,
}
