using System.Runtime.ExceptionServices;
using MucWcsp.Alternatives;
using MucWcsp.Backends;
using MucWcsp.Checkpoints;
using MucWcsp.Methods;
using MucWcsp.Solving;

namespace MucWcsp;

/// <summary>Solves networks. It keeps no state, so solves can run side by side.</summary>
public static class Solver
{
    /// <summary>CP-SAT can be slow to stop, and is not waited for longer than this.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(400);

    /// <summary>
    /// Searches until there is a proof, the method ends, or a limit is met. Cancellation returns the best result so far.
    /// <paramref name="progress"/> is called from the searching threads, one call at a time.
    /// </summary>
    /// <exception cref="LimitException">The method cannot serve this network or valuation.</exception>
    /// <exception cref="InputException">The checkpoint is in use, damaged, or for another problem.</exception>
    /// <exception cref="IOException">No file can be created beside the proof.</exception>
    /// <exception cref="SolverFaultException">The solver failed; the exception holds the best solution.</exception>
    public static SolveResult Solve(
        Network network,
        SolverOptions? options = null,
        IProgress<Improvement>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(network);
        (options ??= new SolverOptions()).Validate();
        MethodTable.CheckSupport(network, options);
        if (options.CheckpointDirectory is not null)
            Checkpoint.CheckSupport(options);
        if (options.ProofPath is not null)
            ProofFile.CheckSupport(options);
        if (options.Solutions is not null)
            return Ranking.Run(network, options, progress, cancellationToken);
        var recorder = new Recorder(progress);
        var top = Math.Min(network.UpperBound, options.UpperBound ?? Cost.Forbidden);
        using var proof = ProofFile.Open(options);
        var incumbent = new Incumbent(network, options.Valuation, top, options.Target, recorder.Record, cancellationToken)
        {
            Start = GivenStart.Of(network, options),
            Proof = proof,
        };
        using var checkpoint = Checkpoint.Open(incumbent, options);

        // A start that costs nothing would end the solve before resolution has written its proof.
        var defersStart = options is { Method: Method.Resolution, ProofPath: not null };
        if (!defersStart)
            GivenStart.Offer(incumbent);
        var search = Task.Factory.StartNew(
            () => MethodTable.Run(incumbent, options),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

        var milliseconds = options.TimeLimit?.TotalMilliseconds is { } limit and < int.MaxValue
            ? (int)Math.Max(0, limit)
            : Timeout.Infinite;
        WaitHandle[] ends = [((IAsyncResult)search).AsyncWaitHandle, incumbent.Stop.WaitHandle];
        if (checkpoint is null)
            WaitHandle.WaitAny(ends, milliseconds);
        else
            checkpoint.SaveUntil(ends, milliseconds, options.CheckpointInterval);
        var ending = Task.WhenAll(search, search.IsCompleted ? Task.CompletedTask : incumbent.CancelAsync());
        var hasEnded = ((IAsyncResult)ending).AsyncWaitHandle.WaitOne(options.Shared is null ? Grace : Sharing.Timing.Grace);
        if (defersStart)
            GivenStart.Offer(incumbent);
        incumbent.Close();
        if (hasEnded)
            incumbent.Dispose();

        var failure = search.Exception?.InnerException is { } error and not OperationCanceledException ? error : null;
        if (failure is not ContradictionException && checkpoint?.Save() is { } unsaved)
            incumbent.Message = unsaved;
        if (failure is LimitException && incumbent.Best is not null)
            incumbent.Message = failure.Message;
        else if (failure is LimitException or IOException or UnauthorizedAccessException)
            ExceptionDispatchInfo.Throw(failure);
        else if (failure is not null)
            throw new SolverFaultException(failure, recorder.Result(incumbent, isTrusted: false));
        if (proof is not null)
            ProofFile.Write(incumbent, proof, options.ProofPath!);
        return recorder.Result(incumbent, isTrusted: true);
    }
}
