using Wdn.Fast.Cli.Reports;

namespace Wdn.Fast.Cli.Commands;

internal sealed class FireCommand : Command
{
    private const string Result = "fire.json", Report = "fire.html";

    private readonly Terminal terminal;
    private readonly Argument<string> name = ProblemOptions.One();
    private readonly Option<bool> json = Opt.Json();
    private readonly DesignOption designFile = new();
    private readonly Option<string?> folder = Opt.Text("--out", "DIR", $"Write {Result}, {ScenarioTables.HydrantsFile} and a map, {Report}, here");
    private readonly Option<string?> target = Opt.Target();
    private readonly ConfirmOptions confirmation;
    private readonly ProblemOptions problemOptions;

    public FireCommand(Terminal terminal)
        : base("fire", "Check a model or a design with a fire at each hydrant")
    {
        this.terminal = terminal;
        Arguments.Add(name);
        this.AddOptions(json, designFile, designFile.Point, folder, target);
        confirmation = new(this);
        problemOptions = new(this);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        SimdTarget chosen = parsed.GetTarget(target);
        Confirmer? epanet = confirmation.Read(parsed, problemOptions.Law(parsed), terminal);
        Problem given = problemOptions.Load(parsed.GetRequiredValue(name), parsed, terminal, allowBareModel: true);
        if (given.Sizing.FamilyOf(IncidentKind.Fire) is null)
        {
            throw new InputException($"{given.Name} has no fires to check: give --fire-flow Q and --fire-pressure P");
        }

        IEnumerable<string> inputs = given.Origin.InputFiles.Append(parsed.GetValue(designFile)).OfType<string>();
        OutputFolder? output = parsed.GetValue(folder) is { } path ? new(path, [Result, ScenarioTables.HydrantsFile, Report], inputs) : null;
        var log = new InputLog { CodePage = problemOptions.CodePage(parsed) };
        (Problem problem, byte[] design) = designFile.Read(parsed, given, log);
        terminal.Inform(log.Notes);
        terminal.Warn([.. log.Warnings, .. !given.Sizing.Periods.Any() ? [] : (string[])["only the fires are checked here; wdn evaluate also checks the period"]]);

        var job = new Job(problem, terminal.CommandLine, epanet) { FurtherWarnings = log.Warnings };
        Outcome outcome = job.CheckFires(design, chosen);
        var record = (FireRecord)outcome.Record;
        terminal.Print(record, parsed.GetValue(json));
        terminal.Warn([.. job.CaveatsOf(record)]);
        output?.WriteOrDivert(
        [
            new(Result, record.ToJson()),
            new(ScenarioTables.HydrantsFile, () => ScenarioTables.Hydrants(record.Hydrants, record.Units)),
            new(Report, FireReport.Render(record, outcome.Solution)),
        ]);
        return outcome.Holds ? ExitCode.Done : ExitCode.Failed;
    }
}
