using Microsoft.Win32.SafeHandles;

namespace Restore.Formats.Storage;

/// <summary>Room in the temporary folder for what cannot be read by region until it is unpacked.</summary>
internal static class ScratchFile
{
    /// <summary>The system deletes it on closing.</summary>
    public static SafeFileHandle Create()
    {
        string name = Path.GetTempFileName();
        SafeFileHandle handle = File.OpenHandle(name, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, FileOptions.DeleteOnClose);

        // Where an open file can lose its name, not even a kill leaves it behind.
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(name);
        }

        return handle;
    }
}
