using System.CommandLine.Parsing;

namespace Wdn.Fast.Cli.Options;

/// <summary>Says what is wrong with a command line, and what may have been meant.</summary>
internal static class Usage
{
    /// <summary>Turns <c>help solve</c> into <c>solve --help</c>.</summary>
    public static string[] WithHelpOption(string[] args) => args is ["help", .. var topic] ? [.. topic, "--help"] : args;

    /// <exception cref="InputException">The command line is faulty.</exception>
    public static void Check(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        string? unknown = UnknownWord(parsed);
        if (unknown is null && parsed.Errors.Count == 0)
        {
            return;
        }

        IEnumerable<string> path = Ancestry(parsed.CommandResult).Reverse().Select(result => result.Command.Name);
        IEnumerable<string> faults = unknown is null ? parsed.Errors.Select(fault => fault.Message).Distinct() : [Explain(unknown, command)];
        throw new InputException([.. faults, $"see '{string.Join(' ', path)} --help'"]);
    }

    private static IEnumerable<CommandResult> Ancestry(CommandResult result) =>
        result.Parent is CommandResult parent ? Ancestry(parent).Prepend(result) : [result];

    /// <summary>The parser takes an option that it does not know for a file name wherever one may stand.</summary>
    private static string? UnknownWord(ParseResult parsed)
    {
        bool hasLiterals = parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash);
        IEnumerable<string> names = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens).Select(token => token.Value);
        return parsed.CommandResult.Command.Subcommands.Count > 0
            ? parsed.UnmatchedTokens.ElementAtOrDefault(0)
            : names.Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word is ['-', _, ..] && !hasLiterals && !Path.Exists(word));
    }

    private static string Explain(string word, Command command)
    {
        bool isOption = word.StartsWith('-');
        string name = word.Split('=')[0];
        string[] known = isOption
            ? [.. command.Options.Select(option => option.Name), "--help"]
            : [.. command.Subcommands.SelectMany(each => each.Subcommands.Select(inner => inner.Name).Prepend(each.Name))];
        string? meant = Spelling.Nearest(name, known)
            ?? known.FirstOrDefault(each => name.Length > 3 && each.Contains(name.TrimStart('-'), StringComparison.OrdinalIgnoreCase));
        Command? parent = command.Subcommands.FirstOrDefault(each => each.Subcommands.Any(inner => inner.Name == meant));
        string hint = meant is null ? "" : $"; did you mean '{(parent is null ? "" : $"{parent.Name} ")}{meant}'?";
        return $"unknown {(isOption ? "option" : "command")} {InputLog.Quote(name)}{hint}";
    }
}
