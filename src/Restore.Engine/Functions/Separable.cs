using Restore.Engine.Images;
using Restore.Kernels.Lanes;
using Restore.Kernels.Pointwise;
using Restore.Kernels.Pointwise.Formulas;

namespace Restore.Engine.Functions;

/// <summary>sum_i weights_i phi(x_i + shift_i; data_i), for one of the kernels' formulas.</summary>
internal abstract class Separable(string name, double? lipschitz) : Function
{
    public override string Name => name;

    public Field Data { get; set; }

    public Field Weights { get; set; } = 1;

    public Field Shift { get; set; }

    /// <summary>A region outside which the weights are zero.</summary>
    public Region? Support { get; set; }

    /// <summary>The exponent of a power.</summary>
    public double Exponent { get; init; } = 1;

    /// <summary>Where its formula changes from one kind of growth to another, if it does.</summary>
    public double? Corner { get; init; }

    public override double? Lipschitz => lipschitz is double.PositiveInfinity ? lipschitz : lipschitz * Weights.Largest();

    public override bool HasProx => true;

    /// <summary>Whether the data is an observation, not a centre.</summary>
    public bool IsDivergence =>
        this is Separable<PoissonFormula> or Separable<ReverseKlFormula> or Separable<BurgFormula> or Separable<LogGammaFormula>;

    /// <summary>Whether it is finite only for positive arguments.</summary>
    public bool NeedsPositive => (IsDivergence && this is not Separable<LogGammaFormula>) || Exponent < 1;

    public bool IsEven => !IsDivergence && Exponent >= 1;

    /// <summary>Whether it is a multiple of |x - data|^2.</summary>
    public bool IsLeastSquares => this is Separable<SquareFormula> && Weights.IsConstant;

    public override bool HasSubgradient => true;

    internal override bool IsSeparable => true;

    internal override bool IsTiedToFrame => (Data.Volume ?? Shift.Volume) is not null;

    internal override double? LooseSize => Corner;

    internal override double? Curvature => this switch
    {
        Separable<LogGammaFormula> => 1,
        Separable<BurgFormula> => 1 / Math.Pow(Data.Mean(), 2),
        { IsDivergence: true } => 1 / (Data.Mean() is > 0 and var mean ? mean : 1),
        _ => base.Curvature,
    };

    /// <summary>The entropy whose Bregman distance to the data this is.</summary>
    public Entropy? DistanceOf => this switch
    {
        Separable<ReverseKlFormula> => Entropy.Shannon,
        Separable<BurgFormula> => Entropy.Burg,
        _ => null,
    };

    public override void Prox(Tensor x, double step, Tensor result) => Prox(x, step, 1, result);

    public override double Value(Tensor x) => Value(x, Data.On(x));

    public override void Gradient(Tensor x, Tensor result) => Gradient(x, Data.On(x), result);

    public abstract double Value(Tensor x, Operand data);

    public abstract void Gradient(Tensor x, Operand data, Tensor result);

    public abstract void Prox(Tensor x, Operand data, double step, Operand metric, Tensor result);

    /// <summary>The value, slope and prox of phi(t; 0) at one number.</summary>
    public abstract (double Value, double Slope, double Prox) At(double t, double step);

    internal override void Prox(Tensor x, double step, Operand metric, Tensor result) => Prox(x, Data.On(x), step, metric, result);

    public override bool HasBregmanProx(Entropy entropy) => true;

    internal override void BregmanProx(Entropy entropy, Tensor dual, double step, Operand metric, Tensor result)
    {
        if (entropy == Entropy.Euclidean)
        {
            Prox(dual, step, metric, result);
        }
        else if (!BregmanProxes.TryClosedForm(this, entropy, dual, step, metric, result))
        {
            entropy.Bisect(this, dual, step, metric, result);
        }
    }

    // Light that is nearly all background still gives x a size.
    internal override double? Size(long pixels) => this is Separable<LogGammaFormula>
        ? Math.Max(1, Math.Abs(Math.Log(Data.Mean())))
        : Math.Max(Data.Size() - Shift.Size(), Data.Size() / 10);

    internal override Function WithData(Field data)
    {
        var copy = (Separable)MemberwiseClone();
        copy.Data = IsDivergence && data.Volume is { } observed ? Admissible(observed) : data;
        return copy;
    }

    public Separable Weighted(Field weights, Region? support)
    {
        var copy = (Separable)MemberwiseClone();
        copy.Weights = weights;
        copy.Support = support;
        return copy;
    }

    internal override void Check(Shape shape)
    {
        Data.Require(shape, "data");
        Shift.Require(shape, "background");
        if (IsDivergence && Data is { IsConstant: true, Constant: <= 0 })
        {
            throw new InvalidInputException("it needs its observation as data.");
        }
    }

    /// <summary>Half the smallest positive value, which stands in for zero where a divergence would be infinite.</summary>
    public static float ZeroStandIn(ReadOnlySpan<float> values)
    {
        float smallest = float.MaxValue;
        foreach (float value in values)
        {
            smallest = value > 0 && value < smallest ? value : smallest;
        }

        return smallest == float.MaxValue ? 1e-6f : smallest / 2;
    }

    private Volume Admissible(Volume observed)
    {
        if (observed.Pixels.Any(value => value < 0))
        {
            throw new InvalidInputException($"The data of {Name} has negative values. Use squared-l2 for them.");
        }

        float floor = this is Separable<PoissonFormula> ? 0 : ZeroStandIn(observed.Pixels);
        return new(observed.Shape, [.. observed.Pixels.Select(value => Math.Max(value, floor))]);
    }
}

internal sealed class Separable<TFormula>(string name, TFormula formula, double? lipschitz) : Separable(name, lipschitz)
    where TFormula : unmanaged, IFormula
{
    public override double Value(Tensor x, Operand data) => new SeparableValue<TFormula>(formula).Over(x, 0, data, Weights.On(x), Shift.On(x));

    public override void Gradient(Tensor x, Operand data, Tensor result) =>
        new SeparableSlope<TFormula>(formula).Run(result, x, data, Weights.On(x), Shift.On(x));

    public override void Prox(Tensor x, Operand data, double step, Operand metric, Tensor result) =>
        new SeparableProx<TFormula>(formula, (float)step).Run(result, x, data, Weights.On(x), Shift.On(x), metric);

    public override (double Value, double Slope, double Prox) At(double t, double step)
    {
        Lane1 x = (float)t;
        return (formula.Value<Lane1>(x, 0f).Value, formula.Slope<Lane1>(x, 0f).Value, formula.Prox<Lane1>(x, 0f, (float)step).Value);
    }
}
