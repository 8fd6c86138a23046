namespace Restore.Formats.Storage;

/// <summary>The 64-bit FNV-1a hash: the same in every process and release, with no library to load.</summary>
internal static class Fnv
{
    public const ulong Start = 14695981039346656037;

    public static ulong Of(string text) => Add(Start, System.Text.Encoding.UTF8.GetBytes(text));

    public static ulong Add(ulong hash, ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
        {
            hash = (hash ^ value) * 1099511628211;
        }

        return hash;
    }
}
