namespace Wdn.Fast.Formats.Inp;

/// <summary>Finds what rule-based controls act on.</summary>
internal static class InpRules
{
    /// <summary>The fields of an action, as in <c>THEN PIPE 12 STATUS IS OPEN</c>.</summary>
    public const int LinkField = 2, ValueField = 5;

    public static bool NamesNode(InpRow clause) => clause.IsAny(1, "NODE", "JUNC", "RESER", "TANK");

    public static bool NamesLink(InpRow clause) => clause.IsAny(1, "LINK", "PIPE", "PUMP", "VALVE");

    public static IEnumerable<InpRow> Actions(InpDocument document)
    {
        // AND continues whatever came before it, conditions or actions.
        bool isAction = false;
        foreach (InpRow row in document.Rows("RULES"))
        {
            isAction = row.Is(0, "THEN") || row.Is(0, "ELSE") || (isAction && row.Is(0, "AND"));
            if (isAction && row.Count > ValueField)
            {
                yield return row;
            }
        }
    }
}
