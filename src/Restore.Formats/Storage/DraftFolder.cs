namespace Restore.Formats.Storage;

/// <summary>The hidden folder in which an <see cref="AtomicFile"/> grows if it is to be a folder. It lives as long as that file.</summary>
internal static class DraftFolder
{
    public static string Of(string temporary) => temporary + ".new";

    /// <summary>No folder can be renamed over another, so an older output steps aside first, and comes back if the new one fails.</summary>
    public static void Commit(string temporary, string path)
    {
        bool replaces = Path.Exists(path);
        if (replaces)
        {
            Directory.Move(path, Replaced(temporary));
        }

        try
        {
            Directory.Move(Of(temporary), path);
        }
        catch when (replaces)
        {
            Directory.Move(Replaced(temporary), path);
            throw;
        }
    }

    /// <summary>Removes the draft and what it replaced, as far as they can be. Links are not followed.</summary>
    public static void Remove(string temporary)
    {
        foreach (string path in new[] { Of(temporary), Replaced(temporary) })
        {
            try
            {
                if (Directory.Exists(path))
                {
                    Directory.Delete(path, recursive: true);
                }
                else if (Path.Exists(path))
                {
                    File.Delete(path);
                }
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // What stays is hidden, and is no reason to fail a finished output or to hide another error.
            }
        }
    }

    private static string Replaced(string temporary) => temporary + ".old";
}
