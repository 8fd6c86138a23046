using ILGPU;
using Restore.Kernels.Fourier;
using Restore.Kernels.Lanes;

namespace Restore.Kernels.Backends.Ilgpu.Fourier;

internal readonly record struct PassArguments(DeviceLines Lines, PassTable Passes, int Butterflies, int IsInverse);

internal readonly record struct ChirpArguments(DeviceLines Target, DeviceLines Source, ArrayView<float> Chirp, int Kept, int Points, float Sign);

internal readonly record struct ExchangeArguments(DeviceLines Pairs, RowSpectra Spectra, int Height, int Rows, int IsInverse);

/// <summary>The entry points for lines that no tile serves: those too long for one, and those whose length has a large prime factor.</summary>
[EntryPoints]
internal static class LongLineKernels
{
    /// <summary>The first pass of the table, in global memory. A thread does one butterfly.</summary>
    public static void GlobalPass(PassArguments call)
    {
        Item item = Item.Of(call.Lines, call.Butterflies);
        if (item.Exists)
        {
            Pass pass = call.Passes[call.Passes.First];
            DeviceButterflies.WithRadix(pass.Radix, new GlobalButterfly(call, pass, item));
        }
    }

    /// <summary>Copies the first Kept points of each line times a chirp, and zeros up to Points.</summary>
    public static void Chirp(ChirpArguments call)
    {
        var (target, source, chirp, kept, points, sign) = call;
        Item item = Item.Of(target, points);
        var value = new Complex<Lane1>(0f, 0f);
        if (item.Exists & (item.Number < kept))
        {
            value = source.Read(source.Index(item.Sheet, item.Line, item.Number));
            value = value.Times(chirp[2 * item.Number], chirp[2 * item.Number + 1] * sign);
        }

        if (item.Exists)
        {
            target.Write(target.Index(item.Sheet, item.Line, item.Number), value);
        }
    }

    /// <summary>Between the transforms of pairs of rows in global memory and the rows' spectra. A thread takes one column of a row.</summary>
    public static void Exchange(ExchangeArguments call)
    {
        var (pairs, spectra, height, rows, isInverse) = call;
        int row = Grid.GlobalIndex.X / spectra.Columns;
        int column = Grid.GlobalIndex.X - row * spectra.Columns;
        if (row >= rows)
        {
            return;
        }

        int partner = row ^ 1;
        var own = new RowOfPair(row / height, row % height, row * pairs.ToImaginary, IsSecond: row & 1);
        var other = new RowOfPair(partner / height, partner % height, partner * pairs.ToImaginary, IsSecond: partner & 1);
        if (isInverse == 1)
        {
            spectra.Join(pairs.Values, own, other, column);
        }
        else
        {
            spectra.Part(pairs.Values, own, other, column);
        }
    }

    /// <summary>One of so many things on each line. Neighbouring threads take neighbours in memory.</summary>
    private readonly record struct Item(int Sheet, int Line, int Number, bool Exists)
    {
        public static Item Of(DeviceLines lines, int perLine)
        {
            int thread = Grid.GlobalIndex.X;
            int sheet = thread / (lines.Count * perLine);
            int within = thread - sheet * lines.Count * perLine;
            bool isSideBySide = lines.LineStep < lines.RunStep;
            int line = isSideBySide ? within % lines.Count : within / perLine;
            int number = isSideBySide ? within / lines.Count : within % perLine;
            return new(sheet, line, number, sheet < lines.Sheets);
        }
    }

    private readonly struct GlobalButterfly(PassArguments call, Pass pass, Item item) : IPassWork
    {
        public void Run<TButterfly>() where TButterfly : struct, IButterfly
        {
            int stride = pass.Stride.Divisor;
            int inBlock = item.Number % stride;
            var places = new LinePlaces(call.Lines, item, (item.Number - inBlock) * TButterfly.Radix + inBlock, stride);
            Complex<Lane1> root = call.Passes.Root(pass, inBlock);
            if (call.IsInverse == 1)
            {
                TButterfly.Apply<Lane1, TwiddledPoints<Inverse, LinePlaces>>(new(call.Lines.Values, places, call.Lines.ToImaginary, root));
            }
            else
            {
                TButterfly.Apply<Lane1, TwiddledPoints<Forward, LinePlaces>>(new(call.Lines.Values, places, call.Lines.ToImaginary, root));
            }
        }
    }

    private readonly struct LinePlaces(DeviceLines lines, Item item, int first, int stride) : IPlaces
    {
        public int Of(int point) => lines.Index(item.Sheet, item.Line, first + point * stride);
    }
}
