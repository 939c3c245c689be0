using Wdn.Fast.Cli.Options;
using Wdn.Fast.Formats;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Results;

namespace Wdn.Fast.Cli.Commands;

internal sealed class EvaluateCommand : Command
{
    private readonly Terminal terminal;
    private readonly Argument<string> name = ProblemOptions.One();
    private readonly Option<bool> json = Opt.Json();
    private readonly Option<string?> designFile = Opt.Text("--design", "FILE", "A design or saved result (default: the model's own diameters)");
    private readonly Option<string?> target = Opt.Target();
    private readonly ProblemOptions problemOptions;

    public EvaluateCommand(Terminal terminal)
        : base("evaluate", "Solve the hydraulics once")
    {
        this.terminal = terminal;
        Arguments.Add(name);
        this.AddOptions(json, designFile, target);
        problemOptions = new(this);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        SimdTarget chosen = parsed.GetTarget(target);
        (Problem problem, byte[] design) = Choose(problemOptions.Load(parsed.GetRequiredValue(name), parsed, terminal, allowBareModel: true), parsed.GetValue(designFile));
        Solution solution = problem.Compiled.Solve(design, chosen);
        EvaluationRecord record = EvaluationRecord.Of(problem, solution, chosen, design.Length > 0 ? solution.Cost : null) with { Command = terminal.CommandLine };
        terminal.Print(record, parsed.GetValue(json));
        if (!solution.Converged)
        {
            terminal.Note("error: the hydraulics did not converge; look for pumps, valves or controls that switch each other back and forth");
        }
        else if (record.Feasible is null)
        {
            WarnOfShortfalls(solution);
        }
        else if (!parsed.GetValue(json))
        {
            terminal.Line($"{problem.Name}: {(solution.Feasible ? "feasible" : "infeasible")}{(record.Cost is null ? "" : $", at cost {Show.Cost(record.Cost)}")}.");
        }

        return solution.Feasible ? ExitCode.Done : ExitCode.Failed;
    }

    /// <summary>The same limits on a network in which nothing is left to size.</summary>
    private static Problem AsBuilt(Problem problem, Network network) =>
        new(new([], [problem.Sizing.Loads[0] with { Network = network }], [], problem.Law), problem.Origin);

    private (Problem Problem, byte[] Design) Choose(Problem problem, string? path)
    {
        if (path is not null)
        {
            return problem.SizedPipes.Count > 0 ? (problem, problem.ReadDesign(path)) : (AsBuilt(problem, DesignReader.Apply(path, problem.Network)), []);
        }

        if (DesignReader.Own(problem.Sizing) is { } own)
        {
            return (problem, own);
        }

        terminal.Warn(["the model's own diameters are not all in the catalogue, so there is no cost; give --design to price one"]);
        return (AsBuilt(problem, problem.Network), []);
    }

    private void WarnOfShortfalls(Solution solution)
    {
        IReadOnlyList<Node> nodes = solution.Problem.Network.Nodes;
        string[] negative = [.. nodes.Where((node, index) => node.Demand > 0 && solution.Base.Pressure(index) < 0).Select(node => node.Id)];
        string[] cutOff = [.. solution.Missed.Select(check => check.Id)];
        foreach ((string[] ids, string fault) in new[] { (negative, "negative pressure"), (cutOff, "no supply, because links have closed") }.Where(group => group.Item1.Length > 0))
        {
            terminal.Warn([$"{Show.Count(ids.Length, "junction")} with a demand and {fault}: {InputLog.Quote(string.Join(", ", ids.Take(20)))}"]);
        }
    }
}
