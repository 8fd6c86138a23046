using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>What drivers know about a device and ILGPU does not pass on.</summary>
internal static class DeviceTraits
{
    // CL_DEVICE_HOST_UNIFIED_MEMORY, which ILGPU's list lacks.
    private const CLDeviceInfoType HostUnifiedMemory = (CLDeviceInfoType)0x1035;

    // Outside CUDA, kernels index a whole buffer with 32 bits.
    private const long MostIndexedBytes = Backend.LongestPlane * sizeof(float);

    public static bool IsGpu(Device device) =>
        device is CudaDevice || (device is CLDevice open && (open.DeviceType & CLDeviceType.CL_DEVICE_TYPE_GPU) != 0);

    /// <summary>True of an integrated GPU and of a processor, and assumed of a driver that will not say.</summary>
    public static bool SharesHostMemory(Device device) => device switch
    {
        CudaDevice cuda => CudaAPI.CurrentAPI.GetDeviceAttribute(DeviceAttributeKind.CU_DEVICE_ATTRIBUTE_INTEGRATED, cuda.DeviceId) != 0,
        CLDevice open when IsGpu(open) =>
            CLAPI.CurrentAPI.GetDeviceInfo(open.DeviceId, HostUnifiedMemory, out int isUnified) != CLError.CL_SUCCESS || isUnified != 0,
        _ => true,
    };

    /// <summary>The most bytes in one buffer.</summary>
    public static long LargestBuffer(Device device) => device switch
    {
        CudaDevice => long.MaxValue,
        CLDevice open => Math.Min(
            MostIndexedBytes, CLAPI.CurrentAPI.GetDeviceInfo<long>(open.DeviceId, CLDeviceInfoType.CL_DEVICE_MAX_MEM_ALLOC_SIZE)),
        _ => MostIndexedBytes,
    };
}
