using ILGPU.Runtime.Cuda;

namespace Restore.Kernels.Tests;

/// <summary>
/// Planted faults. Each body has a gap, marked #: one filling makes it faulty, and the other makes it sound.
/// Two warps run it, unless the test says otherwise.
/// </summary>
[Collection(TestBackends.Collection)]
public class PtxFaultTests
{
    private const int Threads = 64;

    [SkippableTheory]
    [InlineData("ld.global.u32 %r0, [%own+#];", "260", "256", "outside every buffer, in thread 63")]
    [InlineData("st.global.u32 [%own+#], 1;", "-4", "0", "outside every buffer, in thread 0")]
    [InlineData("ld.global.u32 %r0, [#];", "%tile", "%buffer", "outside every buffer")]
    [InlineData("mul.wide.#32 %rd0, -1, 4; add.u64 %rd0, %own, %rd0; ld.u32 %r0, [%rd0+4];", "u", "s", "outside every buffer")]
    [InlineData("st.shared.u32 [%own_shared+#], 1;", "260", "256", "outside every shared variable, in thread 63")]
    [InlineData("st.shared.u32 [#], 1;", "%own", "%own_shared", "outside every shared variable")]
    [InlineData("#.u64 %rd0, %own_shared; st.u32 [%rd0], 1;", "mov", "cvta.shared", "outside every buffer")]
    [InlineData("ld.param.u32 %r0, [arguments+#];", "16", "12", "outside the parameters")]
    public void AStrayAccessIsCaught(string body, string faulty, string sound, string cause) =>
        AssertCaught(body, faulty, sound, CudaError.CUDA_ERROR_ILLEGAL_ADDRESS, cause);

    [SkippableTheory]
    [InlineData("ld.global.u32 %r0, [%own+#];")]
    [InlineData("st.shared.u32 [%own_shared+#], 1;")]
    [InlineData("ld.param.u32 %r0, [arguments+#];")]
    public void AMisalignedAccessIsCaught(string body) =>
        AssertCaught(body, "2", "4", CudaError.CUDA_ERROR_MISALIGNED_ADDRESS, "misaligned");

    [SkippableTheory]
    [InlineData("st.SPACE.u32 [OWN], 1; # ld.SPACE.u32 %r0, [NEXT];", "reads what another thread writes")]
    [InlineData("ld.SPACE.u32 %r0, [NEXT]; # st.SPACE.u32 [OWN], 1;", "writes what another thread reads")]
    [InlineData("st.SPACE.u32 [OWN], 1; # st.SPACE.u32 [NEXT], 2;", "writes what another thread writes")]
    [InlineData("ld.SPACE.u32 %r0, [NEXT]; ld.SPACE.u32 %r0, [OWN]; # st.SPACE.u32 [OWN], 1;", "writes what another thread reads")]
    public void AMissingBarrierIsCaughtWithinAWarpAndBetweenWarps(string pattern, string cause)
    {
        const string FillTile = "st.shared.u32 [%own_shared], 0; st.shared.u32 [%own_shared+256], 0; bar.sync 0;";
        foreach (var (space, own) in ((string, string)[])[("global", "%own"), ("shared", "%own_shared")])
        {
            foreach (int distance in (int[])[1, DeviceWork.WarpSize])
            {
                string body = pattern.Replace("SPACE", space).Replace("OWN", own).Replace("NEXT", $"{own}+{distance * sizeof(uint)}");
                AssertCaught(FillTile + body, "", "bar.sync 0;", CudaError.CUDA_ERROR_LAUNCH_FAILED, cause);
            }
        }
    }

    // The first group has %p0, and the second does not. No barrier can order them.
    [SkippableTheory]
    [InlineData("@%p0 st.u32 [%own], 1; bar.sync 0; @!%p0 st.u32 [%own+#], 2;", "writes what another group writes")]
    [InlineData("@%p0 st.u32 [%own], 1; bar.sync 0; @!%p0 ld.u32 %r0, [%own+#];", "reads what another group writes")]
    [InlineData("@%p0 ld.u32 %r0, [%own]; bar.sync 0; @!%p0 st.u32 [%own+#], 2;", "writes what another group reads")]
    [InlineData("ld.u32 %r0, [%own]; bar.sync 0; @!%p0 st.u32 [%own+#], 2;", "writes what another group reads")]
    public void ARaceBetweenGroupsIsCaught(string body, string cause) =>
        AssertCaught($"setp.eq.u32 %p0, %group, 0; {body}", "0", "256", CudaError.CUDA_ERROR_LAUNCH_FAILED, cause, groups: 2);

