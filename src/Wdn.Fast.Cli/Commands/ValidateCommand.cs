using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;
using Wdn.Fast.Suite.Saved;

namespace Wdn.Fast.Cli.Commands;

internal sealed class ValidateCommand : ResultCommand
{
    private readonly Argument<string[]> names = ProblemOptions.Many("the paper's four and grid-300");
    private readonly EpanetOption epanet = new();
    private readonly Option<string?> target = Opt.Target("Check only this SIMD width (default: every one)");
    private readonly Option<long?> seed = Opt.Seed("The seed of the designs (default: 1)");
    private readonly Option<string?> certificate = Opt.Text("--certificate", "FILE", "Check only this certificate of a bound, against the one problem that is named");
    private readonly ProblemOptions problemOptions;

    public ValidateCommand(Terminal terminal)
        : base("validate", "Check every target against the reference solver, the published tables and EPANET", terminal)
    {
        Arguments.Add(names);
        this.AddOptions(epanet, target, seed, certificate);
        problemOptions = new(this);
    }

    protected override Job Prepare(ParseResult parsed)
    {
        if (parsed.GetValue(certificate) is { } path)
        {
            return PrepareCertificate(path, parsed);
        }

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

    private Job PrepareCertificate(string path, ParseResult parsed)
    {
        if (parsed.GetValue(names) is not [string name])
        {
            throw new InputException("--certificate needs the one problem that it is for, as in: wdn validate hanoi --certificate out/certificate.json");
        }

        CertificateRecord record = ResultFile.Read(path) as CertificateRecord ?? throw new InputException($"{path}: this is a saved result, but not a certificate");
        Problem problem = problemOptions.Load(name, parsed, Terminal);
        return new(() =>
        {
            string? fault = record.Fault(problem, Terminal.Cancellation);
            return (new CertificateCheckRecord(problem.Name, record.LowerBound, fault is null, fault), fault is null);
        }, [path, .. problem.Origin.InputFiles]);
    }
}
