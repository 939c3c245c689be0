namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Reads the times of a problem file. All are hours from the start of the model, as EPANET reports them.</summary>
/// <param name="network">The model.</param>
/// <param name="log">Takes the faults.</param>
internal sealed class TimesReader(Network network, InputLog log)
{
    private const double MostHours = 1e6;
    private const int MostTimes = Period.MostHours + 1;

    /// <summary>The problem's period in seconds, or zero.</summary>
    public long PeriodSeconds { get; set; }

    /// <summary>The seconds after which the model and the problem have nothing new to show.</summary>
    private double Horizon => new[] { Operation.Day, PeriodSeconds, network.Operation.Duration, network.Schedule.Cycle }.Max();

    /// <summary>One time, as 7.5 or "7:30"; null after an error.</summary>
    public TimeSpan? Read(Cell cell, string others = "")
    {
        double hours = NumberText.Hours(cell.Text);
        if (!(hours <= MostHours))
        {
            log.Error(cell.Place, $"time {InputLog.Quote(cell.Text)} is not a time from the model's start, such as 7.5 or \"7:30\"{others}");
            return null;
        }

        return TimeSpan.FromSeconds(Math.Round(hours * Operation.Hour));
    }

    /// <summary>A question, if a time lies past the model's end and reads like a clock without its colon; null otherwise.</summary>
    public string? Doubt(Cell cell) =>
        int.TryParse(cell.Text, out int number) && number is >= 100 and <= 2400 && number % 100 < 60 && number * Operation.Hour > Horizon
            ? $"time {InputLog.Quote(cell.Text)} is hour {number} from the model's start; was \"{number / 100}:{number % 100:00}\" meant?"
            : null;

    /// <summary>A list of times, in which <c>peak</c> is that of the most demand, and <c>all</c> is every whole hour.</summary>
    public TimeSpan[] ReadList(KeySet keys, string key)
    {
        Cell[] terms = [.. keys.OneOrMany(key).Select(item => item.ToCell()).SelectMany(cell => cell.Text.Split(',').Select(text => cell with { Text = text.Trim() }))];
        if (keys[key] is not { } list)
        {
            return [];
        }

        if (terms.Length is 0 or > MostTimes)
        {
            log.Error(list.Place, $"{key} takes from 1 to {MostTimes} times");
            return [];
        }

        if (network.Operation.Clock != 0)
        {
            var clock = TimeSpan.FromSeconds(network.Operation.Clock);
            log.Note(list.Place, $"times count from the model's start, which is {clock:h\\:mm} on its clock");
        }

        return [.. terms.DistinctBy(term => term.Text.ToUpperInvariant()).SelectMany(ReadTerm)];
    }

    private IEnumerable<TimeSpan> ReadTerm(Cell term)
    {
        if (term.Text.Equals("all", StringComparison.OrdinalIgnoreCase))
        {
            int lastHour = (int)Math.Max(23, PeriodSeconds / Operation.Hour);
            return Enumerable.Range(0, lastHour + 1).Select(hour => TimeSpan.FromHours(hour));
        }

        if (term.Text.Equals(Fires.Peak, StringComparison.OrdinalIgnoreCase))
        {
            return [TimeSpan.FromSeconds(network.Schedule.Peak())];
        }

        if (Doubt(term) is { } question)
        {
            log.Error(term.Place, $"{question} For that hour, write \"{term.Text}:00\"");
            return [];
        }

        return Read(term, ", nor 'peak' or 'all'") is { } time ? [time] : [];
    }
}
