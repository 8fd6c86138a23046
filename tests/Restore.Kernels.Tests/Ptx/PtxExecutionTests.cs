using System.Text;

namespace Restore.Kernels.Tests;

/// <summary>How the interpreter steers threads that diverge, and what it counts.</summary>
[Collection(TestBackends.Collection)]
public class PtxExecutionTests
{
    [SkippableFact]
    public void ThreadsLeaveALoopOneByOneAndMeetAtTheBarrierAfterIt()
    {
        const int Threads = 70;
        using var bench = new PtxBench();
        PtxBench.Succeeds(bench.Run($"""
            mov.b32 %r0, 0; mov.b32 %r1, %thread; bra check;
            done: st.shared.u32 [%own_shared], %r0; bar.sync 0;
            sub.s32 %r1, {Threads - 1}, %thread; mul.wide.u32 %rd0, %r1, 4; add.u64 %rd0, %tile, %rd0;
            ld.shared.u32 %r0, [%rd0]; st.global.u32 [%own], %r0; ret;
            check: setp.eq.s32 %p0, %r1, 0; @%p0 bra done;
            add.s32 %r0, %r0, %r1; sub.s32 %r1, %r1, 1; bra check;
            """, Threads));
        uint[] triangular = [.. Enumerable.Range(0, Threads).Select(n => (uint)(n * (n + 1) / 2)).Reverse()];
        Assert.Equal([.. triangular, .. new uint[PtxBench.Words - Threads]], bench.Download());
    }

    [SkippableFact]
    public void AThreadInATangleOfBranchesGetsWhatItWouldAlone()
    {
        const int Blocks = 8, Jumps = 12;
        for (int seed = 0; seed < 50; seed++)
        {
            // Each block stirs a hash, and jumps anywhere if one of its bits is set and the thread has jumps left.
            var random = new Random(seed);
            int[] targets = [.. Enumerable.Range(0, Blocks).Select(_ => random.Next(Blocks + 1))];
            var body = new StringBuilder($"mov.b32 %r0, %thread; mov.b32 %r1, {Jumps};");
            body.AppendJoin('\n', targets.Select((target, block) => $"""
                L{block}: mad.lo.s32 %r0, %r0, 1664525, {block}; setp.gt.s32 %p0, %r1, 0; setp.lt.s32 %p1, %r0, 0;
                and.pred %p0, %p0, %p1; @%p0 sub.s32 %r1, %r1, 1; @%p0 bra L{target};
                """));
            uint Alone(int hash)
            {
                int jumpsLeft = Jumps;
                for (int block = 0; block < Blocks;)
                {
                    hash = hash * 1664525 + block;
                    block = hash < 0 && jumpsLeft-- > 0 ? targets[block] : block + 1;
                }

                return (uint)hash;
            }

            using var bench = new PtxBench();
            PtxBench.Succeeds(bench.Run($"{body} L{Blocks}: bar.sync 0; st.global.u32 [%own], %r0;", PtxBench.Words));
            Assert.Equal(Enumerable.Range(0, PtxBench.Words).Select(Alone), bench.Download());
        }
    }

    [SkippableFact]
    public void AWarpPaysForBothSidesOfABranchOnlyIfItDiverges()
    {
        static string Body(int low) =>
            $"setp.lt.s32 %p0, %thread, {low}; @%p0 bra low; not.b32 %r0, 1; bra done; low: not.b32 %r0, 2; done: not.b32 %r1, %r0;";
        const int Common = 3, LowSide = 1, HighSide = 2;
        Assert.Equal(2 * Common + LowSide + HighSide, Cost(Body(32), groups: 1).Instructions);
        Assert.Equal(2 * Common + 2 * LowSide + HighSide, Cost(Body(33), groups: 1).Instructions);
    }

    [SkippableFact]
    public void ASectorCountsOnceForEachGroupThatTouchesIt()
    {
        // 64 words are 8 sectors, and one word further they lie on 9.
        Assert.Equal(3 * 8, Cost("ld.global.u32 %r0, [%own]; ld.global.u32 %r0, [%own];", groups: 3).SectorsRead);
        Assert.Equal(3 * 1, Cost("ld.global.u32 %r0, [%buffer];", groups: 3).SectorsRead);
        Assert.Equal(9, Cost("st.global.u32 [%own+4], 1;", groups: 1).SectorsWritten);
        Assert.Equal(0, Cost("st.shared.u32 [%own_shared], 1;", groups: 1).GlobalBytes);
    }

    [SkippableFact]
    public void OnlyADivisionByARegisterCounts()
    {
        const string Body = "mov.b32 %r1, 7; div.s32 %r0, %thread, 7; div.s32 %r0, %thread, %r1; rem.s32 %r0, %thread, %r1;";
        Assert.Equal(3 * 64 * 2, Cost(Body, groups: 3).ThreadDivisions);
    }

    [SkippableFact]
    public void CopiesAreCountedUntilAReset()
    {
        using var bench = new PtxBench();
        PtxInterpreter.Reset();
        PtxBench.Succeeds(bench.Upload([1, 2, 3]));
        bench.Download();
        Assert.Equal(new DeviceWork { Copies = 2, BytesCopied = (3 + PtxBench.Words) * sizeof(uint) }, PtxInterpreter.Work);
    }

    /// <summary>The work of a body in groups of two warps, beyond that of an empty one.</summary>
    private static DeviceWork Cost(string body, int groups)
    {
        using var bench = new PtxBench();
        DeviceWork Of(string text) => PtxInterpreter.Measure(() => PtxBench.Succeeds(bench.Run(text, 64, groups)));
        return Of(body) - Of("");
    }
}
