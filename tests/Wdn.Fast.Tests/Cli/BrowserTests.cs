using System.Text.Json;
using PuppeteerSharp;
using PuppeteerSharp.Media;

namespace Wdn.Fast.Tests;

/// <summary>Opens the reports in headless Chromium.</summary>
public sealed class BrowserTests : IAsyncLifetime, IDisposable
{
    private const int Desktop = 1100, Phone = 360;

    private readonly Scratch scratch = new();
    private readonly List<string> errors = [];
    private IBrowser? browser;

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync() => await (browser?.DisposeAsync() ?? ValueTask.CompletedTask);

    public void Dispose() => scratch.Dispose();

    [ChromiumFact]
    public async Task The_map_zooms_and_pans_and_shows_more_labels_up_close()
    {
        Tool.Succeed("solve", "grid-300", "--max-evaluations", "200", "--out", scratch.Folder);
        IPage page = await Open("report.html", Desktop);
        Task<double[]> View() => page.EvaluateExpressionAsync<double[]>("document.querySelector('.map').getAttribute('viewBox').split(' ').map(Number)");
        Task<int> Labels() => page.EvaluateExpressionAsync<int>("document.querySelectorAll('.map g:not(.far) text').length");
        int atFirst = await Labels();

        await page.ClickAsync("button[name=in]");
        await page.ClickAsync("button[name=in]");
        double[] near = await View();
        Assert.Equal(250, near[2]);
        Assert.True(await Labels() > atFirst);

        await page.HoverAsync(".map");
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(400, 300);
        await page.Mouse.UpAsync();
        Assert.True((await View())[0] > near[0]);

        await page.ClickAsync("button[name=whole]");
        Assert.Equal(1000, (await View())[2]);
        Assert.Empty(errors);
    }

    [ChromiumFact]
    public async Task On_a_phone_the_front_can_be_read_and_its_slider_and_chart_pick_a_point()
    {
        JsonElement[] points = Tool.Succeed("front", "two-loop", "--max-evaluations", "20000", "--out", scratch.Folder).Items("points");
        IPage page = await Open("front.html", Phone);
        Task<string> Cost() => page.EvaluateExpressionAsync<string>("document.querySelectorAll('.figures b')[1].textContent");
        Task<string> Pipes() => page.EvaluateExpressionAsync<string>("[...document.querySelectorAll('.map [data-slot]')].map(pipe => pipe.textContent).join()");
        string cheapest = await Pipes();

        await page.FocusAsync(".picker");
        await page.Keyboard.PressAsync("End");
        Assert.Equal($"{points[^1].Number("cost"):N0}", await Cost());
        Assert.NotEqual(cheapest, await Pipes());

        BoundingBox chart = (await (await page.QuerySelectorAsync(".front .narrow")).BoundingBoxAsync())!;
        await page.Mouse.ClickAsync(chart.X + 5, chart.Y + chart.Height - 5);
        Assert.Equal($"{points[0].Number("cost"):N0}", await Cost());
        Assert.InRange(await SmallestChartLetters(page), 9, 20);
        Assert.Empty(errors);
    }

    [ChromiumFact]
    public async Task On_a_phone_every_number_of_the_verdict_is_in_sight()
    {
        SolveValley();
        IPage page = await Open("report.html", Phone);
        double[] edges = await page.EvaluateExpressionAsync<double[]>("[...document.querySelectorAll('.stacks td, .figures b')].map(cell => cell.getBoundingClientRect().right)");

        Assert.InRange(edges.Length, 20, 100);
        Assert.InRange(edges.Max(), Phone / 2, Phone);
        Assert.Equal(Phone, await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));
        Assert.InRange(await SmallestChartLetters(page), 9, 20);
    }

    [ChromiumFact("pdftotext")]
    public async Task In_print_no_page_ends_with_a_heading_and_a_long_table_repeats_its_head()
    {
        SolveValley();
        IPage page = await Open("report.html", Desktop);
        string[] headings = await page.EvaluateExpressionAsync<string[]>("[...document.querySelectorAll('h2, h3')].map(heading => heading.textContent)");

        // Sheets of several heights put the breaks in different places.
        foreach (int height in (int[])[130, 170, 210, 297])
        {
            Assert.All(await Print(page, height), sheet => Assert.DoesNotContain(sheet.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)[^1], headings));
        }

        Tool.Succeed("solve", "grid-300", "--max-evaluations", "200", "--out", scratch.Folder);
        string[] sheets = await Print(await Open("report.html", Desktop), 297);
        string[] ofSchedule = [.. sheets.Where(sheet => sheet.Contains(" to J"))];
        Assert.InRange(ofSchedule.Length, 3, 30);
        Assert.All(ofSchedule, sheet => Assert.Contains("Between", sheet));
    }

    /// <summary>In pixels on the screen.</summary>
    private static Task<double> SmallestChartLetters(IPage page) => page.EvaluateExpressionAsync<double>("""
        Math.min(...[...document.querySelectorAll('.chart text')]
          .filter(text => text.getBoundingClientRect().width > 0)
          .map(text => parseFloat(getComputedStyle(text).fontSize) * text.ownerSVGElement.getScreenCTM().a))
        """);

    private void SolveValley() => Tool.Succeed(
        "solve", Repo.Example("valley.inp"), "--sizes", Repo.Example("prices.csv"), "--min-pressure", "25", "--min-pressure-at", "demand", "--period", "24",
        "--fire-flow", "16", "--fire-pressure", "14", "--life", "30", "--energy-price", "0.15", "--max-evaluations", "500", "--out", scratch.Folder);

    /// <summary>The text of each sheet.</summary>
    private async Task<string[]> Print(IPage page, int millimetres)
    {
        var margins = new MarginOptions { Top = "1cm", Bottom = "1cm", Left = "1cm", Right = "1cm" };
        await page.PdfAsync(scratch["print.pdf"], new() { Width = "210mm", Height = $"{millimetres}mm", MarginOptions = margins });
        return Repo.Output("pdftotext", "-layout", scratch["print.pdf"], "-").Split('\f', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
    }

    private async Task<IPage> Open(string file, int width)
    {
        // Chromium refuses to start its sandbox as root.
        string[] sandbox = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        browser ??= await Puppeteer.LaunchAsync(new() { ExecutablePath = Repo.Chromium, Args = ["--disable-gpu", "--disable-component-update", .. sandbox], Timeout = 120_000 });
        IPage page = await browser.NewPageAsync();
        page.PageError += (_, error) => errors.Add(error.Message);
        await page.SetViewportAsync(new() { Width = width, Height = 900 });
        await page.GoToAsync(new Uri(scratch[file]).AbsoluteUri);
        return page;
    }
}
