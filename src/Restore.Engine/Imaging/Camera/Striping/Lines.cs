namespace Restore.Engine.Imaging.Camera.Striping;

/// <summary>The rows or the columns of a scene's planes, and the steps in level from each to the next.</summary>
/// <param name="shape">The scene's.</param>
/// <param name="areRows">Which of the two.</param>
internal sealed class Lines(Shape shape, bool areRows)
{
    // A line is measured on up to so many stretches of it, so many lines at a time.
    private const int Stretches = 4, StretchLength = 512, LinesAtOnce = 256;

    public bool AreRows => areRows;

    public int Count => areRows ? shape.Height : shape.Width;

    public int Length => areRows ? shape.Width : shape.Height;

    /// <summary>Part of a plane, turned so that each line is a row.</summary>
    public Volume Read(Plane plane, int firstLine, int count, int start, int length)
    {
        if (areRows)
        {
            return plane.Read(firstLine, start, count, length);
        }

        float[] pixels = plane.Read(start, firstLine, length, count).Pixels, turned = new float[pixels.Length];
        for (int along = 0; along < length; along++)
        {
            for (int line = 0; line < count; line++)
            {
                turned[line * length + along] = pixels[along * count + line];
            }
        }

        return new(new(count, length), turned);
    }

    /// <summary>The step from each line of a plane to the next. NaN where the two share too few pixels.</summary>
    public float[] Steps(Plane plane)
    {
        int stretches = Length > Stretches * StretchLength ? Stretches : 1;
        int length = stretches > 1 ? StretchLength : Length;
        float[] steps = new float[Count - 1];
        var meter = new StepMeter(stretches * length);
        for (int first = 0; first < steps.Length; first += LinesAtOnce)
        {
            int count = Math.Min(LinesAtOnce + 1, Count - first);
            var joined = new Volume(new(count, stretches * length));
            for (int i = 0; i < stretches; i++)
            {
                int start = (int)((2L * i + 1) * (Length - length) / (2 * stretches));
                Volume stretch = Read(plane, first, count, start, length);
                for (int line = 0; line < count; line++)
                {
                    stretch.Row(0, line).CopyTo(joined.Row(0, line)[(i * length)..]);
                }
            }

            for (int line = 0; line + 1 < count; line++)
            {
                steps[first + line] = meter.Between(joined.Row(0, line), joined.Row(0, line + 1));
            }
        }

        return steps;
    }

    /// <summary>The mean of several planes' steps, of those that are known.</summary>
    public static float[] Mean(float[][] steps)
    {
        float[] mean = new float[steps[0].Length];
        for (int i = 0; i < mean.Length; i++)
        {
            float sum = 0, count = 0;
            foreach (float[] ofPlane in steps)
            {
                sum += float.IsNaN(ofPlane[i]) ? 0 : ofPlane[i];
                count += float.IsNaN(ofPlane[i]) ? 0 : 1;
            }

            mean[i] = sum / count;
        }

        return mean;
    }
}
