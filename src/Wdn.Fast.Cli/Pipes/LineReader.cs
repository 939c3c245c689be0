using System.Collections.Concurrent;
using System.Text;

namespace Wdn.Fast.Cli.Pipes;

/// <summary>
/// Reads lines from a pipe on a thread of its own. A program that writes a whole batch before it reads any answer would
/// otherwise wait for us while we wait for it.
/// </summary>
internal sealed class LineReader : IDisposable
{
    private const int ChunkBytes = 1 << 16, MostBytesAhead = 256 << 20;

    private readonly BlockingCollection<byte[]> chunks = new(MostBytesAhead / ChunkBytes);
    private readonly StringBuilder open = new();
    private readonly int longest;

    /// <param name="input">The pipe.</param>
    /// <param name="longest">A longer line is cut off after one more character.</param>
    public LineReader(Stream input, int longest)
    {
        this.longest = longest;
        new Thread(() => Fill(input)) { IsBackground = true }.Start();
    }

    /// <summary>Each time that something arrives, the lines that it completes.</summary>
    public IEnumerable<List<string>> Arrivals(CancellationToken cancellation)
    {
        foreach (byte[] chunk in chunks.GetConsumingEnumerable(cancellation))
        {
            List<string> lines = [];
            string[] pieces = Encoding.Latin1.GetString(chunk).Split('\n');
            foreach ((int index, string piece) in pieces.Index())
            {
                open.Append(piece.AsSpan(0, Math.Min(piece.Length, longest + 1 - open.Length)));
                if (index + 1 < pieces.Length)
                {
                    lines.Add(open.ToString());
                    open.Clear();
                }
            }

            yield return lines;
        }

        yield return [open.ToString()];
    }

    public void Dispose()
    {
        // After an interruption the reading thread still needs it, until the process ends.
        if (chunks.IsAddingCompleted)
        {
            chunks.Dispose();
        }
    }

    private void Fill(Stream input)
    {
        byte[] buffer = new byte[ChunkBytes];
        try
        {
            while (input.Read(buffer) is > 0 and int length)
            {
                chunks.Add(buffer[..length]);
            }
        }
        catch (IOException)
        {
            // A broken pipe has ended too.
        }

        chunks.CompleteAdding();
    }
}
