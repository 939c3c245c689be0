using System.Text;
using System.Text.Json;

namespace Wdn.Fast.Cli.Pipes;

/// <summary>
/// Answers each line of option indices with a line of figures, as soon as it has come. A faulty line gets an answer too,
/// so that the caller neither waits for ever nor loses its place.
/// </summary>
internal sealed class DesignPipe(Problem problem, SimdTarget target, Terminal terminal)
{
    private const int MostPerCall = 256, MostErrors = 25, LongestNumber = 32;

    private static readonly char[] Separators = [' ', ',', ';', '\t', '\r'];

    private readonly BatchEvaluator evaluator = new(problem, Precision.Full, target);
    private readonly int decisions = problem.Decisions.Count;
    private int lineNumber, errors;

    public bool WritesJson { get; init; }

    public bool WritesHeads { get; init; }

    private int LongestLine => LongestNumber * (decisions + 1);

    private int HeadsEach => WritesHeads ? problem.Loads.Count * problem.Network.Nodes.Count : 0;

    /// <summary>What each index means.</summary>
    public static string Options(Problem problem)
    {
        Units units = problem.Network.Units;
        IEnumerable<object?[]> rows = problem.Decisions.SelectMany(
            decision => decision.Options.Index(),
            (decision, option) => (object?[])
                [decision.Name, option.Index, WorkRow.NameOf(option.Item.Action), option.Item.Label, units.Diameter.FromSi(option.Item.Diameter), Math.Round(decision.Price(option.Index), 5)]);
        return Encoding.UTF8.GetString(CsvText.Write(["decision", "option", "action", "size", $"diameter ({units.Diameter.Name})", "cost"], rows, forSpreadsheets: false));
    }

    /// <summary>Returns whether every line was sound.</summary>
    public bool Serve(Stream input)
    {
        using var reader = new LineReader(input, LongestLine);
        foreach (List<string> lines in reader.Arrivals(terminal.Cancellation))
        {
            List<byte[]?> designs = [];
            foreach (string line in lines)
            {
                lineNumber++;
                if (line.Length > LongestLine || !string.IsNullOrWhiteSpace(line))
                {
                    designs.Add(Parse(line));
                }
            }

            foreach (byte[]?[] batch in designs.Chunk(MostPerCall))
            {
                terminal.Send(Answer(batch));
            }
        }

        return errors == 0;
    }

    /// <summary>As MATLAB, R and Julia all read it.</summary>
    private static string Number(double value) => double.IsFinite(value) ? $"{value}" : double.IsNaN(value) ? "NaN" : value > 0 ? "Inf" : "-Inf";

    private byte[]? Parse(string line)
    {
        const string ByteOrderMark = "\u00EF\u00BB\u00BF";
        string[] fields = (lineNumber == 1 ? line.Replace(ByteOrderMark, "", StringComparison.Ordinal) : line).Split(Separators, StringSplitOptions.RemoveEmptyEntries);
        if (line.Length > LongestLine || fields.Length != decisions)
        {
            string found = line.Length > LongestLine ? $"is longer than {LongestLine} characters" : $"has {fields.Length}";
            return Refuse($"a design needs {decisions} indices, one for each decision, and this line {found}");
        }

        if (line.Contains(',') && line.TrimEnd().TrimEnd(',').Split(',').Any(string.IsNullOrWhiteSpace))
        {
            return Refuse("a field between commas is empty");
        }

        byte[] design = new byte[decisions];
        foreach ((int index, string field) in fields.Index())
        {
            // Many programs write every number as a float.
            int highest = problem.Sizing.HighestOptions[index];
            double option = byte.TryParse(field, out byte whole) ? whole : double.TryParse(field, out double real) ? real : -1;
            if (!(option >= 0 && option <= highest && double.IsInteger(option)))
            {
                return Refuse($"decision {InputLog.Quote(problem.Decisions[index].Name)} has the options 0 to {highest}, and not {InputLog.Quote(field)}");
            }

            design[index] = (byte)option;
        }

        return design;
    }

    private byte[]? Refuse(string cause)
    {
        if (++errors <= MostErrors)
        {
            terminal.Note($"error: {new Place("standard input", lineNumber)}: {cause}{(errors == MostErrors ? "; further faulty lines are only answered" : "")}");
        }

        return null;
    }

    private string Answer(byte[]?[] batch)
    {
        byte[][] sound = [.. batch.OfType<byte[]>()];
        double[] costs = new double[sound.Length], violations = new double[sound.Length], resiliences = new double[sound.Length];
        double[] heads = new double[sound.Length * HeadsEach];
        evaluator.EvaluateWithResilience([.. sound.SelectMany(design => design)], costs, violations, resiliences, heads);

        double unit = problem.Network.Units.Length.Size;
        double[] Figures(int index) =>
        [
            Math.Round(costs[index], 5), Solution.WithoutRounding(violations[index]), resiliences[index],
            .. heads.Skip(index * HeadsEach).Take(HeadsEach).Select(head => head / unit),
        ];

        var text = new StringBuilder();
        int next = 0;
        foreach (byte[]? design in batch)
        {
            double[] figures = design is null ? [.. Enumerable.Repeat(double.NaN, 3 + HeadsEach)] : Figures(next++);
            text.Append(WritesJson ? Json([.. figures.Select(SavedResult.Finite)]) : string.Join(' ', figures.Select(Number))).Append('\n');
        }

        return text.ToString();
    }

    private string Json(double?[] figures) =>
        JsonSerializer.Serialize(new { Cost = figures[0], Violation = figures[1], Resilience = figures[2], Heads = WritesHeads ? figures[3..] : null }, JsonSerializerOptions.Web);
}
