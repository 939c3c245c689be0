using System.Globalization;
using System.Text.Json;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Problems;

namespace Wdn.Fast.Formats;

/// <summary>What the caller says about a problem beside its name or path. These overrule a problem file's keys.</summary>
internal sealed record ProblemOverrides
{
    public HazenWilliamsLaw Law { get; init; } = HazenWilliamsLaw.Epanet;

    public string? SizesPath { get; init; }

    public string? MinPressure { get; init; }

    public string? MaxPressure { get; init; }

    public string? MaxVelocity { get; init; }

    public string? MinPressureAt { get; init; }

    public int? CodePage { get; init; }

    /// <summary>Whether a model without sizes and limits will do: it becomes a problem with no pipe to size.</summary>
    public bool AllowBareModel { get; init; }

    public IEnumerable<JsonItem> AsKeys() =>
        new (string Key, string Option, string? Text)[]
        {
            ("sizes", "--sizes", SizesPath), ("minPressure", "--min-pressure", MinPressure), ("maxPressure", "--max-pressure", MaxPressure),
            ("maxVelocity", "--max-velocity", MaxVelocity), ("minPressureAt", "--min-pressure-at", MinPressureAt),
        }.Where(given => given.Text is not null).Select(given => new JsonItem(new(given.Option), given.Key, JsonTokenType.String, given.Text!, []));
}

/// <summary>Tells a built-in name from a problem file and a model, and opens it.</summary>
internal static class ProblemLoader
{
    public static (SizingProblem Problem, ProblemOrigin Origin) Load(string nameOrPath, ProblemOverrides overrides)
    {
        var log = new InputLog { CodePage = overrides.CodePage };
        JsonItem[] given = [.. overrides.AsKeys()];
        if (BuiltIn(nameOrPath, overrides.Law, log) is { } builtIn)
        {
            string name = builtIn.Network.Title;
            return given.Length == 0
                ? (builtIn, new(name) { BuiltIn = name, BestKnownCost = PaperProblems.BestKnownCost(name, overrides.Law) })
                : throw log.Fatal(given[0].Place, $"the built-in problem '{nameOrPath}' has its own sizes and limits");
        }

        if (!Path.Exists(nameOrPath) && !Path.HasExtension(nameOrPath))
        {
            throw log.Fatal(new(nameOrPath), $"no such file or built-in problem; {Spelling.Hint(nameOrPath, [.. PaperProblems.Names, "grid-N"])}");
        }

        TextFile file = TextFile.Read(nameOrPath, log);
        Dictionary<string, JsonItem> keys;
        if (IsProblemFile(file))
        {
            keys = JsonItem.ReadObject(file, log).Members(ProblemFile.Keys, log);

            // The code page that the file names holds for the file itself too.
            if (log.CodePage is null && keys.GetValueOrDefault("codePage")?.ToCell().Number("codePage", log) is double codePage)
            {
                return Load(nameOrPath, overrides with { CodePage = int.CreateSaturating(codePage) });
            }
        }
        else if (given.Length == 0 && overrides.AllowBareModel)
        {
            return (SizingProblem.Bare(InpReader.Read(file, log), overrides.Law), ProblemOrigin.Of(file, log));
        }
        else
        {
            keys = overrides is { SizesPath: not null, MinPressure: not null }
                ? new() { ["network"] = new(new(nameOrPath), "network", JsonTokenType.String, nameOrPath, []) }
                : throw log.Fatal(new(nameOrPath), "to size an EPANET model, give --sizes FILE and --min-pressure P, or write a problem file");
        }

        foreach (JsonItem item in given)
        {
            keys[item.Key] = item;
        }

        return new ProblemFile(nameOrPath, keys, log).Build(overrides.Law);
    }

    private static bool IsProblemFile(TextFile file) =>
        file.Path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
        || (!file.Path.EndsWith(".inp", StringComparison.OrdinalIgnoreCase) && file.Text.AsSpan().TrimStart() is ['{' or '/', ..]);

    private static SizingProblem? BuiltIn(string name, HazenWilliamsLaw law, InputLog log)
    {
        string lower = name.ToLowerInvariant();
        if (!lower.StartsWith("grid-", StringComparison.Ordinal) || Path.HasExtension(name) || File.Exists(name))
        {
            return PaperProblems.Find(lower, law);
        }

        return int.TryParse(lower.AsSpan("grid-".Length), CultureInfo.InvariantCulture, out int pipes) && pipes is >= GridTown.MinPipes and <= Network.MaxLinks
            ? GridTown.Build(pipes, law)
            : throw log.Fatal(new(name), $"grid-N takes a number of pipes from {GridTown.MinPipes} to {Network.MaxLinks}, as in grid-1000");
    }
}
