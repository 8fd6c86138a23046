namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>When weights are renewed from the estimate: at the end of each of the first rounds.</summary>
/// <param name="Count">How often.</param>
/// <param name="Round">The iterations of a round.</param>
internal readonly record struct Renewals(int Count, int Round)
{
    public const int LongestRound = 10;
    private const int UsualCount = 2;

    /// <summary>The last weights get at least one round to take effect, and two if the count is given.</summary>
    public static Renewals Of(RestoreOptions options)
    {
        int iterations = options.Solver.Iterations ?? int.MaxValue;
        if (options.Renewals is not { } count)
        {
            return new(Math.Clamp(iterations / LongestRound - 1, 0, UsualCount), LongestRound);
        }

        return new(Math.Clamp(iterations - 2, 0, count), (int)Math.Clamp(iterations / (count + 2L), 1, LongestRound));
    }
}
