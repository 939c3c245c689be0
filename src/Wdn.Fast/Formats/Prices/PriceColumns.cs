using System.Text.RegularExpressions;
using Wdn.Fast.Formats.Tables;
using static Wdn.Fast.Formats.Prices.PriceRoles;

namespace Wdn.Fast.Formats.Prices;

/// <summary>
/// Decides what each column of a price list is. What a user has set stands; the rest goes by the headers. Wherever the
/// headers could mean two things that give different designs, it refuses, and says what to set.
/// </summary>
internal sealed class PriceColumns
{
    public const string None = "none";

    private readonly Table table;
    private readonly Network network;
    private readonly InputLog log;
    private readonly string[] names;
    private readonly SortedSet<int> free;
    private readonly HashSet<string> settled = [];
    private readonly Dictionary<string, int> roles = [];

    /// <param name="table">The list.</param>
    /// <param name="given">For some roles, the header that the user names, or "none".</param>
    /// <param name="network">Its formula decides which roughness is wanted.</param>
    /// <param name="log">Takes the faults.</param>
    public PriceColumns(Table table, IReadOnlyDictionary<string, Cell> given, Network network, InputLog log)
    {
        this.table = table;
        this.network = network;
        this.log = log;
        names = [.. table.Header.Select(Table.NameOf)];
        free = [.. Enumerable.Range(0, names.Length)];
        foreach ((string role, Cell header) in given)
        {
            TakeGiven(role, header);
        }

        Array.ForEach(BesideCosts, Take);
        TakeCosts();
        TakeRoughness();
        Array.ForEach(AfterCosts, Take);
        TakeShortInside();
        log.ThrowIfErrors();
        SettleBore();
        SettleLength();
        log.ThrowIfErrors();
    }

    /// <summary>For each role but the cost, its column.</summary>
    public IReadOnlyDictionary<string, int> Roles => roles;

    /// <summary>The columns that add up to the price.</summary>
    public int[] CostColumns { get; private set; } = [];

    /// <summary>Whether a row may be the header: it has some size and some price.</summary>
    public static bool IsHeader(string[] header, IReadOnlyDictionary<string, Cell> given)
    {
        string[] names = [.. header.Select(Table.NameOf)];
        int[] all = [.. Enumerable.Range(0, names.Length)];
        bool IsGiven(int column, params string[] wanted) =>
            wanted.Any(role => given.GetValueOrDefault(role)?.Text.Split('+').Any(name => Names(name, header[column])) == true);

        int[] money = [.. all.Where(column => IsMoney(header[column]) || IsGiven(column, Cost))];
        int[] others = [.. all.Except(money)];
        return money.Length > 0
            && (AfterCosts.Any(column => column.Key is Inside or Outside or Nominal or Diameter && column.Among(others, names).Length > 0)
                || ShortInside.Among(others, names).Any(column => Table.UnitOf(header[column]).Length > 0)
                || others.Any(column => IsGiven(column, Inside, Outside)));
    }

    public static string Option(string role, string header) => $"--column \"{role}={header}\"";

    /// <summary>Which columns were taken, and which were not.</summary>
    public string Describe()
    {
        string bore = roles.TryGetValue(Inside, out int inside) ? Quote(inside)
            : roles.TryGetValue(Wall, out int wall) ? $"{Quote(roles[Outside])} less twice {Quote(wall)}"
            : $"{Quote(roles[Outside])} and {Quote(roles[Sdr])}";
        string[] parts =
        [
            $"bore from {bore}",
            $"cost from {string.Join(" plus ", CostColumns.Select(Quote))}",
            .. ((string[])[Per, Length, Currency, Roughness, Material, Nominal, Class, Label]).Where(roles.ContainsKey).Select(role => $"{role} from {Quote(roles[role])}"),
        ];
        string[] unread = [.. table.Header.Where((header, column) => header.Length > 0 && !roles.ContainsValue(column) && !CostColumns.Contains(column))];
        return string.Join(", ", parts) + (unread.Length > 0 ? $"; not read: {InputLog.List(unread)}" : "");
    }

    /// <summary>A user may leave out a header's unit.</summary>
    private static bool Names(string given, string header) =>
        header.Equals(given.Trim(), StringComparison.OrdinalIgnoreCase)
        || header.Split('(', '[')[0].Trim().Equals(given.Trim(), StringComparison.OrdinalIgnoreCase);

