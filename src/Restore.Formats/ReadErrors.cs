namespace Restore.Formats;

/// <summary>Words what went wrong in reading, with the file's name, the cause and the cure.</summary>
internal static class ReadErrors
{
    /// <summary>Null for an error that is not the input's fault.</summary>
    public static InvalidInputException? Explain(string path, Exception error) => error switch
    {
        FileNotFoundException or DirectoryNotFoundException when IsMisspelt(path) => new(
            $"{path} cannot be opened, because its name or its folder's is not in UTF-8. Rename it: 'convmv -r -f latin1 -t utf8 --notest FOLDER' mends names in Latin-1.",
            error),
        FileNotFoundException or DirectoryNotFoundException => new($"{path} does not exist. Check its name and folder.", error),
        UnauthorizedAccessException when ImageNames.IsPlainFolder(path) => new($"{path} is a folder. Name an image in it, or add --sequence to read them all as one.", error),
        UnauthorizedAccessException => new($"{path} may not be read. Check its permissions.", error),
        PathTooLongException => new($"{path} is too long a name. Check it.", error),
        EndOfStreamException => new($"{path} is truncated: it ends before its data does. Copy or export it again.", error),
        InvalidDataException => new($"{path} is damaged: {error.Message.TrimEnd('.')}. Copy or export it again.", error),
        OverflowException => new($"{path} is damaged: a size in it is over every limit. Copy or export it again.", error),
        NotSupportedException => new($"{path} cannot be read: {error.Message.TrimEnd('.')}.", error),
        _ => null,
    };

    // The runtime puts this mark for each byte of a name that is not UTF-8, and then cannot find the file.
    private static bool IsMisspelt(string path) => path.Contains('\uFFFD');
}
