using System.Runtime.InteropServices;

namespace Wdn.Fast;

/// <summary>
/// One thread's search. It drafts a design, lets descents settle it, and then kicks it and descends again, keeping what
/// is better. When that stalls, the design is left for others to transplant from, and a new one is drafted.
/// </summary>
internal sealed class Island
{
    private readonly SizingTables tables;
    private readonly SeededRandom random;
    private readonly FlowTree tree;
    private readonly Region region;
    private readonly Kicks kicks;
    private readonly Descent descent;
    private readonly Drafter drafter;
    private Scored? traced;
    private int attempts;
    private int idle;

    public Island(SizingTables tables, SearchRun run, Workspace workspace, SeededRandom random)
    {
        (this.tables, this.random, Prober, tree) = (tables, random, new(run, workspace), new(tables.Plan));
        region = new(tables, random);
        kicks = new(tables, tree, region, random);
        descent = new(tables, Prober, random, run.Target);
        drafter = new(tables, Prober, tree, random);
    }

    public Prober Prober { get; }

    /// <summary>The design being improved.</summary>
    public Scored? Current { get; private set; }

    /// <summary>The designs that have stalled since this was last cleared.</summary>
    public List<Scored> Retired { get; } = [];

    public void StartFrom(Scored? design) => (Current, traced, attempts, idle) = (design, null, 0, 0);

    /// <summary>Works until it has made about this many evaluations.</summary>
    public void Advance(long evaluations, IReadOnlyList<Scored> donors)
    {
        while (Prober.Evaluations < evaluations && !Prober.IsSpent)
        {
            if (Current is null)
            {
                StartFrom(drafter.Draft());
                continue;
            }

            Scored? next = Attempt(Current, donors);
            (Current, idle) = next?.Beats(Current) == true ? (next, 0) : (Current, idle + 1);
            if (idle > tables.Live.Length)
            {
                Retired.Add(Current);
                Current = null;
            }
        }
    }

    /// <summary>Null if the budget ran out.</summary>
    private Scored? Attempt(Scored origin, IReadOnlyList<Scored> donors)
    {
        if (!ReferenceEquals(traced, origin))
        {
            Prober.Anchor((traced = origin).Design);
            tree.Trace(Prober.Flows);
        }

        byte[] design = [.. origin.Design];
        region.Clear();

        // A tenth as many regions as pipes cover each pipe several times over.
        bool settling = attempts++ <= tables.Live.Length / 10 || (!origin.IsFeasible && random.Next(2) == 0);
        bool kicked = !settling && random.Next(7) switch
        {
            < 3 => kicks.Reroute(design, Prober.Flows),
            < 5 when donors.Count > 0 => kicks.Transplant(design, donors[random.Next(donors.Count)].Design),
            _ => false,
        };
        if (!kicked)
        {
            region.Add(kicks.PickPipe(design));
        }

        if (!kicked && !settling)
        {
            kicks.Shake(design);
        }

        region.Grow(MoveModel.MostMoves, design);
        return descent.Run(design, CollectionsMarshal.AsSpan(region.Pipes), settling ? null : origin);
    }
}
