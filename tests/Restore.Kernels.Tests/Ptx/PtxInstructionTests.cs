namespace Restore.Kernels.Tests;

/// <summary>Instructions at their corners, against values worked out from NVIDIA's "Parallel Thread Execution ISA".</summary>
[Collection(TestBackends.Collection)]
public class PtxInstructionTests
{
    private const string One = "0f3F800000", Two = "0f40000000", NaN = "0f7FC00000";

    [SkippableTheory]
    [InlineData("shl.b32 %r0, 1, 31", int.MinValue)]
    [InlineData("shl.b32 %r0, 1, 32", 0)]
    [InlineData("shl.b32 %r0, 1, -1", 0)]
    [InlineData("shr.u32 %r0, -1, 31", 1)]
    [InlineData("shr.u32 %r0, -1, 33", 0)]
    [InlineData("shr.s32 %r0, -7, 1", -4)]
    [InlineData("shr.s32 %r0, -8, 32", -1)]
    [InlineData("shr.s32 %r0, 0x7FFFFFFF, 32", 0)]
    [InlineData("div.s32 %r0, -7, 2", -3)]
    [InlineData("div.s32 %r0, -7, -2", 3)]
    [InlineData("div.s32 %r0, 2147483646, 2147483647", 0)]
    [InlineData("div.s32 %r0, -2147483648, -1", int.MinValue)]
    [InlineData("rem.s32 %r0, -7, 2", -1)]
    [InlineData("rem.s32 %r0, 7, -2", 1)]
    [InlineData("add.s32 %r0, 2147483647, 1", int.MinValue)]
    [InlineData("sub.s32 %r0, -2147483648, 1", int.MaxValue)]
    [InlineData("mul.lo.s32 %r0, 0x10001, 0x10001", 0x20001)]
    [InlineData("mad.lo.s32 %r0, -3, 5, 1", -14)]
    [InlineData("min.s32 %r0, -1, 1", -1)]
    [InlineData("max.s32 %r0, -1, 1", 1)]
    [InlineData("abs.s32 %r0, -5", 5)]
    [InlineData("neg.s32 %r0, -2147483648", int.MinValue)]
    [InlineData("and.b32 %r0, 12, 10", 8)]
    [InlineData("or.b32 %r0, 12, 10", 14)]
    [InlineData("xor.b32 %r0, 12, 10", 6)]
    [InlineData("not.b32 %r0, 1", -2)]
    [InlineData("cvt.u32.s32 %r0, -1", -1)]
    [InlineData("cvt.rzi.s32.f32 %r0, 0fBFF33333", -1)] // -1.9
    [InlineData("cvt.rzi.s32.f32 %r0, 0f4EFFFFFF", 2147483520)]
    [InlineData("cvt.rzi.s32.f32 %r0, 0f4F000000", int.MaxValue)] // 2^31
    [InlineData("cvt.rzi.s32.f32 %r0, 0fFF800000", int.MinValue)] // Minus infinity
    [InlineData($"cvt.rzi.s32.f32 %r0, {NaN}", 0)]
    [InlineData("ld.param.u8 %r0, [arguments+8]", 0xFE)]
    [InlineData("ld.param.s8 %r0, [arguments+8]", -2)]
    [InlineData("ld.param.s16 %r0, [arguments+8]", -258)]
    public void IntegersWrapAndShiftsAndConversionsSaturate(string instruction, int expected) =>
        Assert.Equal(expected, (int)Evaluate(instruction));

    [SkippableTheory]
    [InlineData("fma.rn.f32 %r0, 0f3F800800, 0f3F800800, 0fBF801000", 0x33800000u)] // (1 + 2^-12)^2 - (1 + 2^-11) = 2^-24
    [InlineData("mul.f32 %r0, 0f3F800800, 0f3F800800; sub.f32 %r0, %r0, 0f3F801000", 0u)] // The product has lost it.
    [InlineData($"add.f32 %r0, {One}, 0f33800000", 0x3F800000u)] // A tie goes to the even neighbour: down,
    [InlineData("add.f32 %r0, 0f3F800001, 0f33800000", 0x3F800002u)] // or up.
    [InlineData("mul.f32 %r0, 0f00800000, 0f3F000000", 0x00400000u)] // A subnormal is kept.
    [InlineData($"div.rn.f32 %r0, {One}, 0f40400000", 0x3EAAAAABu)]
    [InlineData("rcp.rn.f32 %r0, 0f80000000", 0xFF800000u)]
    [InlineData($"sqrt.rn.f32 %r0, {Two}", 0x3FB504F3u)]
    [InlineData("neg.f32 %r0, 0f00000000", 0x80000000u)]
    [InlineData("abs.f32 %r0, 0f80000000", 0u)]
    [InlineData("cvt.rmi.f32.f32 %r0, 0fBF000000", 0xBF800000u)] // The floor of -1/2
    [InlineData("cvt.rn.f32.s32 %r0, 16777219", 0x4B800002u)] // 2^24 + 3 goes to 2^24 + 4.
    [InlineData("cvt.rn.f32.s32 %r0, -1", 0xBF800000u)]
    public void FloatsRoundOnceToTheNearestEven(string instruction, uint expectedBits) => Assert.Equal(expectedBits, Evaluate(instruction));