    [SkippableTheory]
    [InlineData("setp.lt.s32 %p0, %thread, #; @%p0 bar.sync 0;", "63", "64", "divergent barrier")]
    [InlineData("setp.lt.s32 %p0, %thread, #; @!%p0 ret; bar.sync 0;", "32", "64", "divergent barrier")]
    [InlineData("setp.lt.s32 %p0, %thread, #; @%p0 bra low; bar.sync 0; ret; low: bar.sync 0;", "32", "64", "divergent barrier")]
    [InlineData("setp.lt.s32 %p0, %thread, #; @%p0 bra.uni done; done:", "40", "32", "uniform branch diverges")]
    [InlineData("setp.ne.s32 %p0, %thread, #; @%p0 div.s32 %r0, 1, %thread;", "1", "0", "division by zero, in thread 0")]
    [InlineData("sub.s32 %r0, %thread, #; rem.s32 %r0, 1, %r0;", "37", "64", "division by zero, in thread 37")]
    [InlineData("setp.lt.s32 %p0, %thread, #; @%p0 mov.b32 %r0, 1; not.b32 %r1, %r0;", "50", "64", "written, in thread 50")]
    [InlineData("mov.pred %p0, 0; @# ret;", "%p1", "%p0", "register is read before it is written")]
    public void AFaultOfControlOrOfRegistersIsCaught(string body, string faulty, string sound, string cause) =>
        AssertCaught(body, faulty, sound, CudaError.CUDA_ERROR_LAUNCH_FAILED, cause);

    [SkippableTheory]
    [InlineData("@%p0 st.shared.u32 [%own_shared], 1; ld.shared.u32 %r0, [%own_shared];", "shared memory is read before")]
    [InlineData("@%p0 mov.b32 %r0, 1; not.b32 %r1, %r0;", "register is read before")]
    public void AGroupInheritsNothingFromTheOneBefore(string body, string cause) =>
        AssertCaught($"setp.lt.s32 %p0, %group, #; {body}", "1", "2", CudaError.CUDA_ERROR_LAUNCH_FAILED, cause, groups: 2);

    [SkippableFact]
    public void AFreedBufferCanBeNeitherFilledNorFreedNorRead()
    {
        const string Body = "ld.global.u32 %r0, [%own];";
        using var bench = new PtxBench();
        PtxBench.Succeeds(bench.Run(Body));
        PtxBench.Succeeds(bench.FreeBuffer());
        Assert.Equal(CudaError.CUDA_ERROR_INVALID_VALUE, bench.Upload([1]));
        Assert.Equal(CudaError.CUDA_ERROR_INVALID_VALUE, bench.FreeBuffer());
        Assert.Equal(CudaError.CUDA_ERROR_ILLEGAL_ADDRESS, bench.Run(Body));
        Assert.Contains("freed buffer", PtxInterpreter.LastFault, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void ACopyMustFitItsBuffer()
    {
        using var bench = new PtxBench();
        Assert.Equal(CudaError.CUDA_ERROR_INVALID_VALUE, bench.Upload(new uint[PtxBench.Words + 1]));
        PtxBench.Succeeds(bench.Upload(new uint[PtxBench.Words]));
    }

    [SkippableFact]
    public void AFaultStaysWithItsContextAndSparesTheOthers()
    {
        using var outer = new PtxBench();
        using (var inner = new PtxBench())
        {
            Assert.Equal(CudaError.CUDA_ERROR_ILLEGAL_ADDRESS, inner.Run("st.u32 [%own+-4], 1;"));
            Assert.Equal(CudaError.CUDA_ERROR_ILLEGAL_ADDRESS, inner.Upload([1]));
        }

        PtxBench.Succeeds(outer.Run("st.u32 [%own], 1;"));
    }

    private static void AssertCaught(string body, string faulty, string sound, CudaError error, string cause, int groups = 1)
    {
        // The sound twin runs twice, since one launch is no race with the next.
        using var bench = new PtxBench();
        PtxBench.Succeeds(bench.Run(body.Replace("#", sound), Threads, groups));
        PtxBench.Succeeds(bench.Run(body.Replace("#", sound), Threads, groups));
        Assert.Empty(PtxInterpreter.LastFault);
        Assert.Equal(error, bench.Run(body.Replace("#", faulty), Threads, groups));
        Assert.Contains(cause, PtxInterpreter.LastFault, StringComparison.Ordinal);
        Assert.Contains($"at line {PtxBench.FirstLine}:", PtxInterpreter.LastFault, StringComparison.Ordinal);
    }
}
