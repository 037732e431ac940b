using System.Diagnostics.CodeAnalysis;

namespace MucWcsp.Proofs;

/// <summary>A step of a proof does not hold.</summary>
internal sealed class StepException(string cause) : Exception(cause)
{
    public static void Require([DoesNotReturnIf(false)] bool holds, string otherwise)
    {
        if (!holds)
            Fail(otherwise);
    }

    [DoesNotReturn]
    private static void Fail(string cause) => throw new StepException(cause);
}
