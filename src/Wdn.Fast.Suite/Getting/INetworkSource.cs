using Wdn.Fast.Formats.Catalogue;

namespace Wdn.Fast.Suite.Getting;

/// <summary>A place from which public networks can be had.</summary>
internal interface INetworkSource
{
    /// <summary>The published file, checked against its hash.</summary>
    /// <exception cref="IOException">It is not there, or is not that file.</exception>
    byte[] Fetch(PublicNetwork network, CancellationToken cancellation);
}
