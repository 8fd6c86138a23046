using ILGPU.Runtime.Cuda;

namespace Restore.Kernels.Tests;

/// <summary>Runs hand-written PTX through the driver's API, in a context of its own, so that a fault spoils no other test.</summary>
internal sealed unsafe class PtxBench : IDisposable
{
    /// <summary>The words of the buffer at %buffer, and of the shared variable at %tile.</summary>
    public const int Words = 128;

    /// <summary>The line of the module on which a body begins.</summary>
    public static readonly int FirstLine = Opening.Count(letter => letter == '\n') + 1;

    // A body finds its thread, its group, and the addresses of the thread's own word in the buffer and in the tile.
    private const string Opening = """
        .version 8.4
        .target sm_80
        .address_size 64
        .visible .entry test(.param .align 8 .b8 arguments[16]) .maxntid 128, 1, 1
        {
        .shared .align 4 .b8 tile[512];
        .shared .align 4 .b8 neighbour[512];
        .reg .pred %p<4>; .reg .b32 %r<4>; .reg .b64 %rd<4>; .reg .f32 %f<4>;
        .reg .u32 %thread; .reg .u32 %group; .reg .u64 %buffer; .reg .u64 %tile; .reg .u64 %own; .reg .u64 %own_shared;
        mov.u32 %thread, %tid.x; mov.u32 %group, %ctaid.x; ld.param.u64 %buffer, [arguments]; mov.u64 %tile, tile;
        mul.wide.u32 %own, %thread, 4; add.u64 %own_shared, %tile, %own; add.u64 %own, %buffer, %own;

        """;

    private const int BufferBytes = Words * sizeof(uint);

    private readonly nint context, buffer;

    public PtxBench()
    {
        PtxInterpreter.Reset();
        Succeeds(Driver.CreateContext(out context, CudaAcceleratorFlags.ScheduleAuto, 0));
        Succeeds(Driver.AllocateMemory(out buffer, BufferBytes));
        Succeeds(Upload(new uint[Words]));
    }

    /// <summary>The second eight bytes of the arguments.</summary>
    public long Argument { get; set; }

    /// <summary>The compiler's log of the last refusal.</summary>
    public string Log { get; private set; } = "";

    private static CudaAPI Driver => CudaAPI.CurrentAPI;

    public static void Succeeds(CudaError status) =>
        Assert.True(status == CudaError.CUDA_SUCCESS, $"{status}: {PtxInterpreter.LastFault}");

    /// <summary>Compiles and launches a body, and waits for it. Returns the first error.</summary>
    public CudaError Run(string body, int threads = 1, int groups = 1, int argumentBytes = 16)
    {
        CudaError status = Driver.LoadModule(out nint module, $"{Opening}{body}\nret;\n}}", out string? log);
        if (status != CudaError.CUDA_SUCCESS)
        {
            Log = log!;
            return status;
        }

        Succeeds(Driver.GetModuleFunction(out nint kernel, module, "test"));
        const nint BufferPointer = 1, BufferSize = 2, End = 0;
        long* arguments = stackalloc long[] { buffer, Argument };
        nint size = argumentBytes;
        nint* extra = stackalloc nint[] { BufferPointer, (nint)arguments, BufferSize, (nint)(&size), End };
        status = Driver.LaunchKernel(kernel, groups, 1, 1, threads, 1, 1, 0, 0, 0, (nint)extra);
        Driver.DestroyModule(module);
        return status == CudaError.CUDA_SUCCESS ? Driver.SynchronizeContext() : status;
    }

    public CudaError Upload(uint[] words)
    {
        fixed (uint* host = words)
        {
            return Driver.MemcpyAsync(buffer, (nint)host, words.Length * sizeof(uint), null);
        }
    }

    public uint[] Download()
    {
        var words = new uint[Words];
        fixed (uint* host = words)
        {
            Succeeds(Driver.MemcpyAsync((nint)host, buffer, BufferBytes, null));
        }

        return words;
    }

    public CudaError FreeBuffer() => Driver.FreeMemory(buffer);

    public void Dispose() => Succeeds(Driver.DestroyContext(context));
}
