using System.Text;

namespace Wdn.Fast.Cli.Output;

/// <summary>A file to be written. Its content is made on demand, so that a set of large ones is never in memory at once.</summary>
internal sealed record OutputFile(string Name, Func<byte[]> Content)
{
    public OutputFile(string name, string text)
        : this(name, () => Encoding.UTF8.GetBytes(text))
    {
    }
}
