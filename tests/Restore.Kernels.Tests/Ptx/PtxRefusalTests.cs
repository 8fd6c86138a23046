using ILGPU.Runtime.Cuda;

namespace Restore.Kernels.Tests;

/// <summary>The interpreter compiles nothing that it does not know. Each refused line has a twin that runs.</summary>
[Collection(TestBackends.Collection)]
public class PtxRefusalTests
{
    [SkippableTheory]
    [InlineData("frobnicate.b32 %r0, 1;", "not.b32 %r0, 1;", "frobnicate")]
    [InlineData("mul.hi.s32 %r0, 2, 3;", "mul.lo.s32 %r0, 2, 3;", "mul.hi.s32")]
    [InlineData("rcp.approx.f32 %f0, 0f3F800000;", "rcp.rn.f32 %f0, 0f3F800000;", "rcp.approx.f32")]
    [InlineData("ld.global.nc.f32 %f0, [%own];", "ld.global.f32 %f0, [%own];", "ld.global.nc.f32")]
    [InlineData(".local .align 4 .b8 spill[8];", ".shared .align 4 .b8 spill[8];", "Unknown directive '.local'")]
    [InlineData(".shared .align 4 .b8 large[48129];", ".shared .align 4 .b8 large[48128];", "48129")]
    [InlineData(".reg .f16 %half;", ".reg .b16 %half;", "Unknown type")]
    [InlineData(".reg .b32 %thread;", ".reg .b32 %other;", "Duplicate")]
    [InlineData("mov.b32 %r4, 1;", "mov.b32 %r3, 1;", "Unknown symbol '%r4'")]
    [InlineData("mov.b32 %r0, %tid.y;", "mov.b32 %r0, %tid.x;", "Unknown symbol '%tid.y'")]
    [InlineData("add.s32 %r0, %tid.x, 1;", "add.s32 %r0, %thread, 1;", "special register")]
    [InlineData("add.s32 %f0, 1, 1;", "add.s32 %r0, 1, 1;", "'%f0' has the wrong type")]
    [InlineData("neg.f32 %f0, %thread;", "mov.b32 %f0, %thread;", "'%thread' has the wrong type")]
    [InlineData("mul.wide.u32 %r0, 1, 1;", "mul.wide.u32 %rd0, 1, 1;", "'%r0' has the wrong type")]
    [InlineData("ld.global.f32 %f0, [%thread];", "ld.global.f32 %f0, [%own];", "'%thread' has the wrong type")]
    [InlineData("ld.global.f32 %f0, [tile];", "st.shared.u32 [tile], 1;", "'tile' has the wrong type")]
    [InlineData("ld.param.u32 %r0, [%own];", "ld.param.u32 %r0, [arguments];", "not a parameter")]
    [InlineData("@%thread ret;", "mov.pred %p0, 1; @%p0 ret;", "'%thread' has the wrong type")]
    [InlineData("mov.f32 %f0, 1;", "mov.f32 %f0, 0f3F800000;", "integer does not fit")]
    [InlineData("mov.u32 %r0, 4294967296;", "mov.u32 %r0, 4294967295;", "integer does not fit")]
    [InlineData("mov.u32 %r0, 0f3F800000;", "mov.b32 %r0, 0f3F800000;", "does not fit")]
    [InlineData("mov.b32 %r0, 1.5;", "mov.b32 %r0, 0x15;", "'1.5'")]
    [InlineData("mov.b64 %rd0, {%thread, %group};", "mov.b64 %rd0, %own;", "'{'")]
    [InlineData("add.s32 %r0, 1;", "add.s32 %r0, 1, 1;", "Expected ','")]
    [InlineData("bar.sync 0, 32;", "bar.sync 0;", "Expected ';'")]
    [InlineData("bra nowhere; somewhere:", "bra somewhere; somewhere:", "Unknown symbol 'nowhere'")]
    [InlineData("bra tile;", "bra done; done:", "not a label")]
    public void TheLogNamesTheLineAndTheCause(string refused, string sound, string cause)
    {
        using var bench = new PtxBench();
        Assert.Equal(CudaError.CUDA_ERROR_INVALID_PTX, bench.Run(refused));
        Assert.StartsWith($"ptxas application ptx input, line {PtxBench.FirstLine}; error", bench.Log, StringComparison.Ordinal);
        Assert.Contains(cause, bench.Log, StringComparison.Ordinal);
        PtxBench.Succeeds(bench.Run(sound));
    }

    [SkippableFact]
    public void ALaunchMustFitItsKernel()
    {
        using var bench = new PtxBench();
        Assert.Equal(CudaError.CUDA_ERROR_INVALID_VALUE, bench.Run("", threads: 129));
        Assert.Equal(CudaError.CUDA_ERROR_INVALID_VALUE, bench.Run("", groups: 0));
        Assert.Equal(CudaError.CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES, bench.Run("", argumentBytes: 12));
        PtxBench.Succeeds(bench.Run("", threads: 128));
    }
}
