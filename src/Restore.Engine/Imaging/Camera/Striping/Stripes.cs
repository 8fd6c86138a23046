using System.Collections.Concurrent;

namespace Restore.Engine.Imaging.Camera.Striping;

/// <summary>
/// The offsets of a sensor's rows, or of its columns. They are measured on whole planes, whatever part is asked
/// for.
/// </summary>
internal sealed class Stripes
{
    // The first look takes the middle of a few planes.
    private const int PlanesOfLook = 6, LinesOfLook = 384, LeastLinesOfLook = 128, LengthOfLook = 512, LeastLength = 16;
    private const int PlanesOfPattern = 16;

    // In deviations of a pixel's noise. Fainter stripes do no harm, and stronger ones are the picture.
    private const double LeastDeviation = 0.1, MostDeviation = 10;

    // A colour picture has been through filters that leave faint lines, and take out the noise to measure them by.
    private const double LeastInColour = 0.5;

    // The most offsets that are kept for the next tile.
    private const int MostKept = 1 << 20;

    private readonly Scene scene;
    private readonly Lines lines;
    private readonly float[]? pattern;
    private readonly ConcurrentDictionary<long, float[]> measured = new();

    private Stripes(Scene scene, Lines lines, bool isFixed, double deviation)
    {
        this.scene = scene;
        this.lines = lines;
        Deviation = deviation;
        if (isFixed)
        {
            pattern = Profile.Offsets(Lines.Mean(Array.ConvertAll(Plane.SpreadOver(scene, PlanesOfPattern), lines.Steps)));
        }
    }

    /// <summary>The standard deviation of the offsets.</summary>
    public double Deviation { get; }

    /// <summary>Whether all planes have the same.</summary>
    public bool IsFixed => pattern is not null;

    /// <param name="scene">With the pixels that no offset was added to as NaN.</param>
    /// <param name="ofRows">Or else of columns.</param>
    /// <param name="areKnown">Whether they are to be removed whatever the evidence.</param>
    public static Stripes? Find(Scene scene, bool ofRows, bool areKnown)
    {
        var lines = new Lines(scene.Shape, ofRows);
        if (Math.Min(lines.Length, lines.Count) < LeastLength)
        {
            return null;
        }

        Plane[] planes = Plane.SpreadOver(scene, PlanesOfLook);
        int count = Math.Min(lines.Count, Math.Max(LeastLinesOfLook, LinesOfLook / planes.Length));
        int length = Math.Min(lines.Length, LengthOfLook);
        Volume Middle(Plane plane) => lines.Read(plane, (lines.Count - count) / 2, count, (lines.Length - length) / 2, length);
        var evidence = StripeEvidence.Of(Array.ConvertAll(planes, Middle));
        bool isFixed = planes.Length > 1 && !evidence.Changing().StandsOut;
        StripeEvidence clearest = isFixed ? evidence.Fixed() : evidence;
        double deviations = clearest.Deviation / (evidence.Noise * Math.Sqrt(length));
        double least = scene.Colours > 1 ? LeastInColour : LeastDeviation;
        bool areSeen = deviations > least && deviations < MostDeviation && (clearest.ShowsStripes || evidence.ShowsStripes);
        return areSeen || areKnown ? new(scene, lines, isFixed, clearest.Deviation) : null;
    }

    /// <summary>Adds the offsets of one slice of a region to an image of that region's rows and columns.</summary>
    public void AddTo(Volume offsets, int frame, int z, Region region)
    {
        float[] ofLines = pattern ?? OfPlane(frame, z);
        for (int y = 0; y < region.Size.Height; y++)
        {
            Span<float> row = offsets.Row(0, y);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] += ofLines[lines.AreRows ? region.Y + y : region.X + x];
            }
        }
    }

    private float[] OfPlane(int frame, int z)
    {
        if ((long)measured.Count * lines.Count > MostKept)
        {
            measured.Clear();
        }

        return measured.GetOrAdd((long)frame * scene.Shape.Depth + z, _ => Profile.Offsets(lines.Steps(new(scene, frame, z))));
    }
}
