using MucWcsp.Backends.Screen;

namespace MucWcsp.Tests;

public class LinearReasonerTests
{
    [Fact]
    public void ACoreCoversTheValuesThatWereRemovedBeforeTheConflict()
    {
        var solver = new LearningSolver(1 << 20, default);
        var (x, y, z) = (solver.NewVariable(3), solver.NewVariable(2), solver.NewVariable(2));
        new LinearReasoner(solver).Add([(x, [0, 3, 10]), (y, [0, 4]), (z, [0, 6])], capacity: 12);

        // Only x = 2 is left, which z alone rules out. But x = 1 fits beside z, so the core needs y or the removal of 1.
        Literal[] assumptions = [Literal.True(z), Literal.True(y), new(x, 0b110), new(x, 0b101)];
        Assert.False(solver.Assume(assumptions));
        Assert.False(solver.Assume([.. solver.Core.Select(position => assumptions[position])]));
    }
}
