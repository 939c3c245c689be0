using System.Security.Cryptography;
using System.Text.Json;
using Wdn.Fast.Formats.Catalogue;
using Wdn.Fast.Results.Records;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Getting;
using static Wdn.Fast.Tests.LoopbackServer;

namespace Wdn.Fast.Tests;

/// <summary>Every download here is from a server that the test starts on loopback.</summary>
public class GetTests
{
    private static readonly byte[] Content = File.ReadAllBytes(Repo.Input("clean.inp"));

    private static readonly PublicNetwork Invented =
        new("clean", "metric-model", "MIT", "", "owner/name", "abc", "models/clean.inp", Content.Length, Convert.ToHexStringLower(SHA256.HashData(Content)));

    private static byte[] Fetch(Action<string, Stream> answer, double patience = 60)
    {
        using var server = new LoopbackServer(answer);
        using var source = new WebSource(server.Address, TimeSpan.FromSeconds(patience));
        return source.Fetch(Invented, CancellationToken.None);
    }

    private static string Failure(Action<string, Stream> answer, double patience = 60) => Assert.Throws<IOException>(() => Fetch(answer, patience)).Message;

    private static Tool Run(Scratch data, params string[] args) => Tool.RunWith(DataFolder.Variable, data.Folder, args);

    [Theory]
    [InlineData("/mirror/owner/name/abc/models/clean.inp"), InlineData("/mirror/models/clean.inp"), InlineData("/mirror/clean.inp")]
    public void A_mirror_may_have_any_of_three_layouts_and_may_redirect(string place) => Assert.Equal(Content, Fetch((path, stream) =>
        Send(stream, path == place ? "302 Found" : path == "/moved" ? "200 OK" : "404 Not Found", "Location: /moved\r\n", path == "/moved" ? Content : [])));

    [Fact]
    public void A_faulty_server_is_refused_with_the_cause()
    {
        Assert.Contains("not found at", Failure((_, stream) => Send(stream, "404 Not Found")));
        Assert.Contains("503", Failure((_, stream) => Send(stream, "503 Busy")));
        Assert.Contains("302", Failure((_, stream) => Send(stream, "302 Found", "Location: /again\r\n")));
        Assert.Contains("SHA-256 differs", Failure((_, stream) => Send(stream, "200 OK", "", [.. Enumerable.Reverse(Content)])));
        Assert.Contains("ended prematurely", Failure((_, stream) => Send(stream, "200 OK", $"Content-Length: {Content.Length}\r\n", Content.AsSpan(0, 50))));
        Assert.Contains("took too long", Failure((_, stream) => stream.ReadByte(), patience: 0.2));
        Assert.Contains("length or SHA-256 differs", Failure((_, stream) =>
        {
            for (Send(stream, "200 OK"); ;)
            {
                stream.Write(Content);
            }
        }));
    }

    [Fact]
    public void A_failed_download_writes_nothing_and_says_what_to_do_offline()
    {
        using var data = new Scratch();
        using var server = new LoopbackServer((_, stream) => stream.Close());
        Tool call = Run(data, "get", "pescara", "modena", "--from", $"{server.Address}");
        Assert.Equal(1, call.Status);
        Assert.Contains("'pescara', 'modena': 127.0.0.1 cannot be reached", call.Error);
        Assert.Contains("wdn get --from FOLDER", call.Error);
        Assert.Empty(Directory.GetFileSystemEntries(data.Folder));
    }

    [Fact]
    public void A_name_that_has_not_been_got_or_is_misspelt_says_what_to_do()
    {
        using var data = new Scratch();
        Assert.Contains("get it with 'wdn get pescara'", Run(data, "solve", "Pescara").Error);
        Assert.Contains("did you mean 'pescara'?", Run(data, "solve", "pescra").Error);
        Assert.Contains("did you mean 'modena'?", Run(data, "get", "modna", "--from", data.Folder).Error);
        Assert.Contains("no such folder", Run(data, "get", "modena", "--from", data["gone"]).Error);
        Assert.Contains("no file in", Run(data, "get", "modena", "--from", data.Folder).Error);
        Assert.Equal(0, Run(data, "get", "hanoi", "--from", data.Folder).Status);
    }

    [Fact]
    public void Every_address_is_pinned_and_no_two_networks_share_a_name()
    {
        Assert.All(PublicNetwork.All, network => Assert.Matches("^[0-9a-f]{40} [0-9a-f]{64}$", $"{network.Commit} {network.Sha256}"));
        Assert.Distinct(PublicNetwork.All.Select(network => network.FileName.ToLowerInvariant()));
        Assert.Distinct(PublicNetwork.All.Select(network => network.Name.ToLowerInvariant()));
    }

    [SharedTheory]
    [InlineData("pescara")]
    public void A_download_is_usable_and_an_edited_file_is_refused_and_then_kept(string name)
    {
        using var data = new Scratch();
        using var server = new LoopbackServer((_, stream) => Send(stream, "200 OK", "", File.ReadAllBytes(Repo.SharedProblem(name, "PES.inp"))));
        data.Write("PES.inp", "mine");
        Assert.Contains("this is not the published file", Run(data, "evaluate", name).Error);
        Assert.Equal(0, Run(data, "get", name, "--from", $"{server.Address}").Status);
        Assert.Equal("mine", File.ReadAllText(data["PES.inp.old-1"]));
        Assert.True(Run(data, "solve", name, "--max-evaluations", "5000", "--json").Json.Flag("feasible"));
    }

    [SharedTheory]
    [InlineData(10)]
    public void Every_network_is_found_in_a_folder_and_is_the_published_problem(int designProblems)
    {
        using var data = new Scratch();
        Tool call = Run(data, "get", "--from", Repo.Shared, "--json");
        Assert.True(call.Status == 0, call.Error);
        Assert.All(call.Json.Items("networks"), network => Assert.True(network.Flag("got")));
        Assert.Equal(designProblems, PublicNetwork.All.Count(network => network.IsDesignProblem));
        foreach (PublicNetwork network in PublicNetwork.All)
        {
            Problem problem = Problem.Open(network.Name, new() { Data = new(data.Folder) });
            Solution good = problem.Evaluate(Workload.For(network.Name, problem).GoodDesign);
            Assert.True(network.IsDesignProblem ? good.Feasible && !(good.Cost > problem.BestKnownCost + 0.005) : good.Converged, network.Name);
            if (File.Exists(Repo.SharedProblem(network.Name)))
            {
                Assert.Equal(Fingerprint.Of(Problem.Load(Repo.SharedProblem(network.Name))), Fingerprint.Of(problem));
            }
        }
    }

    [Fact]
    public void A_faulty_library_in_the_environment_is_named_as_such_and_only_measuring_looks_there()
    {
        Assert.Contains("WDN_EPANET: missing.so: no such file", Tool.RunWith("WDN_EPANET", "missing.so", "validate", "two-loop").Error);
        Assert.Equal(0, Tool.RunWith("WDN_EPANET", "missing.so", "solve", "two-loop", "--max-evaluations", "100").Status);
    }

    [EpanetFact]
    public void Epanet_is_found_through_the_environment()
    {
        JsonElement result = Tool.RunWith("WDN_EPANET", Repo.Epanet!, "validate", "two-loop", "--json").Json;
        Assert.Contains(result.Items("checks"), check => check.Text("against") == "epanet");
    }
}
