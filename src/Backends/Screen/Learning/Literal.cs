using System.Runtime.InteropServices;

namespace MucWcsp.Backends.Screen;

/// <summary>A signed literal: the variable takes one of these values. A variable of the learning solver has at most 64.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 4)]
internal readonly record struct Literal(int Variable, ulong Values)
{
    public static Literal True(int boolean) => new(boolean, 2);

    public static Literal False(int boolean) => new(boolean, 1);
}
