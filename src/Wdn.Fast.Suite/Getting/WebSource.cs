using System.Net;
using Wdn.Fast.Formats.Catalogue;

namespace Wdn.Fast.Suite.Getting;

/// <summary>The networks' own repositories, or a mirror of them.</summary>
/// <param name="mirror">Null for the repositories.</param>
/// <param name="patience">How long a server may stay silent.</param>
internal sealed class WebSource(Uri? mirror, TimeSpan patience) : INetworkSource, IDisposable
{
    private const string Home = "https://raw.githubusercontent.com";
    private const int MostRedirects = 5;

    /// <summary>A whole file may take this many times the patience, so that a trickle ends too.</summary>
    private const int LongestWait = 10;

    private readonly HttpClient client = new(new SocketsHttpHandler { MaxAutomaticRedirections = MostRedirects, MaxResponseDrainSize = 0 })
    {
        Timeout = Timeout.InfiniteTimeSpan,
    };

    private string? unreachable;

    /// <summary>A mirror may be laid out as the host is, as one repository is, or as a data folder is.</summary>
    public IEnumerable<Uri> Addresses(PublicNetwork network)
    {
        string pinned = $"{network.Repository}/{network.Commit}/{network.Path}";
        return mirror is null
            ? [new($"{Home}/{pinned}")]
            : ((string[])[pinned, network.Path, network.FileName]).Distinct().Select(path => new Uri($"{mirror.GetLeftPart(UriPartial.Path).TrimEnd('/')}/{path}"));
    }

    public byte[] Fetch(PublicNetwork network, CancellationToken cancellation)
    {
        // A server that could not be reached is not waited for again for every file.
        if (unreachable is not null)
        {
            throw new IOException(unreachable);
        }

        foreach (Uri address in Addresses(network))
        {
            if (Download(address, network, cancellation).GetAwaiter().GetResult() is { } content)
            {
                return network.Is(content) ? content : throw new IOException($"{Shown(address)} is not the published file: its length or SHA-256 differs");
            }
        }

        throw new IOException($"not found at {string.Join(" or ", Addresses(network).Select(Shown))}");
    }

    public void Dispose() => client.Dispose();

    /// <summary>Without any password that the user put in it.</summary>
    private static string Shown(Uri address) => address.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);

    /// <summary>Null if the server has no such file. One byte past the known length is enough to tell that it is another.</summary>
    private async Task<byte[]?> Download(Uri address, PublicNetwork network, CancellationToken cancellation)
    {
        using var whole = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(whole.Token);
        whole.CancelAfter(LongestWait * patience);
        silence.CancelAfter(patience);
        bool hasAnswered = false;
        try
        {
            using HttpResponseMessage response = await client.GetAsync(address, HttpCompletionOption.ResponseHeadersRead, silence.Token).ConfigureAwait(false);
            hasAnswered = true;
            if (response.StatusCode == HttpStatusCode.NotFound)
            {
                return null;
            }

            using Stream body = await response.EnsureSuccessStatusCode().Content.ReadAsStreamAsync(silence.Token).ConfigureAwait(false);
            byte[] content = new byte[network.Bytes + 1];
            int length = 0;
            for (int read = -1; read != 0 && length < content.Length; length += read)
            {
                silence.CancelAfter(patience);
                read = await body.ReadAsync(content.AsMemory(length), silence.Token).ConfigureAwait(false);
            }

            return content[..length];
        }
        catch (Exception error) when (error is HttpRequestException or IOException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            string cause = error is OperationCanceledException ? "the server took too long" : error.Message.TrimEnd('.');
            unreachable = hasAnswered ? null : $"{address.Host} cannot be reached: {cause}";
            throw new IOException(unreachable ?? $"{Shown(address)}: {cause}", error);
        }
    }
}