    // No instruction that the interpreter knows takes a long apart, so it serves as an offset: only the right one is in the buffer.
    [SkippableTheory]
    [InlineData("mul.wide.u32 %rd0, -1, -1", unchecked((long)0xFFFFFFFE00000001))]
    [InlineData("mul.wide.s32 %rd0, -2147483648, 3", -6442450944)]
    [InlineData("mul.lo.u64 %rd0, 0x100000001, 0x100000001", 0x200000001)]
    [InlineData("add.s64 %rd0, 0xFFFFFFFF, 1", 0x100000000)]
    [InlineData("shl.b64 %rd0, 3, 32", 0x300000000)]
    [InlineData("shl.b64 %rd0, 3, 64", 0)]
    [InlineData("cvt.u64.s32 %rd0, -1", -1)]
    [InlineData("cvt.s64.u32 %rd0, -1", 0xFFFFFFFF)]
    [InlineData("selp.b64 %rd0, 1, 0x100000000, 0", 0x100000000)]
    [InlineData("cvta.shared.u64 %rd0, 8; cvta.to.shared.u64 %rd0, %rd0", 8)]
    public void WideResultsKeepEveryBit(string instruction, long expected)
    {
        using var bench = new PtxBench { Argument = -expected };
        PtxBench.Succeeds(bench.Run($"""
            {instruction};
            ld.param.s64 %rd1, [arguments+8]; add.s64 %rd0, %rd0, %rd1; add.s64 %rd0, %rd0, %buffer; st.global.u32 [%rd0], 1;
            """));
        Assert.Equal(1u, bench.Download()[0]);
    }

    // The answers are for a less than, equal to and greater than b, and then for a NaN on either side.
    [SkippableTheory]
    [InlineData("eq", "010")]
    [InlineData("ne", "101")]
    [InlineData("lt", "100")]
    [InlineData("le", "110")]
    [InlineData("gt", "001")]
    [InlineData("ge", "011")]
    public void OnlyAnUnorderedComparisonHoldsForNaN(string relation, string answers)
    {
        string[] floats = [$"{One}, {Two}", "0f00000000, 0f80000000", $"{Two}, {One}", $"{NaN}, {One}", $"{One}, {NaN}"];
        Assert.Equal(answers + "00", Answers($"setp.{relation}.f32", floats));
        Assert.Equal(answers + "11", Answers($"setp.{relation}u.f32", floats));
        Assert.Equal(answers, Answers($"setp.{relation}.s32", ["-1, 1", "1, 1", "1, -1"]));
    }

    [SkippableFact]
    public void UnsignedComparisonsAndPredicatesFollowTheirTables()
    {
        string[] pairs = ["0, 0", "0, 1", "1, 0", "1, 1"];
        Assert.Equal("100", Answers("setp.hi.u32", ["-1, 1", "1, 1", "1, -1"]));
        Assert.Equal("0001", Answers("and.pred", pairs));
        Assert.Equal("0111", Answers("or.pred", pairs));
        Assert.Equal("0110", Answers("xor.pred", pairs));
        Assert.Equal("100", Answers("not.pred", ["0", "1", "2"]));
    }

    private static string Answers(string name, string[] sources) =>
        string.Concat(sources.Select(source => Evaluate($"{name} %p0, {source}; selp.b32 %r0, 1, 0, %p0")));

    private static uint Evaluate(string instruction)
    {
        using var bench = new PtxBench { Argument = 0xFEFE };
        PtxBench.Succeeds(bench.Run($"{instruction}; st.global.b32 [%buffer], %r0;"));
        return bench.Download()[0];
    }
}
