using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Cli.Options;

internal sealed class EpanetOption : Option<string?>
{
    public EpanetOption(string description = "The native EPANET 2.3 library to measure against (default: WDN_EPANET)")
        : base("--epanet")
    {
        HelpName = "LIBRARY";
        Description = description;
    }

    /// <summary>Without the option, it is the library that the environment names, if the law is its own.</summary>
    public EpanetLibrary? LoadOrFind(ParseResult parsed, HazenWilliamsLaw law, Terminal terminal)
    {
        if (parsed.GetValue(this) is not null || law != HazenWilliamsLaw.Epanet || terminal.Variable(EpanetLibrary.Variable) is not { } path)
        {
            return Load(parsed, law);
        }

        try
        {
            return new(path);
        }
        catch (InputException error)
        {
            throw new InputException([$"{EpanetLibrary.Variable}: {error.Errors[0]}", .. error.Errors.Skip(1)]);
        }
    }

    public EpanetLibrary? Load(ParseResult parsed, HazenWilliamsLaw law) =>
        parsed.GetValue(this) is not { } path ? null
        : law == HazenWilliamsLaw.Epanet ? new(path)
        : throw new InputException($"--epanet cannot go with --omega {law.Name}: EPANET has only its own law");
}
