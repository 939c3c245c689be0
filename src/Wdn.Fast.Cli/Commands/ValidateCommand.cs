using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Cli.Commands;

internal sealed class ValidateCommand : ResultCommand
{
    private readonly Argument<string[]> names = ProblemOptions.Many("the paper's four and grid-300");
    private readonly EpanetOption epanet = new();
    private readonly Option<string?> target = Opt.Target("Check only this SIMD width (default: every one)");
    private readonly Option<long?> seed = Opt.Seed("The seed of the designs (default: 1)");
    private readonly ProblemOptions problemOptions;

    public ValidateCommand(Terminal terminal)
        : base("validate", "Check every target against the reference solver, the published tables and EPANET", terminal)
    {
        Arguments.Add(names);
        this.AddOptions(epanet, target, seed);
        problemOptions = new(this);
    }

    protected override Job Prepare(ParseResult parsed)
    {
        EpanetLibrary? library = epanet.LoadOrFind(parsed, problemOptions.Law(parsed), Terminal);
        IReadOnlyList<SimdTarget> targets = parsed.GetTargets(target);
        Workload[] workloads =
            [.. ProblemOptions.Names(parsed, names, [.. PaperProblems.Names, "grid-300"]).Select(name => Workload.For(name, problemOptions.Load(name, parsed, Terminal, allowBareModel: true)))];
        (double, string) progress = (0, "");
        return new(() =>
        {
            List<ValidationCheck> checks = [];
            foreach ((int index, Workload workload) in workloads.Index())
            {
                Terminal.Cancellation.ThrowIfCancellationRequested();
                progress = ((double)index / workloads.Length, workload.Problem.Name);
                checks.AddRange(Validation.Check(workload, targets, library, parsed.GetValue(seed) ?? 1));
            }

            var record = new ValidationRecord(checks, library?.Version);
            return (record, record.Passed);
        }, workloads.SelectMany(workload => workload.InputFiles))
        { Progress = () => progress };
    }
}
