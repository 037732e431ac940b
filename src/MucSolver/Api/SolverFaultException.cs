namespace MucWcsp;

/// <summary>The solver failed through a fault of its own, such as two engines whose bounds contradict each other.</summary>
public sealed class SolverFaultException : Exception
{
    internal SolverFaultException(Exception cause, SolveResult result)
        : base(cause.Message, cause) => Result = result;

    /// <summary>The best checked solution up to the fault. It claims no proof.</summary>
    public SolveResult Result { get; }
}
