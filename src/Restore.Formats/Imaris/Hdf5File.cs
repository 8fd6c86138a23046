using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;
using PureHDF;
using PureHDF.VOL.Native;
using Restore.Formats.Storage;

namespace Restore.Formats.Imaris;

/// <summary>The groups, datasets and attributes of an HDF5 file. No link is followed, and each look-up has a budget.</summary>
internal sealed class Hdf5File : IDisposable
{
    private const int AddressBytes = 8;

    private readonly Hdf5Stream stream;

    public Hdf5File(InputFile file)
    {
        CheckSuperblock(file);
        Hdf5Filters.Register();
        stream = new Hdf5Stream(file);
        Root = Guarded(() => PureHdfInternals.Open(stream));
    }

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    public NativeFile Root { get; }

    public static NotSupportedException LinkRefusal() =>
        new("it has HDF5 links to other places or files, which are not followed. Save it as one file in Imaris");

    public NativeGroup? Group(NativeGroup? parent, string name) => Member(parent, name) as NativeGroup;

    public NativeDataset? Dataset(NativeGroup? parent, string name) => Member(parent, name) as NativeDataset;

    /// <summary>Imaris stores text as an array of single letters, in UTF-8 or in Latin-1. Null if there is none.</summary>
    public string? Text(NativeGroup? group, string name) => Guarded(() =>
    {
        IH5Attribute? attribute = group?.AttributeExists(name) is true ? group.Attribute(name) : null;
        string? text = attribute?.Type.Class switch
        {
            H5DataTypeClass.String => Decode(PureHdfInternals.StoredBytes(attribute).Span),
            H5DataTypeClass.VariableLength when attribute.Space.Dimensions is [] or [1] => attribute.Read<string>(),
            _ => null,
        };
        return text?.Split('\0')[0].Trim() is { Length: > 0 } trimmed ? trimmed : null;
    });

    /// <summary>PureHDF reports damage with exceptions of any type.</summary>
    public T Guarded<T>(Func<T> lookUp)
    {
        stream.BeginLookUp();
        try
        {
            return lookUp();
        }
        catch (Exception error) when (error is not (InvalidDataException or IOException or NotSupportedException or OutOfMemoryException))
        {
            throw new InvalidDataException($"its HDF5 structure makes no sense ({error.GetBaseException().Message.TrimEnd('.')})", error);
        }
    }

    public void Dispose() => Root.Dispose();

    private static string Decode(ReadOnlySpan<byte> text) => (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);

    private static void CheckSuperblock(InputFile file)
    {
        byte[] start = file.Read(0, 64);
        (int widthsAt, int endAt) = start[Signature.Length] switch
        {
            0 => (13, 40),
            1 => (13, 44),
            2 or 3 => (9, 28),
            var version => throw new NotSupportedException($"it has an HDF5 superblock of version {version}. Export it as OME-TIFF"),
        };
        if (start[widthsAt] != AddressBytes || start[widthsAt + 1] != AddressBytes)
        {
            throw new NotSupportedException("it is an HDF5 file whose addresses are not of 64 bits. Export it as OME-TIFF");
        }

        file.CheckHolds(0, BinaryPrimitives.ReadInt64LittleEndian(start.AsSpan(endAt)));
    }

    private IH5Object? Member(NativeGroup? parent, string name) => parent is null ? null : Guarded(() =>
    {
        if (PureHdfInternals.IsLink(parent, name))
        {
            throw LinkRefusal();
        }

        return parent.LinkExists(name) ? parent.Get(name) : null;
    });
}
