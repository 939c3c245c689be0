namespace Wdn.Fast.Formats.Inp;

/// <summary>
/// Rewrites what is read here but not by EPANET 2.3, so that EPANET can run a copy of the model to the same heads. The
/// reader runs the repairs for their warnings, and the writer for their text, so the two cannot disagree.
/// </summary>
internal sealed class InpRepairs
{
    private readonly InputLog log;
    private readonly HashSet<string> reported = [];

    private InpRepairs(InpDocument document)
    {
        log = document.Log;
        Document = document;
        Edits = new(document);
    }

    /// <summary>The text as the earlier repairs left it.</summary>
    public InpDocument Document { get; private set; }

    public InpEdits Edits { get; private set; }

    /// <summary>Warns in the document's log.</summary>
    public static TextFile Apply(InpDocument document, Network network)
    {
        // Those that add or move lines come last, so that every warning has the line of the user's file.
        Action<InpRepairs>[] steps =
        [
            InpTextRepairs.MendCharacters,
            InpRowRepairs.MendHeadings,
            InpRowRepairs.MendDecimalCommas,
            InpRowRepairs.MendWording,
            repairs => InpRowRepairs.CompletePipes(repairs, network),
            InpSideRows.SilenceFaultyRows,
            InpTextRepairs.ShortenLines,
            InpSectionOrder.Mend,
            InpTextRepairs.FreeFirstLine,
            repairs => InpRowRepairs.ModernisePumps(repairs, network.Units),
        ];
        var repairs = new InpRepairs(document);
        foreach (Action<InpRepairs> step in steps)
        {
            step(repairs);
            if (!repairs.Edits.IsEmpty)
            {
                repairs.Restart(repairs.Document.File with { Text = repairs.Edits.Apply() });
            }
        }

        return repairs.Document.File;
    }

    /// <summary>Warns of the first line that has each kind of fault.</summary>
    public void Report(int line, string fault, string cure)
    {
        if (reported.Add(fault))
        {
            log.Warn(new(Document.File.Path, line), $"EPANET cannot read {fault}; design.inp {cure}");
        }
    }

    public void Restart(TextFile file)
    {
        Document = new(file, new());
        Edits = new(Document);
    }
}
