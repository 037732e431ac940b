using MucWcsp.Backends;
namespace MucWcsp.Portfolio;
internal static class Auto { public static void Run(Incumbent incumbent, SolverOptions options) => Searches.BranchAndBoundMethod.Run(incumbent, options); }
