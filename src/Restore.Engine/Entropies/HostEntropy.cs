using Restore.Kernels.Pointwise;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Entropies;

/// <summary>An entropy that a user gives as formulas of one number. They run on the host, in float64.</summary>
internal sealed class HostEntropy : Entropy
{
    private const double Difference = 1e-5, Agreement = 1e-3;

    private readonly Func<double, double> value, slope, inverseSlope;
    private readonly float least, most;

    public HostEntropy(string name, double lower, double upper, Func<double, double> value, Func<double, double> slope, Func<double, double> inverseSlope)
        : base(name, lower, upper)
    {
        this.value = value;
        this.slope = slope;
        this.inverseSlope = inverseSlope;
        least = lower == 0 ? Kernels.Lanes.LaneMath.Tiny : float.BitIncrement((float)lower);
        most = float.BitDecrement((float)upper);
        double middle = Middle(size: 1), reach = Math.Min(1, Math.Min(upper - middle, middle - lower)) / 2;
        foreach (double x in (double[])[middle - reach, middle + reach])
        {
            double rise = (value(x + Difference * reach) - value(x - Difference * reach)) / (2 * Difference * reach);
            bool agrees = Math.Abs(rise - slope(x)) <= Agreement * (slope(middle + reach) - slope(middle - reach));
            if (!agrees || !(Math.Abs(inverseSlope(slope(x)) - x) <= Agreement * reach))
            {
                throw new InvalidInputException($"At {x}, the slope of the {name} entropy is not its rising derivative, or its inverse does not undo it.");
            }
        }
    }

    internal override void ToDual(Tensor x, Tensor result, double step, Operand direction, Operand metric)
    {
        using Loan loan = result.Borrow(out Tensor slopes);
        Map(x, slopes, pixel => slope(Inside(pixel)));
        new Multiply((float)-step).Run(result, direction, metric, slopes);
    }

    internal override void FromDual(Tensor dual, Tensor result, double step = 0, Operand direction = default)
    {
        result.Set(1, dual, -step, direction);
        Map(result, result, pixel => Inside((float)inverseSlope(pixel)));
    }

    internal override double Distance(Tensor x, Operand y, Operand weights) =>
        x.ToArray().Select(Inside).Zip(Values(y, x).Select(Inside), Values(weights, x))
            .Sum(at => at.Third * Math.Max(0, value(at.First) - value(at.Second) - (at.First - at.Second) * slope(at.Second)));

    internal override double DualProduct(Tensor x, Operand p, Operand q) =>
        x.ToArray().Select(Inside).Zip(Values(p, x), Values(q, x)).Sum(at => Mobility(at.First) * at.Second * at.Third);

    internal override double Value(Tensor x) => x.ToArray().Sum(pixel => value(Inside(pixel)));

    /// <summary>Halves a bracket of floats, which are in the order of their bits, so that any domain and scale take 32 steps.</summary>
    internal override void Bisect(Function f, Tensor dual, double step, Operand metric, Tensor result)
    {
        static long Rank(float x) => x < 0 ? -BitConverter.SingleToInt32Bits(-x) : BitConverter.SingleToInt32Bits(Math.Abs(x));
        static float OfRank(long rank) => Math.Sign(rank) * BitConverter.Int32BitsToSingle((int)Math.Abs(rank));
        using Loan a = dual.Borrow(out Tensor p), b = dual.Borrow(out Tensor side);
        float[] wanted = dual.ToArray();
        long[] below = Array.ConvertAll(wanted, _ => Rank(least));
        for (long width = 1L << 31; width > 0; width /= 2)
        {
            long[] tried = Array.ConvertAll(below, rank => Math.Min(rank + width, Rank(most)));
            p.CopyFrom(Array.ConvertAll(tried, OfRank));
            f.Gradient(p, side);
            ToDual(p, side, -step, side, metric);
            below = [.. side.ToArray().Select((left, i) => left <= wanted[i] || (float.IsNaN(left) && tried[i] < 0) ? tried[i] : below[i])];
        }

        result.CopyFrom(Array.ConvertAll(below, OfRank));
    }

    private static void Map(Tensor x, Tensor result, Func<float, double> map) => result.CopyFrom(Array.ConvertAll(x.ToArray(), pixel => (float)map(pixel)));

    private static float[] Values(Operand operand, Tensor like)
    {
        using Loan loan = like.Borrow(out Tensor whole);
        whole.Set(operand);
        return whole.ToArray();
    }

    private double Inside(float x) => Math.Clamp(x, least, most);

    private double Mobility(double x)
    {
        double reach = Difference * Math.Min(Math.Max(Math.Abs(x), Kernels.Lanes.LaneMath.Tiny), Math.Min(Upper - x, x - Lower));
        return slope(x + reach) - slope(x - reach) is > 0 and var rise ? 2 * reach / rise : 0;
    }
}
