namespace Wdn.Fast.Results.Text;

/// <summary>A table of plain text, for the terminal, Markdown or HTML. Columns whose header starts with '&lt;' hold words, the others numbers.</summary>
internal sealed record TextTable(string Title, string[] Headers, IReadOnlyList<string[]> Rows, params string[] Notes)
{
    public string Header(int column) => Headers[column].TrimStart('<');

    public bool HoldsWords(int column) => Headers[column].StartsWith('<');

    public TextTable WithoutEmptyColumns()
    {
        int[] used = [.. Enumerable.Range(0, Headers.Length).Where(column => Rows.Count == 0 || Rows.Any(row => row[column].Length > 0))];
        string[] Pick(string[] cells) => [.. used.Select(column => cells[column])];
        return this with { Headers = Pick(Headers), Rows = [.. Rows.Select(Pick)] };
    }

    /// <param name="level">Of the title's heading.</param>
    public string ToMarkdown(int level = 2)
    {
        static string Line(IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |\n";
        static string Escape(string text) => string.Concat(text.Select(letter => letter is '|' or '<' or '\\' or '[' or '*' ? $"\\{letter}" : $"{letter}"));
        IEnumerable<int> columns = Enumerable.Range(0, Headers.Length);
        string head = Line(columns.Select(Header)) + Line(columns.Select(column => HoldsWords(column) ? "---" : "---:"));
        string body = Rows.Count == 0 ? "None.\n" : head + string.Concat(Rows.Select(row => Line(row.Select(Escape))));
        return $"{new string('#', level)} {Escape(Title)}\n\n{body}" + string.Concat(Notes.Select(note => $"\n{Escape(note)}\n"));
    }
}
