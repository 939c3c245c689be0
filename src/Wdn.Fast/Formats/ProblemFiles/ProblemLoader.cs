using System.Globalization;
using Wdn.Fast.Formats.Catalogue;
using Wdn.Fast.Formats.Inp;

namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Tells a built-in or public name from a problem file and a model, and opens it.</summary>
internal static class ProblemLoader
{
    public static (SizingProblem Problem, ProblemOrigin Origin) Load(string nameOrPath, ProblemOverrides overrides)
    {
        var log = new InputLog { CodePage = overrides.CodePage };
        if (!Path.Exists(nameOrPath) && Perturbation.Split(nameOrPath) is var (family, seed))
        {
            return LoadPerturbed(family, seed, overrides, log);
        }

        if (BuiltIn(nameOrPath, overrides.Law, log) is { } builtIn)
        {
            return Finish(nameOrPath, builtIn, overrides, log);
        }

        if (!File.Exists(nameOrPath) && PublicNetwork.Find(nameOrPath) is { } network)
        {
            return LoadPublic(network, overrides, log);
        }

        if (!Path.Exists(nameOrPath) && !Path.HasExtension(nameOrPath))
        {
            string[] builtIns = [.. PaperProblems.Names, "grid-N"];
            string hint = Spelling.Nearest(nameOrPath, builtIns.Concat(PublicNetwork.All.Select(each => each.Name.ToLowerInvariant()))) is { } meant
                ? $"did you mean '{meant}'?"
                : $"expected one of {string.Join(", ", builtIns)}, or a public network that 'wdn info' lists";
            throw log.Fatal(new(nameOrPath), $"no such file or built-in problem; {hint}");
        }

        TextFile file = TextFile.Read(nameOrPath, log);
        bool isProblemFile = IsProblemFile(file);
        Dictionary<string, JsonItem> items = isProblemFile ? JsonItem.ReadObject(file, log).Members(ProblemFile.Keys, log) : [];

        // The code page that the file names holds for the file itself too.
        if (log.CodePage is null && items.GetValueOrDefault("codePage")?.ToCell().Number("codePage", log) is double codePage)
        {
            return Load(nameOrPath, overrides with { CodePage = int.CreateSaturating(codePage) });
        }

        KeySet keys = overrides.Over(items, new(nameOrPath, isProblemFile ? 1 : 0), log);
        bool needsSizes = !overrides.AllowBareModel || keys.Has("existing");
        if (!isProblemFile && ((needsSizes && !keys.Has("sizes")) || (!overrides.AllowBareModel && !keys.Has("minPressure") && !keys.Has("minShare"))))
        {
            throw log.Fatal(keys.Place, "to size an EPANET model, give --sizes FILE and --min-pressure P, or write a problem file");
        }

        if (!isProblemFile && keys["network"] is { } second)
        {
            throw log.Fatal(second.Place, $"this goes with a problem file, and {nameOrPath} is a model itself");
        }

        InpModel model = InpReader.Read(isProblemFile ? OpenNetwork(keys, log) : file, log);
        (SizingProblem problem, ProblemOrigin origin) = new ProblemFile(keys, model, log).Build(overrides.Law, isForSizing: !overrides.AllowBareModel);

        // The file's best known cost says nothing of a problem that options have changed.
        bool isAsWritten = overrides.Keys.All(key => key.Key == "network") || overrides.Keys.Any(key => key.Key == "bestKnown");
        return (problem, isAsWritten ? origin : origin with { BestKnownCost = null });
    }

    /// <summary>A built-in problem takes a limit on resilience, since it has none of its own, and no other key.</summary>
    private static (SizingProblem, ProblemOrigin) Finish(string given, SizingProblem builtIn, ProblemOverrides overrides, InputLog log)
    {
        if (overrides.Keys.FirstOrDefault(key => key.Key != LimitsReader.ResilienceKey) is { } other)
        {
            throw log.Fatal(other.Place, $"the built-in problem '{given}' has its own sizes and limits");
        }

        string name = builtIn.Network.Title;
        double? least = overrides.Keys is [var key, ..] ? LimitsReader.MinResilience(key.ToCell(), log) : null;
        log.ThrowIfErrors();
        return least >= 0
            ? (builtIn with { Loads = [builtIn.Loads[0] with { MinResilience = least }] }, new(name) { BuiltIn = name })
            : (builtIn, new(name) { BuiltIn = name, BestKnownCost = PaperCosts.BestKnown(name, overrides.Law) });
    }

    private static (SizingProblem, ProblemOrigin) LoadPublic(PublicNetwork network, ProblemOverrides overrides, InputLog log)
    {
        Dictionary<string, JsonItem> items = JsonItem.ReadObject(network.ProblemFile(), log).Members(ProblemFile.Keys, log);
        KeySet keys = overrides.Over(items, new(network.Name), log);

        // A published cost says nothing of a problem that has been changed.
        bool isAsPublished = overrides.Keys.Count == 0;
        DataFolder data = overrides.Data ?? DataFolder.Of(Environment.GetEnvironmentVariable);
        InpModel model = InpReader.Read(keys.Has("network") ? OpenNetwork(keys, log) : data.Read(network, log), log);
        (SizingProblem problem, ProblemOrigin origin) = new ProblemFile(keys, model, log).Build(overrides.Law, isForSizing: true);
        return (problem, origin with
        {
            Name = network.IsDesignProblem ? origin.Name : network.Name,
            Public = isAsPublished ? network.Name : null,
            BestKnownCost = isAsPublished && overrides.Law == HazenWilliamsLaw.Epanet ? origin.BestKnownCost : null,
        });
    }

    private static (SizingProblem, ProblemOrigin) LoadPerturbed(string family, int seed, ProblemOverrides overrides, InputLog log)
    {
        var place = new Place($"{family}{Perturbation.Mark}{seed}");
        if (Perturbation.Split(family) is not null || Path.Exists(family) || Path.HasExtension(family) || overrides.Keys.Count > 0)
        {
            throw log.Fatal(place, "only a built-in or public problem can be perturbed, once, and with its own sizes and limits");
        }

        (SizingProblem problem, ProblemOrigin origin) = Load(family, overrides);
        string name = $"{origin.Name}{Perturbation.Mark}{seed}";
        return Perturbation.Suits(problem)
            ? (Perturbation.Of(problem, seed, name), new(name) { BuiltIn = origin.BuiltIn, Currency = origin.Currency, InputFiles = origin.InputFiles })
            : throw log.Fatal(place, "only a problem with one load, and nothing but open pipes, junctions and reservoirs, can be perturbed");
    }

    private static TextFile OpenNetwork(KeySet keys, InputLog log)
    {
        if (keys.Cell("format") is { } format && format.Number("format", log) is double version and not ProblemFile.Format)
        {
            throw log.Fatal(format.Place, $"format {NumberText.Write(version)} is not known; this release reads format {ProblemFile.Format}");
        }

        log.ThrowIfErrors();
        JsonItem network = keys["network"] ?? throw log.Fatal(keys.Place, "the key 'network' is missing");
        return TextFile.Read(KeySet.PathOf(network, "network", log), log);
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

        bool isNumber = int.TryParse(lower.AsSpan("grid-".Length), CultureInfo.InvariantCulture, out int pipes);
        return isNumber && pipes is >= GridTown.MinPipes and <= Network.MaxLinks
            ? GridTown.Build(pipes, law)
            : throw log.Fatal(new(name), $"grid-N takes a number of pipes from {GridTown.MinPipes} to {Network.MaxLinks}, as in grid-1000");
    }
}
