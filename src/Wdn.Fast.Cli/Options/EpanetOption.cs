using Wdn.Fast.Reference.Epanet;

namespace Wdn.Fast.Cli.Options;

internal sealed class EpanetOption : Option<string?>
{
    public const string ToConfirm = "Have this native EPANET 2.3 library solve the written model too, and exit 1 if it disagrees";

    public EpanetOption(string description = "The native EPANET 2.3 library to measure against")
        : base("--epanet")
    {
        HelpName = "LIBRARY";
        Description = description;
    }

    public EpanetLibrary? Load(ParseResult parsed, HazenWilliamsLaw law) =>
        parsed.GetValue(this) is not { } path ? null
        : law == HazenWilliamsLaw.Epanet ? new(path)
        : throw new InputException($"--epanet cannot go with --omega {law.Name}: EPANET has only its own law");
}
