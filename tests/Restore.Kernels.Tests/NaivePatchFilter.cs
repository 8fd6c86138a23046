namespace Restore.Kernels.Tests;

/// <summary>The patch filter in float64, with a full search and a dense transform of each stack.</summary>
internal sealed class NaivePatchFilter(Shape grid, Shape frame, float[] pilot, float[] noisy, float[] variance, float[] spectrum)
{
    private const int Side = 8, Area = 64, Step = 4, Radius = 8, Height = 16;

    private static readonly double[,] Cosines = Matrix(Side, (k, i) => Math.Sqrt((k == 0 ? 1.0 : 2.0) / Side) * double.CosPi((i + 0.5) * k / Side));
    private static readonly double[,] Haar = Matrix(Height, HaarBasis);

    private readonly int lastY = (frame.Height + Step - 1) / Step * Step - Side;
    private readonly int lastX = (frame.Width + Step - 1) / Step * Step - Side;
    private readonly double[] sums = new double[grid.Count], weights = new double[grid.Count];

    public double[] Run(bool skipsHalf)
    {
        for (int y = 0; y <= lastY; y += Step)
        {
            for (int x = 0; x <= lastX; x += Step)
            {
                if (!skipsHalf || y == 0 || x == 0 || y == lastY || x == lastX || (y / Step + x / Step) % 2 == 0)
                {
                    Filter(Matches((y, x)));
                }
            }
        }

        return [.. pilot.Select((beyond, i) => weights[i] > 0 ? sums[i] / weights[i] : beyond)];
    }

    private static double[,] Matrix(int size, Func<int, int, double> entry)
    {
        var matrix = new double[size, size];
        for (int i = 0; i < size * size; i++)
        {
            matrix[i / size, i % size] = entry(i / size, i % size);
        }

        return matrix;
    }

    private static double HaarBasis(int k, int i)
    {
        if (k == 0)
        {
            return 1 / Math.Sqrt(Height);
        }

        int level = int.Log2(k), length = Height >> level;
        int sign = i % length < length / 2 ? 1 : -1;
        return i / length == k - (1 << level) ? sign / Math.Sqrt(length) : 0;
    }

    private static double[] Transform(double[] stack, bool inverse) =>
        Along(Along(Along(stack, Cosines, 1, inverse), Cosines, Side, inverse), Haar, Area, inverse);

    private static double[] Along(double[] stack, double[,] matrix, int stride, bool inverse)
    {
        int size = matrix.GetLength(0);
        var result = new double[stack.Length];
        for (int at = 0; at < stack.Length; at++)
        {
            int k = at / stride % size;
            for (int i = 0; i < size; i++)
            {
                result[at] += (inverse ? matrix[i, k] : matrix[k, i]) * stack[at + (i - k) * stride];
            }
        }

        return result;
    }

    private static double Taper(int k) => Math.Exp(-(k - 3.5) * (k - 3.5) / 16);

    private static int Reflect(int index, int length) => index < length ? index : 2 * length - 2 - index;

    private double[] PatchAt(float[] image, (int Y, int X) corner) => [.. Enumerable.Range(0, Area).Select(k =>
        (double)image[Reflect(corner.Y + k / Side, frame.Height) * grid.Width + Reflect(corner.X + k % Side, frame.Width)])];

    private (int Y, int X)[] Matches((int Y, int X) reference)
    {
        double[] own = PatchAt(pilot, reference);
        IEnumerable<(int, int)> ranked =
            from y in Enumerable.Range(reference.Y - Radius, 2 * Radius + 1)
            from x in Enumerable.Range(reference.X - Radius, 2 * Radius + 1)
            where y >= 0 && x >= 0 && y <= lastY && x <= lastX
            let distance = own.Zip(PatchAt(pilot, (y, x)), (a, b) => (a - b) * (a - b)).Sum()
            orderby distance, Math.Abs(y - reference.Y) + Math.Abs(x - reference.X), y, x
            select (y, x);
        return [.. ranked.Take(Height)];
    }

    private void Filter((int Y, int X)[] corners)
    {
        double[] Coefficients(float[] image) => Transform([.. corners.SelectMany(corner => PatchAt(image, corner))], inverse: false);
        double[] guide = Coefficients(pilot), stack = Coefficients(noisy);
        double level = PatchAt(variance, corners[0]).Average();
        double passed = 0;
        for (int i = 0; i < stack.Length; i++)
        {
            double noise = level * spectrum[i % Side * Side + i / Side % Side];
            double share = i == 0 ? 1 : guide[i] * guide[i] / (guide[i] * guide[i] + noise);
            stack[i] *= share;
            passed += share * share * noise;
        }

        stack = Transform(stack, inverse: true);
        for (int i = 0; i < stack.Length; i++)
        {
            (int row, int column) = Math.DivRem(i % Area, Side);
            int y = corners[i / Area].Y + row, x = corners[i / Area].X + column;
            if (y < frame.Height && x < frame.Width)
            {
                double weight = Taper(row) * Taper(column) / passed;
                sums[y * grid.Width + x] += weight * stack[i];
                weights[y * grid.Width + x] += weight;
            }
        }
    }
}
