using System.Numerics;

namespace Wdn.Fast.Cli.Options;

/// <summary>Makes options whose errors say what was expected.</summary>
internal static class Opt
{
    public static Option<bool> Json() => Flag("--json", "Print the result as JSON");

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Option<string?> Text(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    /// <summary>Also takes whole numbers written as 1e6.</summary>
    public static Option<T?> Number<T>(string name, string description, double least, double most = 1e18)
        where T : struct, INumber<T> => new(name)
        {
            HelpName = "N",
            Description = description,
            CustomParser = result =>
            {
                string text = result.Tokens[^1].Value;
                bool whole = typeof(T) != typeof(double);
                if (double.TryParse(text, System.Globalization.NumberStyles.Float, null, out double value) && value >= least && value <= most && (!whole || double.IsInteger(value)))
                {
                    return T.TryParse(text, null, out T exact) ? exact : T.CreateSaturating(value);
                }

                result.AddError($"{name} takes a {(whole ? "whole " : "")}number {(most < 1e18 ? $"from {least} to {most:0.###}" : $"of at least {least}")}, not {InputLog.Quote(text)}");
                return null;
            },
        };

    public static Option<string?> Choice(string name, string description, IReadOnlyCollection<string> choices) => new(name)
    {
        HelpName = string.Join('|', choices),
        Description = description,
        CustomParser = result =>
        {
            string? choice = choices.FirstOrDefault(known => known.Equals(result.Tokens[^1].Value, StringComparison.OrdinalIgnoreCase));
            if (choice is null)
            {
                result.AddError($"{name} takes one of {string.Join(", ", choices)}, not {InputLog.Quote(result.Tokens[^1].Value)}");
            }

            return choice;
        },
    };

    public static Option<string?> Target(string description = "The SIMD width (default: auto, the widest)") =>
        Choice("--target", description, [.. Enum.GetValues<SimdTarget>().Select(SimdTargets.Name)]);

    public static SimdTarget GetTarget(this ParseResult parsed, Option<string?> option) => Enum.Parse<SimdTarget>(parsed.GetValue(option) ?? "auto", ignoreCase: true).Resolve();

    /// <summary>The target that was named, or else every one.</summary>
    public static IReadOnlyList<SimdTarget> GetTargets(this ParseResult parsed, Option<string?> option) => parsed.GetValue(option) is null ? SimdTargets.Supported : [parsed.GetTarget(option)];

    public static Option<int?> Threads(string description = "Threads to use (default: all cores)") => Number<int>("--threads", description, 1, SolveOptions.MostThreads);

    public static Option<long?> Seed(string description) => Number<long>("--seed", description, -9e17);

    public static void AddOptions(this Command command, params Option[] options) => Array.ForEach(options, command.Options.Add);
}
