using Restore.Engine.Imaging.Likelihoods;

namespace Restore.Engine.Imaging.Reconstructing;

/// <summary>Weights at each pixel of a term, which are first taken from the data and then renewed from the estimate.</summary>
internal interface IReweighting
{
    void Begin(DataFit fit, Tensor smoothedData);

    void Renew(DataFit fit, Tensor smoothedEstimate);
}
