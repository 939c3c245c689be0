namespace Wdn.Fast.Formats.Inp;

/// <summary>EPANET reads a model in one pass, so a node or a link must be defined above every row that names it.</summary>
internal static class InpSectionOrder
{
    private static readonly string[] NodeSections = ["JUNCTIONS", "RESERVOIRS", "TANKS"];
    private static readonly string[] LinkSections = ["PIPES", "PUMPS", "VALVES"];

    private static readonly (string Section, int[] Fields)[] NamingNodes =
    [
        ("PIPES", [1, 2]), ("PUMPS", [1, 2]), ("VALVES", [1, 2]), ("DEMANDS", [0]), ("EMITTERS", [0]), ("CONTROLS", [5]), ("RULES", [2]),
        ("QUALITY", [0]), ("SOURCES", [0]), ("MIXING", [0]), ("TAGS", [1]), ("REPORT", [1]), ("OPTIONS", [2]),
    ];

    private static readonly (string Section, int[] Fields)[] NamingLinks =
        [("STATUS", [0, 1]), ("CONTROLS", [1]), ("RULES", [2]), ("LEAKAGE", [0]), ("ENERGY", [1]), ("TAGS", [1]), ("REPORT", [1])];

    /// <summary>Sorts the sections, each with its comments: the title, nodes, links, and then the rest.</summary>
    public static void Mend(InpRepairs repairs)
    {
        InpDocument document = repairs.Document;
        int[] early = [.. EarlyLines(document, NodeSections, NamingNodes), .. EarlyLines(document, LinkSections, NamingLinks)];
        if (early.Length == 0)
        {
            return;
        }

        repairs.Report(early.Min(), "a row that stands above the node or link that it names", "has the sections in order");
        InpHeading[] headings = [.. document.Headings.Where(heading => heading.Name != "END")];
        string Block(int index)
        {
            string block = document.File.Text[headings[index].Start..(index + 1 < headings.Length ? headings[index + 1].Start : document.End)];
            return block.AsSpan().TrimEnd(" \t").EndsWith('\n') ? block : block + repairs.Edits.NewLine;
        }

        IEnumerable<string> sorted = Enumerable.Range(0, headings.Length).OrderBy(index => Rank(headings[index].Name)).Select(Block);
        repairs.Edits.Replace(headings[0].Start..document.End, string.Concat(sorted));
    }

    private static int Rank(string section) => section == "TITLE" ? 0 : NodeSections.Contains(section) ? 1 : LinkSections.Contains(section) ? 2 : 3;

    private static IEnumerable<int> EarlyLines(InpDocument document, string[] defining, (string Section, int[] Fields)[] naming)
    {
        int lastDefinition = defining.Max(document.LastLine);
        Dictionary<string, int>? definitions = null;
        foreach ((string section, int[] fields) in naming.Where(each => document.FirstLine(each.Section) < lastDefinition))
        {
            definitions ??= document.Ids(defining);
            foreach (InpRow row in document.Rows(section).TakeWhile(row => row.Line < lastDefinition))
            {
                bool isRange = section == "STATUS" && row.Count > 2;
                bool namesOne = section != "OPTIONS" || row.Is(1, "TRACE");
                if (isRange || (namesOne && fields.Any(field => definitions.GetValueOrDefault(row[field]) > row.Line)))
                {
                    yield return row.Line;
                }
            }
        }
    }
}
