using System.Runtime.InteropServices;

namespace Wdn.Fast.Proofs.Branching;

/// <summary>The kinds of step in a certificate. docs/bounds.md has the format, which the checker reads with code of its own.</summary>
internal enum ProofStep : byte
{
    End,
    Tighten,
    Multipliers,
    DropOption,
    RaiseLow,
    LowerHigh,
    Enumerate,
    SplitRange,
    SplitOptions,
    SplitDirection,
    Prices,
}

/// <summary>Takes down the steps of a proof as they are made. One serves one thread.</summary>
/// <param name="isKept">Whether a certificate is wanted. Otherwise it takes down nothing.</param>
internal sealed class ProofLog(bool isKept)
{
    private readonly List<byte> bytes = [];

    public ProofLog Write(ProofStep step) => Write((int)step);

    /// <summary>A whole number that is not negative, seven bits to a byte and the lowest first.</summary>
    public ProofLog Write(int number)
    {
        for (; isKept && number >= 0x80; number >>= 7)
        {
            bytes.Add((byte)(number | 0x80));
        }

        return Write([(byte)number]);
    }

    /// <summary>As they lie in memory, which is little-endian on every system that .NET is built for.</summary>
    public ProofLog Write<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        if (isKept)
        {
            bytes.AddRange(MemoryMarshal.AsBytes(values));
        }

        return this;
    }

    /// <summary>Returns the steps since it was last asked.</summary>
    public byte[] Take()
    {
        byte[] taken = [.. bytes];
        bytes.Clear();
        return taken;
    }
}
