namespace Wdn.Fast.Formats.Inp;

/// <summary>
/// Names the devices of a model whose state EPANET 2.3 may get otherwise than the physics would. It tests statuses on
/// the way to a solution and cannot undo every one, so its answer can depend on the path of its iterations.
/// </summary>
internal static class InpQuirks
{
    private const string Confirm = "--epanet confirms a design";

    public static void Tell(InpModel model)
    {
        Network network = model.Network;
        InputLog log = model.Document.Log;
        bool[] closed = network.AlwaysClosed();
        HashSet<int> opened = [.. network.Controls.Where(control => !control.Command.IsClosed).Select(control => control.Link)];
        int[] open = [.. Enumerable.Range(0, closed.Length).Where(link => !closed[link])];
        Place PlaceOf(int link) => new(model.File.Path, model.LinkLines[link]);

        foreach (int index in open.Where(link => IsAtTankLimit(network, network.Links[link])))
        {
            Link link = network.Links[index];
            string? effect = !link.HeedsTanks ? "as in EPANET, it lets water through both ways all the same"
                : link.Kind == LinkKind.Pump ? $"EPANET may leave it shut although it can run, or switch it for ever; {Confirm}"
                : opened.Contains(index) ? $"EPANET may switch it for ever, since a control opens it; {Confirm}"
                : null;
            if (effect is not null)
            {
                log.WarnSparingly(PlaceOf(index), $"link {InputLog.Quote(link.Id)} is at a tank that is full or empty; {effect}");
            }
        }

        void NoteFirst(IEnumerable<int> links, string effect)
        {
            if (links.Distinct().ToArray() is [int first, ..] all)
            {
                log.Note(PlaceOf(first), $"{effect}: {InputLog.List(all.Select(link => network.Links[link].Id))}; {Confirm}");
            }
        }

        NoteFirst(
            network.Controls.Select(control => control.Link),
            "EPANET may fire a pressure control before its other links have settled, or fire two in turn, on");
        NoteFirst(
            open.Where(link => network.Links[link].Pump is PumpCurve.ConstantPower),
            "EPANET may stall a pump of constant power that runs here");
        NoteFirst(
            open.Where(link => network.Links[link].Kind is LinkKind.Gpv or LinkKind.Pbv),
            "EPANET may not converge where the loss of a GPV or PBV has a kink or a jump");
    }


    private static bool IsAtTankLimit(Network network, Link link) =>
        network.Nodes[link.From] is { IsFull: true } or { IsEmpty: true } || network.Nodes[link.To] is { IsFull: true } or { IsEmpty: true };
}
