namespace Restore.App;

/// <summary>Solves pieces in turn, while other threads read the next and write the last.</summary>
internal static class Pipeline
{
    /// <summary>Returns the last piece's writing, still to be done. A single piece starts no thread.</summary>
    /// <param name="pieces">The work.</param>
    /// <param name="read">Reads a piece.</param>
    /// <param name="solve">Solves a piece, and returns what writes it.</param>
    /// <param name="tidies">Whether memory is so short that each piece must give its share back before the next.</param>
    public static Action Run<TPiece>(IReadOnlyList<TPiece> pieces, Func<TPiece, Exposure> read, Func<TPiece, Exposure, Action> solve, bool tidies)
    {
        Task<Exposure>? reading = null;
        Task? writing = null;
        Action? last = null;
        try
        {
            for (int index = 0; index < pieces.Count; index++)
            {
                if (tidies)
                {
                    MemoryBudget.Tidy();
                }

                Step(index);
            }

            return last ?? (() => { });
        }
        catch
        {
            // The files that they use are about to be closed. The first error is the one to report.
            reading?.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
            writing?.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
            throw;
        }

        // A call of its own, so that no variable keeps a piece's arrays alive.
        void Step(int index)
        {
            bool isLast = index + 1 == pieces.Count;
            Exposure exposure = reading is null ? read(pieces[index]) : reading.GetAwaiter().GetResult();
            reading = isLast ? null : Task.Run(() => read(pieces[index + 1]));
            Action write = solve(pieces[index], exposure);
            writing?.GetAwaiter().GetResult();
            (writing, last) = isLast ? (null, write) : (Task.Run(write), (Action?)null);
        }
    }
}
