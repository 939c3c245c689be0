namespace Wdn.Fast.Cli.Options;

/// <summary>The options that say whether EPANET confirms a command's result.</summary>
internal sealed class ConfirmOptions
{
    private readonly EpanetOption epanet =
        new("Have this native EPANET 2.3 library solve the written model too, and exit 1 if it disagrees (default: WDN_EPANET, and exit 1 only if the design fails there)");

    private readonly Option<bool> never = Opt.Flag("--no-epanet", "Do not confirm the result with the library that WDN_EPANET names");

    public ConfirmOptions(Command command) => command.AddOptions(epanet, never);

    public Option Library => epanet;

    /// <summary>Null if EPANET is not to be asked. A faulty WDN_EPANET is only warned of, because the command does not need it.</summary>
    public Confirmer? Read(ParseResult parsed, HazenWilliamsLaw law, Terminal terminal)
    {
        if (parsed.GetValue(epanet) is not null)
        {
            return parsed.GetValue(never)
                ? throw new InputException($"{never.Name} does not go with {epanet.Name}")
                : new(epanet.LoadOrFind(parsed, law, terminal)!, IsAdvisory: false);
        }

        try
        {
            return !parsed.GetValue(never) && epanet.LoadOrFind(parsed, law, terminal) is { } library ? new(library, IsAdvisory: true) : null;
        }
        catch (InputException error)
        {
            terminal.Warn([$"{error.Errors[0]}, so EPANET does not confirm the result"]);
            return null;
        }
    }
}