    private static bool IsMoney(string header) =>
        header.Length <= 100 && (Regex.IsMatch(Table.NameOf(header), Costs.Headers[^1]) || PriceText.CurrencyIn(header) is not null);

    private string Quote(int column) => InputLog.Quote(table.Header[column]);

    private void Refuse(string cause, params string[] options) =>
        log.Error(table.Place, $"{cause}; settle it with {string.Join(" or ", options)}, or with 'columns' in a problem file");

    private void TakeGiven(string role, Cell header)
    {
        settled.Add(role);
        if (header.Text.Equals(None, StringComparison.OrdinalIgnoreCase) && role != Cost)
        {
            return;
        }

        bool isSum = role == Cost && !table.Header.Any(name => Names(header.Text, name));
        foreach (string name in isSum ? header.Text.Split('+') : [header.Text])
        {
            int[] hits = [.. Enumerable.Range(0, names.Length).Where(column => Names(name, table.Header[column]))];
            if (hits.Length != 1)
            {
                string fault = hits.Length == 0 ? "no column" : "several columns";
                log.Error(header.Place, $"{table.Place.File} has {fault} called {InputLog.Quote(name)}; it has {InputLog.List(table.Header)}");
                continue;
            }

            free.Remove(hits[0]);
            if (role == Cost)
            {
                CostColumns = [.. CostColumns, hits[0]];
            }
            else
            {
                roles[role] = hits[0];
            }
        }
    }

    private void Take(TableColumn column)
    {
        int[] hits = column.Among(free, names);
        free.ExceptWith(hits);
        if (hits.Length == 0 || !settled.Add(column.Key))
        {
            return;
        }

        // A size that is only part of a name, or a description, changes no design.
        roles[column.Key] = hits[0];
        bool isOnlyName = column.Key is Label or Class || (column.Key is Nominal or Diameter && roles.ContainsKey(Inside));
        if (hits.Length > 1 && !isOnlyName)
        {
            string role = column.Key is Diameter or Nominal ? Inside : column.Key;
            Refuse($"the {column.Key} could be column {Quote(hits[0])} or {Quote(hits[1])}", Option(role, table.Header[hits[0]]));
        }
    }

    private void TakeCosts()
    {
        bool Has(int column, string pattern) => Regex.IsMatch(names[column], pattern) && !Regex.IsMatch(names[column], "length|weight|mass|depth|width");
        int[] money = [.. free.Where(column => IsMoney(table.Header[column]) || (Has(column, $"{Total}|{Laying}|^supply") && NumbersIn(column).Any(value => value > 0)))];
        free.ExceptWith(money);
        if (settled.Contains(Cost))
        {
            return;
        }

        int[] totals = [.. money.Where(column => Has(column, Total))];
        int[] parts = [.. money.Except(totals)];
        int[] hits = Costs.Among(money, names);
        if (money.Length == 1)
        {
            CostColumns = money;
        }
        else if (totals is [int total] && IsSumOf(total, parts))
        {
            CostColumns = totals;
        }
        else if (totals.Length == 0 && parts.Any(column => Has(column, Laying)))
        {
            string sum = string.Join('+', parts.Select(column => table.Header[column]));
            Refuse($"the cost could be {Quote(parts[0])} alone or with the work of laying it", Option(Cost, sum), Option(Cost, table.Header[parts[0]]));
        }
        else if (totals.Length == 0 && hits.Length == 1)
        {
            CostColumns = hits;
        }
        else if (money.Length == 0)
        {
            Refuse("no column is the cost", Option(Cost, "HEADER"));
        }
        else
        {
            int[] choices = totals.Length == 0 && hits.Length > 1 ? hits : money;
            Refuse($"the cost could be column {Quote(choices[0])} or {Quote(choices[^1])}", Option(Cost, table.Header[choices[^1]]));
        }
    }

    /// <summary>A total may also be a price times a quantity, or hold a tax.</summary>
    private bool IsSumOf(int total, int[] parts)
    {
        double?[] totals = NumbersIn(total);
        double?[][] values = [.. parts.Select(NumbersIn)];
        return Enumerable.Range(0, totals.Length)
            .Where(row => totals[row] is not null && values.Any(part => part[row] is not null))
            .All(row => Math.Abs(values.Sum(part => part[row] ?? 0) - totals[row]!.Value) <= 0.02 * totals[row]!.Value);
    }

