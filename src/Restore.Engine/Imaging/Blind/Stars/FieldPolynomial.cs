namespace Restore.Engine.Imaging.Blind.Stars;

/// <summary>The terms of a polynomial over the field.</summary>
internal readonly record struct FieldPolynomial(Shape Field, int Degree)
{
    public int Count => (Degree + 1) * (Degree + 2) / 2;

    public double[] At(double y, double x)
    {
        double down = 2 * y / Field.Height - 1, across = 2 * x / Field.Width - 1;
        double[] terms = new double[Count];
        for (int degree = 0, term = 0; degree <= Degree; degree++)
        {
            for (int power = 0; power <= degree; power++, term++)
            {
                terms[term] = Math.Pow(down, power) * Math.Pow(across, degree - power);
            }
        }

        return terms;
    }
}
