using Restore.Kernels.Fourier;
using Restore.Kernels.Tensors;

namespace Restore.Engine.Operators;

/// <summary>Operators applied one after the other. The empty chain is the identity.</summary>
internal sealed class Chain(LinearOperator[] links) : LinearOperator
{
    private readonly LinearOperator[] links = links;

    public override double? FrameBound { get; } = links.Aggregate((double?)1, (bound, link) => bound * link.FrameBound);

    internal override bool IsUsersOwn => links.Any(link => link.IsUsersOwn);

    internal override bool IsCirculant => links.All(link => link.IsCirculant) && links.SkipLast(1).All(link => link is Blur);

    internal override bool IsPositive => links.All(link => link.IsPositive);

    public static LinearOperator[] Links(LinearOperator map) => map is Chain chain ? chain.links : [map];

    public static LinearOperator Of(LinearOperator[] links) => links.Length switch
    {
        0 => Identity,
        1 => links[0],
        _ => new Chain(links),
    };

    public override double NormBound(Shape shape) => links.Aggregate(1.0, (norm, link) => norm * link.NormBound(shape));

    public override (Shape Shape, int Components) Range(Shape shape, int components) => RangeAfter(links.Length, shape, components);

    public override void Apply(Tensor x, Tensor result) => Forward(0, x, result);

    public override void Adjoint(Tensor y, Tensor result) => Back(links.Length - 1, y, result);

    internal override int Reach(int axis) => links.Sum(link => link.Reach(axis));

    internal override LinearOperator WithMarginAfter(Shape image) => Of(Array.ConvertAll(links, link => link.WithMarginAfter(image)));

    internal override void Check(Shape shape) => Array.ForEach(links, link => link.Check(shape));

    internal override void AddGram(FourierPlan plan, Tensor multiplier, double weight)
    {
        if (IsIdentity)
        {
            base.AddGram(plan, multiplier, weight);
            return;
        }

        using Loan a = multiplier.Borrow(out Tensor product), b = multiplier.Borrow(out Tensor factor);
        product.Set(weight);
        foreach (LinearOperator link in links)
        {
            factor.Set(0);
            link.AddGram(plan, factor, 1);
            product.AssignProduct(product, factor);
        }

        multiplier.Add(1, product);
    }

    private (Shape Shape, int Components) RangeAfter(int count, Shape shape, int components)
    {
        for (int i = 0; i < count; i++)
        {
            (shape, components) = links[i].Range(shape, components);
        }

        return (shape, components);
    }

    private void Forward(int link, Tensor x, Tensor result)
    {
        if (link == links.Length)
        {
            result.Set(x);
            return;
        }

        using Loan loan = links[link].Image(x, out Tensor image);
        Forward(link + 1, image, result);
    }

    private void Back(int link, Tensor y, Tensor result)
    {
        if (link < 0)
        {
            result.Set(y);
            return;
        }

        var (shape, components) = RangeAfter(link, result.Shape, result.Components);
        using Loan loan = y.Workspace.Borrow(shape, components, out Tensor earlier);
        links[link].Adjoint(y, earlier);
        Back(link - 1, earlier, result);
    }
}
