using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Cli.Options;

internal sealed class EpanetOption : Option<string?>
{
    public EpanetOption()
        : base("--epanet")
    {
        HelpName = "LIBRARY";
        Description = "The native EPANET 2.3 library to measure against";
    }

    public EpanetLibrary? Load(ParseResult parsed, HazenWilliamsLaw law) =>
        parsed.GetValue(this) is not { } path ? null
        : law == HazenWilliamsLaw.Epanet ? new(path)
        : throw new InputException($"--epanet cannot go with --omega {law.Name}: EPANET has only its own law");
}
