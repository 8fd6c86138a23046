using Restore.App.Restoring.Budget;

namespace Restore.App.Restoring;

/// <summary>The three steps of a piece, which is a volume or a tile. Only <see cref="Solve"/> runs on the caller's thread.</summary>
internal interface IPieceSteps<in TPiece, TInputs, TResult>
{
    TInputs Read(TPiece piece);

    TResult Solve(TPiece piece, TInputs inputs);

    void Write(TPiece piece, TResult restored);
}

/// <summary>Solves pieces in turn, while other threads read the next and write the last.</summary>
/// <param name="pieces">The work. A single piece starts no thread.</param>
/// <param name="steps">What is done with each.</param>
/// <param name="tidies">Whether each piece must give its memory back before the next.</param>
internal sealed class Pipeline<TPiece, TInputs, TResult>(IReadOnlyList<TPiece> pieces, IPieceSteps<TPiece, TInputs, TResult> steps, bool tidies)
    where TResult : class
{
    private Task<TInputs>? reading;
    private Task? writing;
    private TResult? last;

    /// <summary>Leaves the last piece for <see cref="WriteLast"/>, which a batch calls while it solves the next file.</summary>
    public void SolveAll()
    {
        try
        {
            for (int index = 0; index < pieces.Count; index++)
            {
                if (tidies)
                {
                    MemoryBudget.Tidy();
                }

                Solve(index);
            }
        }
        catch
        {
            // The files that they use are about to be closed. The first error is the one to report.
            reading?.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
            writing?.ContinueWith(_ => { }, TaskScheduler.Default).Wait();
            throw;
        }
    }

    public void WriteLast()
    {
        if (last is not null)
        {
            steps.Write(pieces[^1], last);
            last = null;
        }
    }

    // A call of its own, so that no variable keeps a piece's arrays alive.
    private void Solve(int index)
    {
        bool isLast = index + 1 == pieces.Count;
        TInputs inputs = reading is null ? steps.Read(pieces[index]) : reading.GetAwaiter().GetResult();
        reading = isLast ? null : Task.Run(() => steps.Read(pieces[index + 1]));
        TResult restored = steps.Solve(pieces[index], inputs);
        writing?.GetAwaiter().GetResult();
        writing = isLast ? null : Task.Run(() => steps.Write(pieces[index], restored));
        last = isLast ? restored : null;
    }
}
