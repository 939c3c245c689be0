using Wdn.Fast.Simd;

namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public unsafe class BoundsTests
{
#if DEBUG
    [Fact]
    public void A_debug_build_notices_a_step_outside_the_memory()
    {
        var memory = new Aligned<float>(4);
        Assert.Contains("left its memory", Assert.ThrowsAny<Exception>(() => memory[4]).Message);
        Assert.Contains("outside its table", Assert.ThrowsAny<Exception>(() => { new FloatRows(memory, 1).Row(1); }).Message);
    }
#endif

    [Fact]
    public void Memory_starts_on_a_cache_line_and_is_zero()
    {
        var memory = new Aligned<float>(37);
        Assert.Equal(0, (long)memory.Start % 64);
        Assert.Equal(new float[37], memory.Span.ToArray());
    }
}
