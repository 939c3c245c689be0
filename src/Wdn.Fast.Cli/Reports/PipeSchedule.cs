namespace Wdn.Fast.Cli.Reports;

/// <summary>A line for each pipe that is laid or worked on: what is there, what it becomes, and the price.</summary>
internal static class PipeSchedule
{
    private const int MostRows = 2000;

    public static TextTable Of(Solution solution, bool isPriced, string? currency)
    {
        SizingProblem problem = solution.Problem;
        Network network = problem.Network;
        Units units = network.Units;
        int[] pipes = [.. problem.DecidedLinks.Where(link => solution.Work[link].IsWork)];
        bool changesRoughness = pipes.Any(link => solution.Work[link].Option.Roughness is not null);
        string Describe(Bore bore) =>
            SizeRow.Name(units.Diameter.FromSi(bore.Diameter)) + (changesRoughness ? $" ({network.RoughnessUnit.FromSi(bore.Roughness):0.####})" : "");

        string[] Cells(int link)
        {
            var work = WorkRow.Of(solution, link);
            Link pipe = network.Links[link];
            return
            [
                work.Pipe, $"{network.Nodes[pipe.From].Id} to {network.Nodes[pipe.To].Id}", work.Beside is null ? work.Action : $"lay beside {work.Beside}",
                Describe(network.Links[problem.BesideOf(link) ?? link].Bore), Describe(solution.Work[link].Bore), work.Size, Show.Fixed(work.Length, 1),
                isPriced ? Show.Fixed(solution.Work[link].Option.CostPerMetre * units.Length.Size, 2) : "", isPriced ? Show.Fixed(work.Cost, 2) : "",
            ];
        }

        string bore = units.Diameter.Name;
        string money = currency is null ? "" : $" ({currency})";
        string[] total = ["total", "", "", "", "", "", Show.Fixed(pipes.Sum(link => units.Length.FromSi(network.Links[link].Length)), 1), "", isPriced ? Show.Fixed(solution.CapitalCost, 2) : ""];
        string?[] notes =
        [
            pipes.Length > MostRows ? $"The first {MostRows:N0} of {pipes.Length:N0}; pipes.csv has them all." : null,
            isPriced && pipes.Any(link => solution.Work[link].Option.JobCost > 0) ? "A pipe's cost has the fixed price of its job, beside its rate." : null,
            $"Old is the bore in the model{(changesRoughness ? ", with the roughness in brackets" : "")}.",
        ];
        return new TextTable(
            "Pipe schedule",
            ["<Pipe", "<Between", "<Work", $"Old ({bore})", $"New ({bore})", "<Size", $"Length ({units.Length.Name})", $"Rate per {units.Length.Name}", $"Cost{money}"],
            [.. pipes.Take(MostRows).Select(Cells), total],
            [.. notes.OfType<string>()]).WithoutEmptyColumns();
    }
}