    /// <summary>A first look at a column, row by row. Faults are left for the reading proper.</summary>
    private double?[] NumbersIn(int column)
    {
        string?[] digits = [.. table.Rows.Select(row => NumberText.Split(row[column])?.Digits)];
        char mark = digits.Select(text => NumberText.ProvenMark(text)).FirstOrDefault(proven => proven is not null) ?? '.';
        return [.. digits.Select(text => text is not null && NumberText.Read(text, mark, out double value) is null ? value : (double?)null)];
    }

    private void TakeRoughness()
    {
        Take(RoughnessOf(network.Formula));
        int[] foreign = [.. Enum.GetValues<LossFormula>().SelectMany(formula => RoughnessOf(formula).Among(free, names))];
        free.ExceptWith(foreign);
        Take(AnyRoughness);
        if (foreign.Length > 0 && !settled.Contains(Roughness))
        {
            string wanted = network.Formula == LossFormula.DarcyWeisbach ? "Darcy-Weisbach" : network.Formula == LossFormula.ChezyManning ? "Chezy-Manning" : "Hazen-Williams";
            Refuse($"column {Quote(foreign[0])} looks like a roughness for another formula than the model's {wanted}", Option(Roughness, None));
        }
    }

    private void TakeShortInside()
    {
        int? size = ((string[])[Outside, Nominal, Diameter]).Where(roles.ContainsKey).Select(role => (int?)roles[role]).FirstOrDefault();
        bool IsBore(int column)
        {
            if (Table.UnitOf(table.Header[column]).Length > 0 || size is null)
            {
                return true;
            }

            double[] ratios = [.. NumbersIn(column).Zip(NumbersIn(size.Value), (bore, other) => bore / other).OfType<double>().Where(double.IsFinite)];
            return ratios.Length > 0 && ratios.All(ratio => ratio is > 0.5 and < 1.2);
        }

        // "DI" may also head the prices of ductile iron.
        free.ExceptWith(ShortInside.Among(free, names).Where(column => !IsBore(column)));
        Take(ShortInside);
    }

    /// <summary>Leaves a bore, or an outside diameter with a wall or a ratio.</summary>
    private void SettleBore()
    {
        int? size = roles.Remove(Diameter, out int unspecified) ? unspecified : null;
        bool isNominal = size is null;
        size ??= roles.TryGetValue(Nominal, out int nominal) ? nominal : null;
        bool hasWall = roles.ContainsKey(Wall) || roles.ContainsKey(Sdr);
        if (roles.ContainsKey(Inside) || (roles.ContainsKey(Outside) && hasWall))
        {
            if (size is int name)
            {
                roles.TryAdd(Nominal, name);
            }
        }
        else if (size is not int column)
        {
            string header = roles.TryGetValue(Outside, out int outside) ? table.Header[outside] : "HEADER";
            Refuse("the list gives no bore, and no wall or SDR to work it out from the outside diameter", Option(Inside, header));
        }
        else if (hasWall || roles.ContainsKey(Outside))
        {
            string header = table.Header[column];
            Refuse($"column {Quote(column)} could be the bore or the outside diameter", hasWall ? [Option(Outside, header), Option(Inside, header)] : [Option(Inside, header)]);
        }
        else if (isNominal && roles.TryGetValue(Material, out int material) && table.Rows.Any(row => Regex.IsMatch(row[material], @"^(HD|MD)?PE(\b|\d|HD)|(?i:polyeth)")))
        {
            Refuse($"the {Quote(column)} of a PE pipe is its outside diameter, and the list gives no bore, wall or SDR; add one", Option(Inside, table.Header[column]));
        }
        else
        {
            roles[Inside] = column;
        }
    }

    /// <summary>Keeps the columns that say what a price is for only where its header does not.</summary>
    private void SettleLength()
    {
        string header = table.Header[CostColumns[0]];
        if (PriceText.MetresIn(header) is not null)
        {
            roles.Remove(Per);
            roles.Remove(Length);
        }
        else if (roles.TryGetValue(Length, out int length) && !roles.ContainsKey(Per) && !PriceText.IsPerPiece(header))
        {
            Refuse(
                $"{Quote(CostColumns[0])} could be the price of a unit of length, or of a pipe of the length in {Quote(length)}",
                Option(Per, table.Header[length]),
                Option(Length, None));
        }
    }
}
