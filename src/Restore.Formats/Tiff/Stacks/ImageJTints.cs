namespace Restore.Formats.Tiff.Stacks;

/// <summary>ImageJ's lookup tables, which colour a channel on the screen and change no value. Each has 256 reds, greens and blues.</summary>
internal static class ImageJTints
{
    private const int Levels = 256, TableBytes = 3 * Levels;

    /// <summary>One for each channel, or none.</summary>
    public static IReadOnlyList<byte[]> Read(TiffDirectory directory, long channels)
    {
        List<byte[]> tables = ImageJItems.Read(directory, ImageJItems.Tables);
        if (tables.Count == channels && tables.TrueForAll(table => table.Length == TableBytes))
        {
            return tables;
        }

        if (channels > 1)
        {
            return [];
        }

        if (directory.Field(TiffTag.ColorMap) is { Type: TiffType.Short, Count: TableBytes } map)
        {
            return [Array.ConvertAll(map.Integers(), entry => (byte)(entry >> 8))];
        }

        bool isInverted = directory.Integer(TiffTag.Photometric, 1) == (int)TiffPhotometric.MinIsWhite;
        return isInverted ? [[.. Enumerable.Range(0, TableBytes).Select(index => (byte)~index)]] : [];
    }

    /// <summary>The table of a lone channel. Its page stays min-is-black, so that no other program changes the values.</summary>
    public static TiffField ColourMap(byte[] table) => TiffField.Of(TiffTag.ColorMap, TiffType.Short, Array.ConvertAll(table, level => (long)level << 8));
}
