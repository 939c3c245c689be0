using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Hydraulics.Solutions;

namespace Wdn.Fast;

/// <summary>One design under one load, solved in double precision, in SI units.</summary>
public sealed class LoadSolution
{
    private readonly string? label;

    internal LoadSolution(Load load, string? label, PipeWork[] work, double[] heads, double[] flows, double violation, IReadOnlyDictionary<int, DeviceState> devices)
    {
        Devices = devices;
        Load = load;
        Work = work;
        Heads = [.. heads.Select(head => double.IsFinite(head) ? head : (double?)null)];
        Flows = flows;
        Violation = violation;
        this.label = label;
    }

    /// <summary>The load's name; <c>base</c> for the model at time zero.</summary>
    public string Name => Load.Name;

    /// <summary>Whether the hydraulics converged. If not, there are no heads.</summary>
    public bool Converged => double.IsFinite(Violation);

    /// <summary>Whether the hydraulics converged and every limit of this load is met.</summary>
    public bool Feasible => Violation <= Solution.Tolerance;

    /// <summary>Each node's head; null where it is cut off.</summary>
    public IReadOnlyList<double?> Heads { get; }

    /// <summary>Each link's flow.</summary>
    public IReadOnlyList<double> Flows { get; }

    /// <summary>Every limit of this load, the tightest first.</summary>
    public IReadOnlyList<LimitCheck> Checks =>
        field ??= Converged ? LimitChecks.Ranked([.. LimitChecks.Of(this).Select(check => check with { Load = label }), .. ResilienceChecks]) : [];

    /// <summary>The network resilience index; null without a demand, if one is cut off, or if the hydraulics did not converge.</summary>
    public double? Resilience => field ??= Problems.Resilience.Of(Load, Work, Heads, Flows);

    /// <summary>Null unless the model has pressure-driven demand or leakage, and the hydraulics converged.</summary>
    public Delivery? Delivery => field ??= Converged ? Delivery.For(Load.Network)?.Add(Load.Network, Heads, 1) : null;

    /// <summary>The same load through its period; null unless it has one.</summary>
    public PeriodSolution? Period { get; internal set; }

    /// <summary>One if the load has that limit. A period's steps have none.</summary>
    internal LimitCheck[] ResilienceChecks =>
        Load.MinResilience is double least && Resilience is double index ? [new(LimitKind.MinResilience, "", least, index) { Load = label }] : [];

    internal Load Load { get; }

    internal PipeWork[] Work { get; }

    internal double Violation { get; }

    /// <summary>How each link that can switch was left, by its index.</summary>
    internal IReadOnlyDictionary<int, DeviceState> Devices { get; }

    /// <summary>The PSVs that stand open below their pressure, because the nodes behind them have no other supply.</summary>
    internal IEnumerable<int> ForcedValves =>
        Devices.Keys.Where(link => Converged && Devices[link].Mode == DeviceMode.Forced && Load.Network.Links[link].Kind == LinkKind.Psv);

    internal double? Pressure(int node) => Heads[node] - Load.Network.Nodes[node].Elevation;

    /// <summary>The distance to the nearer pressure limit; null where a node has no head or no limit.</summary>
    internal double? PressureMargin(int node)
    {
        if (Pressure(node) is not double pressure)
        {
            return null;
        }

        double margin = Math.Min(pressure - Load.Pressures[node].Minimum, Load.Pressures[node].Maximum - pressure);
        return double.IsFinite(margin) ? margin : null;
    }

    internal double Velocity(int link) => Work[link].Bore.IsAbsent ? 0 : Math.Abs(Flows[link]) / Work[link].Bore.Area;

    /// <summary>The fall in head along a link; null where an end is cut off.</summary>
    internal double? HeadLoss(int link) => Heads[Load.Network.Links[link].From] - Heads[Load.Network.Links[link].To];

    /// <summary>The head across a pipe that is shut is not lost along it.</summary>
    internal double HeadLossPerKilometre(int pipe) =>
        Math.Abs(Flows[pipe]) < 1e-9 ? 0 : 1000 * Math.Abs(HeadLoss(pipe) ?? 0) / Load.Network.Links[pipe].Length;
}
