using MucWcsp.Backends;

namespace MucWcsp.Portfolio;

/// <summary>
/// Divides one part's time by what its engines achieve, and by nothing else. Provers are ranked by their guessed time to a proof, and the
/// first gets most. Improvers get time while they find solutions, and more the further off a proof is.
/// </summary>
internal static class Shares
{
    // The first prover has a share of one, and the others a power of their rank. The further off a proof, the less a guess is worth.
    private const double FallNearProof = 2.5;
    private const double FallWithoutProof = 0.7;
    private const double SteepestFall = 4;

    // As the time passes this, the followers have had their chance.
    private const double TicksOfTrial = 2e9;
    private const double Newcomer = 0.15;
    private const double Preparer = 0.5;

    // A preparer that has the best bound will make the searches start again, so what they do until then is lost. One that takes
    // many times its setting up may be slower than they are.
    private const double PreparerAhead = 3;
    private const int SetUpsAhead = 25;

    // The improvers together, when a proof is near and when none is in sight; that takes this many doublings of the time so far.
    private const double ImproversNearProof = 0.15;
    private const double ImproversWithoutProof = 1.5;
    private const double LeastHopeWithoutProof = 0.5;
    private const double DoublingsInSight = 14;

    // After the trial a proof counts as so many times further off: the run may be stopped first, and then only the solution counts.
    private const double DistanceAfterTrial = 2;

    // Hope in the improvers fades once they have found nothing for this long.
    private const double TicksOfHope = 1e8;

    // An improver that has found nothing for this long, and as long again as it took to get there, has half its claim.
    private const double Patience = 3e6;
    private const double LeastClaim = 0.05;

    // A late find would hold its claim for as long again, so near a proof only this much of it counts after the trial.
    private const double LeastOfClaim = 0.2;

    // Fresh runs that keep ending at the best cost suggest that it is the optimum. So many of them halve the improvers' time.
    // They can also be caught in one valley, so they count for less as time passes with no proof in sight.
    private const double ConfirmationsToHalve = 3;
    private const double LeastDoubt = 0.15;

    /// <summary>The shares add up to one.</summary>
    public static void Assign(List<Arm> arms, long floor, double elapsed)
    {
        var provers = arms.Where(arm => arm.Entry.Role == Role.Prover)
            .GroupBy(arm => arm.Entry)
            .Select(copies => (copies, Left: copies.Min(arm => arm.TicksLeft(floor))))
            .ToList();
        var (rank, soonest) = (0, provers.Min(prover => prover.Left));
        var distance = Math.Clamp(Math.Log2(1 + ((soonest ?? 0) / (1 + elapsed))) / DoublingsInSight, 0, 1);
        var fall = Math.Min(
            SteepestFall,
            double.Lerp(FallNearProof, FallWithoutProof, distance) + Math.Log2(1 + (elapsed / TicksOfTrial))
        );
        foreach (var (copies, left) in provers.OrderBy(prover => prover.Left))
        {
            var share = left is null ? Newcomer : Math.Pow(++rank, -fall);
            foreach (var arm in copies)
                arm.Share = share / copies.Count();
        }

        var improvers = arms.FindAll(arm => arm.Entry.Role == Role.Improver);
        var hope = improvers
            .Select(arm => (TicksOfHope + (2 * arm.SpentAtLastSolution)) / (TicksOfHope + (2 * arm.Spent)))
            .DefaultIfEmpty()
            .Max();
        var (near, far) = (hope * ImproversNearProof, Math.Max(hope, LeastHopeWithoutProof) * ImproversWithoutProof);
        var age = Math.Min(1, elapsed / TicksOfTrial);
        var remoteness = Math.Min(1, distance * double.Lerp(1, DistanceAfterTrial, age));
        var byDistance = near * Math.Pow(far / near, remoteness);
        var doubt = Math.Max(LeastDoubt, 1 / (1 + (improvers.Sum(arm => arm.Confirmations) / ConfirmationsToHalve)));
        doubt = double.Lerp(doubt, 1, remoteness * age);
        var byFinds = improvers.Select(Claim).DefaultIfEmpty().Max() * double.Lerp(1, LeastOfClaim, age * (1 - remoteness));
        var together = doubt * Math.Max(byFinds, byDistance);

        // The root keeps the latest finder from starving the others.
        var claims = improvers.Sum(arm => Math.Sqrt(Claim(arm)));
        foreach (var arm in arms.Where(arm => arm.Entry.Role != Role.Prover))
            arm.Share = arm.Entry.Role == Role.Improver ? together * Math.Sqrt(Claim(arm)) / claims : ShareToPrepare(arm);
        var total = arms.Sum(arm => arm.Share);
        foreach (var arm in arms)
            arm.Share /= total;
    }

    private static double ShareToPrepare(Arm arm) => arm.IsAhead && arm.Spent < SetUpsAhead * arm.Entry.SetUp ? PreparerAhead : Preparer;

    private static double Claim(Arm arm) => Math.Max(LeastClaim, (Patience + arm.SpentAtLastSolution) / (Patience + arm.Spent));
}
