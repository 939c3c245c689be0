using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Wdn.Fast.Tests;

/// <summary>A web server on this machine alone, which answers each request by writing whatever a test wants.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public LoopbackServer(Action<string, Stream> answer)
    {
        listener.Start();
        Address = new($"http://127.0.0.1:{((IPEndPoint)listener.LocalEndpoint).Port}/mirror/");
        new Thread(() => Serve(answer)) { IsBackground = true }.Start();
    }

    public Uri Address { get; }

    public static void Send(Stream stream, string status, string headers = "", ReadOnlySpan<byte> body = default)
    {
        stream.Write(Encoding.ASCII.GetBytes($"HTTP/1.1 {status}\r\nConnection: close\r\n{headers}\r\n"));
        stream.Write(body);
    }

    public void Dispose() => listener.Dispose();

    private void Serve(Action<string, Stream> answer)
    {
        while (Accept() is { } client)
        {
            using (client)
            {
                try
                {
                    using var reader = new StreamReader(client.GetStream());
                    string path = reader.ReadLine()?.Split(' ')[1] ?? "";
                    while (reader.ReadLine() is { Length: > 0 })
                    {
                    }

                    answer(path, client.GetStream());
                }
                catch (IOException)
                {
                    // The client has hung up, as it should on an endless answer.
                }
            }
        }
    }

    private TcpClient? Accept()
    {
        try
        {
            return listener.AcceptTcpClient();
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException or InvalidOperationException)
        {
            return null;
        }
    }
}
