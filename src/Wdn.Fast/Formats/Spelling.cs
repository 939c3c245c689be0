namespace Wdn.Fast.Formats;

/// <summary>Suggests what a misspelt word was meant to be.</summary>
internal static class Spelling
{
    public static string Hint(string word, IReadOnlyCollection<string> known) =>
        Nearest(word, known) is { } nearest ? $"did you mean '{nearest}'?" : $"expected one of {string.Join(", ", known)}";

    public static string? Nearest(string word, IEnumerable<string> known)
    {
        string Fold(string text) => string.Concat(text.Take(40).Where(char.IsLetterOrDigit)).ToUpperInvariant();
        return known
            .Select(candidate => (candidate, Edits: Edits(Fold(word), Fold(candidate))))
            .Where(match => match.Edits <= Math.Clamp(Fold(match.candidate).Length / 2, 1, 3))
            .OrderBy(match => match.Edits)
            .Select(match => match.candidate)
            .FirstOrDefault();
    }

    private static int Edits(string first, string second)
    {
        int[] row = [.. Enumerable.Range(0, second.Length + 1)];
        foreach (char letter in first)
        {
            int diagonal = row[0]++;
            for (int column = 1; column < row.Length; column++)
            {
                int replaced = diagonal + (letter == second[column - 1] ? 0 : 1);
                diagonal = row[column];
                row[column] = Math.Min(replaced, 1 + Math.Min(row[column], row[column - 1]));
            }
        }

        return row[^1];
    }
}
