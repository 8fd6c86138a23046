using System.Buffers.Binary;

namespace Restore.Formats.Nikon;

/// <summary>Which frame holds each plane of one position, and how far the run got.</summary>
internal sealed class Nd2Sequence
{
    private const double Millisecond = 1e-3;

    private readonly Nd2Loop[] loops;
    private readonly long first;
    private readonly long timeStride;
    private readonly long sliceStride;

    /// <param name="loops">Outermost first.</param>
    /// <param name="written">The frames in the file.</param>
    /// <param name="chooseSeries">Picks a position among so many.</param>
    /// <param name="warn">Takes what the user should know.</param>
    public Nd2Sequence(Nd2Loop[] loops, ICollection<long> written, Func<int, int> chooseSeries, Action<string> warn)
    {
        if (loops.Length == 0 && written.Count > 1)
        {
            warn($"it does not say what its {written.Count} frames are, and they are read as time points.");
            loops = [new('T', written.Count)];
        }

        this.loops = loops;
        long planned = CheckedFrames(loops);
        long end = written.Where(frame => frame < planned).DefaultIfEmpty(-1).Max() + 1;
        if (written.Count(frame => frame >= planned) is > 0 and int extra)
        {
            warn($"{extra} of its frames lie outside its experiment's loops, and are left out.");
        }

        if (end == 0)
        {
            throw new InvalidDataException("it holds none of its experiment's frames");
        }

        int positions = (int)Nd2Loop.Frames(loops.Where(loop => loop.Axis == Nd2Loop.Series));
        first = FirstFrame(chooseSeries(Enumerable.Range(0, positions).TakeWhile(series => FirstFrame(series) < end).Count()));
        timeStride = Stride('T');
        sliceStride = Stride('Z');
        Times = Loop('T').Count;
        Depth = Loop('Z').Count;
        if (Frame(Times - 1, Depth - 1) >= end)
        {
            CutAt(end);
            warn($"its run stopped early, so {Times} of {Loop('T').Count} time points and {Depth} of {Loop('Z').Count} slices are read.");
        }

        CheckGaps(written, warn);
    }

    public int Times { get; private set; }

    public int Depth { get; private set; }

    /// <summary>In micrometres.</summary>
    public double? SliceStep => Loop('Z').Step;

    public long Frame(int time, int z) => first + time * timeStride + z * sliceStride;

    /// <summary>In seconds: the median by the frames' clock, since a run often lags its plan, or else as planned.</summary>
    public double? TimeStep(byte[] clock)
    {
        double At(int time) => BinaryPrimitives.ReadDoubleLittleEndian(clock.AsSpan((int)Frame(time, 0) * sizeof(double)));
        double[] steps =
        [
            .. Enumerable.Range(1, Times - 1)
                .TakeWhile(time => Frame(time, 0) < clock.Length / sizeof(double))
                .Select(time => At(time) - At(time - 1))
                .Where(step => FileOptics.Known(step) is not null)
                .Order(),
        ];
        return (steps.Length > 0 ? steps[steps.Length / 2] : Loop('T').Step) * Millisecond;
    }

    private static long CheckedFrames(Nd2Loop[] loops)
    {
        if (loops.Count(loop => loop.Axis == 'T') > 1 || loops.Count(loop => loop.Axis == 'Z') > 1)
        {
            throw new NotSupportedException("its experiment has one loop of time or z inside another. Split it in NIS-Elements");
        }

        double frames = Nd2Loop.Frames(loops);
        return frames <= int.MaxValue && loops.All(loop => loop.Count <= Limits.Planes)
            ? (long)frames
            : throw new NotSupportedException($"it has more planes than the limit of {Limits.Planes}. Split it");
    }

    private Nd2Loop Loop(char axis) => loops.FirstOrDefault(loop => loop.Axis == axis) ?? new(axis, 1);

    private long Stride(char axis) => (long)Nd2Loop.Frames(loops.SkipWhile(loop => loop.Axis != axis).Skip(1));

    private long FirstFrame(int series)
    {
        long frame = 0, stride = 1;
        for (int i = loops.Length - 1; i >= 0; i--)
        {
            if (loops[i].Axis == Nd2Loop.Series)
            {
                frame += series % loops[i].Count * stride;
                series /= loops[i].Count;
            }

            stride *= loops[i].Count;
        }

        return frame;
    }

    // Keeps the whole steps of the outer loop or, if there is none, what there is of its first.
    private void CutAt(long end)
    {
        int WholeTimes() => (int)Math.Clamp((end - 1 - Frame(0, Depth - 1)) / timeStride + 1, 1, Times);
        int WholeSlices() => (int)Math.Clamp((end - 1 - Frame(Times - 1, 0)) / sliceStride + 1, 1, Depth);
        if (sliceStride > timeStride)
        {
            Depth = WholeSlices();
        }

        Times = WholeTimes();
        Depth = WholeSlices();
    }

    private void CheckGaps(ICollection<long> written, Action<string> warn)
    {
        long planes = (long)Times * Depth;
        if (planes > 2L * written.Count)
        {
            throw new InvalidDataException($"it holds only {written.Count} frames for {planes} planes");
        }

        int missing = Enumerable.Range(0, (int)planes).Count(plane => !written.Contains(Frame(plane / Depth, plane % Depth)));
        if (missing > 0)
        {
            warn($"{missing} of its {planes} planes were never written, and are read as 0.");
        }
    }
}
