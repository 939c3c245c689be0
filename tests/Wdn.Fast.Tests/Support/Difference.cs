using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Networks;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Checks;

namespace Wdn.Fast.Tests;

/// <summary>
/// One design through design.inp into EPANET. A difference counts as explained only if both answers show its cause and,
/// unless it is EPANET's own inexactness, the user was told of that cause without asking EPANET.
/// </summary>
internal sealed class Difference
{
    public const string None = "agrees", Unexplained = "UNEXPLAINED";

    /// <summary>In m³/s.</summary>
    private const double SameFlow = 2e-5;

    private readonly Solution ours;
    private readonly EpanetComparison theirs;
    private readonly Lazy<EpanetComparison> tight;
    private readonly string[] told;

    public Difference(EpanetLibrary library, Problem problem, byte[] design)
    {
        ours = problem.Evaluate(design);
        Model = InpWriter.Write(ours.Problem, problem.Origin.Model, ours.Work);
        theirs = new(ours.Base, EpanetRun.Of(library, Model, Network, null));
        told = [.. problem.Warnings, .. problem.Origin.Notes, .. Caveats.Of(ours, problem.Origin)];
        tight = new(() => new(ours.Base, EpanetRun.Of(library, Model, Network, EpanetVerdict.TightAccuracy)));
        Cause = theirs.Faults.Count == 0 ? None : Explain();
    }

    public TextFile Model { get; }

    public string Cause { get; }

    public bool IsFeasible => ours.Feasible;

    /// <summary>The worst fault: a design that is feasible here, and that EPANET cannot solve or finds to miss a limit.</summary>
    public bool FailsOnlyInEpanet =>
        IsFeasible && (!Run.IsBalanced || theirs.Faults.Any(fault => fault.StartsWith("in EPANET the design misses", StringComparison.Ordinal)));

    private Network Network => ours.Problem.Network;

    private EpanetRun Run => theirs.Run;

    private bool DiffersOnlyInStillWater => Run.HasAnswer && LargestDifference(Run, isStillExcused: true) <= EpanetVerdict.Tolerance;

    /// <summary>Whether a few millilitres more or less move some head by a centimetre.</summary>
    private bool HasSteepLink =>
        ours.Work.Any(work => work.Bore.Diameter is > 0 and <= 0.02) || Network.Links.Any(link => link.Pump is PumpCurve.ConstantPower);

    public override string ToString() => string.Join('\n', [Model.Text, .. theirs.Faults, .. Run.Messages, .. told]);

    private string Explain()
    {
        (string Cause, Func<bool> Holds)[] causes =
        [
            ("EPANET's default accuracy", () => Run.IsBalanced && tight.Value.HasSameAnswer),
            ("no solution here", () => !ours.Converged && Told("did not converge")),
            ("a demand is cut off", () => !ours.Feasible && Told("no supply")),
            ("a valve gave way", () => Told("cannot hold its pressure")),
            ("heads of more than 500 m", () => ours.Heads.Any(head => Math.Abs(head ?? 0) > 500) && Told(" pressure at ")),
            ("flows of more than 10 m3/s", () => ours.Flows.Any(flow => Math.Abs(flow) > 10) && (Told("velocity") || Told("PBV") || Told("constant power"))),
            ("a control on a junction that is cut off", () => Told("which is cut off")),
            ("a pressure control on a PCV", () => Told("with the loss that it starts with") && Run.IsBalanced),
            ("a pump or a control at a full or empty tank", () => Told("switch it for ever") && (!Run.IsStable || SwitchedOtherwise(IsAtTank) || DiffersOnlyInStillWater)),
            ("EPANET does not settle at a GPV or PBV", () => Told("GPV or PBV") && !Run.IsStable),
            ("a constant-power pump stalls", () => Told("constant power") && (!Run.IsStable || SwitchedOtherwise(link => link.Pump is PumpCurve.ConstantPower))),
            ("pressure controls fire otherwise", () => Told("fire a pressure control") && (!Run.IsStable || FlowsOtherwise(IsControlled))),
            ("a PBV has two states", () => Told("GPV or PBV") && FlowsOtherwise(link => link.Kind == LinkKind.Pbv)),
            ("still water that nothing feeds", () => Told("but not get there") && DiffersOnlyInStillWater),
            ("EPANET's shut links leak", () => Run.IsStable && (IsLeak(Run) || IsLeak(tight.Value.Run))),
        ];
        return causes.FirstOrDefault(cause => cause.Holds()).Cause ?? Unexplained;
    }

    private bool IsLeak(EpanetRun run) => run.HasAnswer
        && LargestDifference(run, isStillExcused: Told("but not get there")) < (HasSteepLink ? 1 : 0.05)
        && ours.Flows.Zip(run.Flows).All(flows => Math.Abs(flows.First - flows.Second) < SameFlow);

    private double LargestDifference(EpanetRun run, bool isStillExcused) => Enumerable.Range(0, Network.Nodes.Count)
        .Max(node => IsStill(node) && (isStillExcused || run.Heads[node] > ours.Heads[node]) ? 0 : Math.Abs(run.Heads[node] - ours.Heads[node] ?? 0));

    private bool IsStill(int node) =>
        Network.Links.Index().All(link => (link.Item.From != node && link.Item.To != node) || Math.Abs(ours.Flows[link.Index]) < 1e-6);

    private bool Told(string words) => told.Any(message => message.Contains(words, StringComparison.Ordinal));

    private bool IsAtTank(Link link) => Network.Nodes[link.From].Kind == NodeKind.Tank || Network.Nodes[link.To].Kind == NodeKind.Tank;

    private bool IsControlled(Link link) => Network.Controls.Any(control => Network.Links[control.Link] == link);

    private bool SwitchedOtherwise(Func<Link, bool> chosen) =>
        Network.Links.Index().Any(link => chosen(link.Item) && Math.Abs(ours.Flows[link.Index]) > 1e-6 != Math.Abs(Run.Flows[link.Index]) > 1e-6);

    private bool FlowsOtherwise(Func<Link, bool> chosen) =>
        !Run.HasAnswer || Network.Links.Index().Any(link => chosen(link.Item) && Math.Abs(ours.Flows[link.Index] - Run.Flows[link.Index]) > SameFlow);
}
