using Restore.Formats.Tiff;

namespace Restore.Formats.Storage;

/// <summary>Refuses, before any long work, an output that cannot or must not be written. One guard serves a whole batch.</summary>
/// <param name="inputs">Every file that the command reads, PSFs and references too.</param>
/// <param name="force">Whether an output that exists may be replaced.</param>
internal sealed class OutputGuard(IEnumerable<string> inputs, bool force)
{
    private readonly HashSet<string> writableFolders = [];
    private ILookup<string?, string>? inputsByStamp;
    private (string Name, string Real)[]? realInputs;
    private string[]? inputStores;

    /// <summary>Only a store is ever replaced by a store: any other folder may hold anything.</summary>
    public static void CheckIsNoOtherFolder(string path)
    {
        if (Directory.Exists(path) && !ImageNames.IsStore(path))
        {
            throw new InvalidInputException($"The output {path} is a folder that is no Zarr store, and is never replaced. Choose another name.");
        }
    }

    /// <summary>Also refuses an extension that names no format of ours.</summary>
    public void CheckImage(string path)
    {
        OutputFormat.Of(path);
        Check(path);
    }

    /// <summary>Also refuses a format that cannot hold the image.</summary>
    public void CheckImage(string path, ImageDescription description, WriteOptions options)
    {
        ImageFiles.CheckHolds(path, description, options);
        Check(path);
    }

    public void Check(string path)
    {
        if (ImageNames.NamesStore(path))
        {
            CheckIsNoOtherFolder(path);
        }
        else if (path.Length == 0 || Directory.Exists(path))
        {
            throw new InvalidInputException($"The output '{path}' is a folder. Name a file.");
        }

        if (System.Text.Encoding.UTF8.GetByteCount(Path.GetFileName(path)) > 255 && !OperatingSystem.IsWindows())
        {
            throw new InvalidInputException($"The name of {path} is too long for a file. Choose a shorter one.");
        }

        CheckIsNoInput(path);
        if (!force && (FileIdentity.Stamp(path) is not null || Directory.Exists(path)))
        {
            throw new InvalidInputException($"{path} exists. Add --force to replace it, or choose another name.");
        }

        CheckFolder(path);
    }

    public void CheckIsNoInput(string path)
    {
        CheckIsApartFromStores(path);
        if (FileIdentity.Stamp(path) is { } stamp)
        {
            inputsByStamp ??= OmeMembers.With(inputs).Where(File.Exists).ToLookup(FileIdentity.Stamp);
            if (inputsByStamp[stamp].FirstOrDefault(input => FileIdentity.AreSame(input, path)) is { } same)
            {
                throw new InvalidInputException($"The output {path} is the input {same}, and an input is never replaced. Choose another name.");
            }
        }
    }

    private void CheckIsApartFromStores(string path)
    {
        inputStores ??= [.. inputs.Where(ImageNames.IsStore).Select(store => FileIdentity.RealPath(store))];
        bool isFolder = Directory.Exists(path);
        if (inputStores.Length == 0 && !isFolder)
        {
            return;
        }

        string real = FileIdentity.RealPath(path);
        if (inputStores.FirstOrDefault(store => FileIdentity.Holds(store, real)) is { } around)
        {
            throw new InvalidInputException($"The output {path} would change the input {around}, and an input is never replaced. Choose another name.");
        }

        // An input may be named through the folder, and yet be a link to another place.
        realInputs ??= [.. inputs.Where(Path.Exists).Select(input => (input, FileIdentity.RealPath(input)))];
        bool IsHeld((string Name, string Real) input) =>
            FileIdentity.Holds(real, input.Real) || FileIdentity.Holds(Path.GetFullPath(path), Path.GetFullPath(input.Name));
        if (isFolder && realInputs.FirstOrDefault(IsHeld).Name is { } held)
        {
            throw new InvalidInputException($"The output {path} holds the input {held}, and an input is never replaced. Choose another name.");
        }
    }

    private void CheckFolder(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (!writableFolders.Add(folder))
        {
            return;
        }

        try
        {
            // Only trying tells: permission bits know nothing of read-only disks or access lists.
            new AtomicFile(path).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            writableFolders.Remove(folder);
            throw new InvalidInputException(
                Directory.Exists(folder)
                    ? $"{path} cannot be written: {folder} takes no new files. Check its permissions and space, or choose another folder."
                    : $"{path} cannot be written: the folder {folder} does not exist. Create it, or choose another.",
                error);
        }
    }
}
