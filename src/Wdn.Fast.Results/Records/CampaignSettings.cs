using System.Text.Json;

namespace Wdn.Fast.Results.Records;

/// <summary>All that decides what a campaign's runs find. Shards can be merged only if theirs are equal.</summary>
internal sealed record CampaignSettings(
    string Omega, long Seed, int Runs, int ThreadsPerRun, long? MaxEvaluations, double? TimeLimit, double? StopAt, string? StartDesign, StaSettings? Sta)
{
    public static CampaignSettings Of(HazenWilliamsLaw law, SolveOptions options, StaSettings? sta) => new(
        law.Name, options.Seed, options.Runs, options.ThreadsOfEachRun, options.MaxEvaluations, options.TimeLimit?.TotalSeconds, options.StopAtCost,
        options.StartDesign.IsEmpty ? null : Digest(options.StartDesign.Span), sta == new StaSettings() ? null : sta);

    /// <summary>Tells problems apart by their content, whatever their names.</summary>
    public static string Fingerprint(Problem problem)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        SizingProblem sizing = problem.Sizing;
        Network network = problem.Network;
        IEnumerable<double> numbers =
        [
            problem.MaxVelocity, (double)network.Formula, network.Viscosity,
            .. network.Nodes.SelectMany(node => (double[])[node.Elevation, node.Demand, node.FixedHead ?? 0, node.Emitter]),
            .. network.Links.SelectMany(link => (double[])
            [
                (double)link.Kind, link.From, link.To, link.Length, link.Diameter, link.Roughness, link.MinorLoss, link.Command.IsClosed ? 1 : 0,
                link.HasCheckValve ? 1 : 0, link.Command.Setting ?? -1, link.Pump?.MaxHead ?? 0, link.Pump?.DesignFlow ?? 0,
            ]),
            .. problem.Limits.SelectMany(limits => (double[])[limits.Minimum, limits.Maximum]),
            .. (sizing.Catalogue() ?? []).SelectMany(size => (double[])[size.Diameter, size.CostPerMetre]),
            .. problem.SizedPipes.Select(link => (double)link),
            .. IsPlain(sizing) ? [] : Particulars(sizing),
            .. sizing.LimitsResilience ? sizing.Loads.SelectMany(load => (double[])[load.MinResilience ?? -1, load.PumpEfficiency]) : [],
            .. sizing.Periods.SelectMany(period => OfPeriod(period, sizing.Loads[period.Load].Network)),
            .. sizing.Families.SelectMany(family => family.Incidents.SelectMany(each => (double[])[family.Load, family.MaxVelocity, each.Place, each.Flow, each.Pressure])),
                                    .. sizing.Periods.Where(period => period.Load > 0).Select(period => (double)period.Load),
            .. network.Growth == 1 ? [] : (double[])[network.Growth],
            .. sizing.AllowsNarrower && sizing.Decisions.Any(decision => decision.Narrowing is not null) ? (double[])[-1] : [],
            .. sizing.FamilyOf(IncidentKind.Burst)?.Incidents.Select(burst => (double)burst.Seconds) ?? [],
            .. sizing.Families.Select(family => family.Day).OfType<Period>().SelectMany(day => OfPeriod(day, sizing.Loads[day.Load].Network)),
        ];

        // Rounded to float, so that the last bits of another system's pow do not count.
        foreach (double number in numbers)
        {
            writer.Write((float)number);
        }

        return Digest(stream.ToArray());
    }

    /// <summary>The names and values of the settings in which another differs.</summary>
    public IEnumerable<string> Differences(CampaignSettings other)
    {
        JsonElement mine = JsonSerializer.SerializeToElement(this, JsonSerializerOptions.Web);
        JsonElement theirs = JsonSerializer.SerializeToElement(other, JsonSerializerOptions.Web);
        return mine.EnumerateObject().Where(setting => !JsonElement.DeepEquals(setting.Value, theirs.GetProperty(setting.Name)))
            .Select(setting => $"{setting.Name} is {theirs.GetProperty(setting.Name).GetRawText()}, not {setting.Value.GetRawText()}");
    }

    /// <summary>Whether one catalogue, one load and one limit on velocity say all. Such a problem's fingerprint must stay as saved results have it.</summary>
    private static bool IsPlain(SizingProblem problem)
    {
        PipeLimits usual = PipeLimits.None with { MaxVelocity = problem.MaxVelocity };
        return problem is { Loads: [var only], HasOnlyBareSizes: true }
            && problem.Catalogue() is not null
            && problem.Decisions.All(decision => decision.Pipes.Count == 1)
            && only.Pipes.Where((_, link) => problem.Network.Links[link].Kind == LinkKind.Pipe).All(limits => limits == usual);
    }

    private static IEnumerable<double> Particulars(SizingProblem problem) =>
    [
        .. problem.Decisions.SelectMany(decision => (double[])
        [
            .. decision.Pipes.Select(pipe => (double)pipe),
            .. decision.Options.SelectMany(option => (double[])[(double)option.Action, option.Diameter, option.Roughness ?? 0, option.CostPerMetre]),
        ]),
        .. problem.Loads.SelectMany(load => (double[])
        [
            .. load.Network.Nodes.SelectMany(node => (double[])[node.Demand, node.FixedHead ?? 0]),
            .. load.Network.Links.SelectMany(link => (double[])[link.Command.IsClosed ? 1 : 0, link.Command.Setting ?? -1]),
            .. load.Pressures.SelectMany(limits => (double[])[limits.Minimum, limits.Maximum]),
            .. load.Pipes.SelectMany(limits => (double[])[limits.MaxVelocity, limits.MaxHeadLoss, limits.Taper]),
        ]),
    ];

    private static IEnumerable<double> OfPeriod(Period period, Network network)
    {
        Operation operation = network.Operation;
        Schedule schedule = network.Schedule;
        Patterned[] patterned = [.. schedule.Demands, .. schedule.ReservoirHeads, .. schedule.PumpSpeeds];
        return
        [
            period.Seconds, .. period.LeastEnds!, .. period.Stops.Select(stop => (double)stop), schedule.Step, schedule.Start, operation.HydraulicStep, operation.ReportStep, operation.RuleStep, operation.Clock,
            .. patterned.SelectMany(value => (double[])[value.Index, value.Value, value.Pattern.Count]),
            .. patterned.Select(value => value.Pattern).Distinct().SelectMany(pattern => pattern),
            .. operation.Tanks.SelectMany(tank => (double[])[tank.Lowest, tank.Highest, tank.VolumeAt(tank.Highest), tank.Overflows ? 1 : 0]),
            .. operation.Controls.SelectMany(control => (double[])[(double)control.Trigger, control.Value, control.Node]),
            .. operation.Rules.SelectMany(rule => rule.Premises.SelectMany(each => (double[])[rule.Priority, (double)each.Reading, each.Index, (double)each.Relation, each.Value])),
            .. operation.Commands.SelectMany(each => (double[])[each.Link, each.Command.IsClosed ? 1 : 0, each.Command.Setting ?? -1]),
        ];
    }

    /// <summary>Only has to notice accidents, so it needs no cryptographic library.</summary>
    private static string Digest(ReadOnlySpan<byte> bytes)
    {
        ulong hash = 0;
        foreach (byte next in bytes)
        {
            hash = SeededRandom.Mix(hash + next + 1);
        }

        return hash.ToString("x16");
    }
}

/// <summary>Share <paramref name="Index"/> of <paramref name="Count"/>, from 1.</summary>
internal sealed record Shard(int Index, int Count)
{
    public const int Most = 100_000;

    public static Shard? Of(SolveOptions options) => options.Shard.Count > 1 ? new(options.Shard.Index + 1, options.Shard.Count) : null;
}
