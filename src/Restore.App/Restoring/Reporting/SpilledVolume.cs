using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Restore.Formats.Storage;

namespace Restore.App.Restoring.Reporting;

/// <summary>An image in the temporary folder, for a result that passes by in blocks and has no room in memory.</summary>
internal sealed class SpilledVolume(Shape shape) : IDisposable
{
    private readonly SafeFileHandle file = ScratchFile.Create();

    public void Write(Region region, Volume part)
    {
        for (int row = 0; row < region.Size.Depth * region.Size.Height; row++)
        {
            RandomAccess.Write(file, BytesOf(part, row), OffsetOf(region, row));
        }
    }

    public Volume Read(Region region)
    {
        var part = new Volume(region.Size);
        for (int row = 0; row < region.Size.Depth * region.Size.Height; row++)
        {
            Span<byte> bytes = BytesOf(part, row);
            if (RandomAccess.Read(file, bytes, OffsetOf(region, row)) != bytes.Length)
            {
                throw new IOException("The report's copy of the result, in the temporary folder, is cut short.");
            }
        }

        return part;
    }

    public void Dispose() => file.Dispose();

    private static Span<byte> BytesOf(Volume part, int row) => MemoryMarshal.AsBytes(part.Pixels.AsSpan(row * part.Shape.Width, part.Shape.Width));

    private long OffsetOf(Region region, int row)
    {
        long z = region.Z + row / region.Size.Height;
        long y = region.Y + row % region.Size.Height;
        return sizeof(float) * ((z * shape.Height + y) * shape.Width + region.X);
    }
}
