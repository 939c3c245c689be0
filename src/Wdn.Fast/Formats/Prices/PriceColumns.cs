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

    private const int MostOffered = 4;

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

    /// <summary>Whether a row may be the header: it has some price, and some size or, if that will do, a description.</summary>
    public static bool IsHeader(string[] header, IReadOnlyDictionary<string, Cell> given, bool orDescription)
    {
        string[] names = [.. header.Select(Table.NameOf)];
        int[] all = [.. Enumerable.Range(0, names.Length)];
        bool IsGiven(int column, params string[] wanted) =>
            wanted.Any(role => given.GetValueOrDefault(role)?.Text.Split('+').Any(name => Names(name, header[column])) == true);

        int[] money = [.. all.Where(column => IsMoney(header[column]) || IsGiven(column, Cost))];
        int[] others = [.. all.Except(money)];
        return money.Length > 0
            && (AfterCosts.Any(column => (column.Key is Inside or Outside or Nominal or Diameter || (orDescription && column.Key == Label)) && column.Among(others, names).Length > 0)
                || HasShortBore([.. others.Select(column => header[column])])
                || others.Any(column => IsGiven(column, Inside, Outside)));
    }

    /// <summary>Whether some header is such as "ID (mm)", whose unit shows it to be no item's number.</summary>
    public static bool HasShortBore(string[] header) =>
        ShortInside.Among(Enumerable.Range(0, header.Length), [.. header.Select(Table.NameOf)]).Any(column => Table.UnitOf(header[column]).Length > 0);

    public static string Option(string role, string header) => $"--column \"{role}={header}\"";

    public void NoteColumns()
    {
        string bore = roles.TryGetValue(Inside, out int inside) ? Quote(inside)
            : roles.TryGetValue(Wall, out int wall) ? $"{Quote(roles[Outside])} less twice {Quote(wall)}"
            : $"{Quote(roles[Outside])} and {Quote(roles[Sdr])}";
        string[] parts =
        [
            $"bore from {bore}",
            $"cost from {string.Join(" plus ", CostColumns.Select(Quote))}",
            .. ((string[])[Per, Length, Weight, Currency, Roughness, Material, Nominal, Class, Label]).Where(roles.ContainsKey).Select(role => $"{role} from {Quote(roles[role])}"),
        ];
        table.NoteColumns(parts, roles.Values.Concat(CostColumns), log);
    }

    /// <summary>A user may leave out a header's unit.</summary>
    public static bool Names(string given, string header) =>
        header.Equals(given.Trim(), StringComparison.OrdinalIgnoreCase)
        || header.Split('(', '[')[0].Trim().Equals(given.Trim(), StringComparison.OrdinalIgnoreCase);

    public static bool IsMoney(string header) =>
        header.Length <= 100 && (Regex.IsMatch(Table.NameOf(header), Costs.Headers[^1]) || PriceText.CurrencyIn(header) is not null);

    private string Quote(int column) => InputLog.Quote(table.Header[column]);

    private void Refuse(string cause, params string[] options) =>
        log.Error(table.Place, options.Length == 0 ? cause : $"{cause}; settle it with {string.Join(" or ", options)}, or with 'columns' in a problem file");

    /// <summary>Only the user knows which of some columns is the right one, so each is offered.</summary>
    private string[] Each(string role, IEnumerable<int> columns) => [.. columns.Take(MostOffered).Select(column => Option(role, table.Header[column]))];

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
        bool isOnlyName = column.Key is Label or Class || (column.Key == Weight && !IsByWeight()) || (column.Key is Nominal or Diameter && roles.ContainsKey(Inside));
        if (hits.Length > 1 && !isOnlyName)
        {
            string role = column.Key is Diameter or Nominal ? Inside : column.Key;
            Refuse($"the {column.Key} could be column {Quote(hits[0])} or {Quote(hits[1])}", Each(role, hits));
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
        else if (totals is [int amount] && parts is [int price] && free.Any(quantity => IsProductOf(amount, price, quantity)))
        {
            CostColumns = parts;
        }
        else if (totals.Length == 0 && parts.Where(column => !Has(column, Laying)).ToArray() is [int supply, ..] supplies && supplies.Length < parts.Length)
        {
            IEnumerable<string> Sum(int column) => parts.Except(supplies).Prepend(column).Order().Select(part => table.Header[part]);
            string[] sums = [.. supplies.Take(MostOffered).Select(column => Option(Cost, string.Join('+', Sum(column))))];
            Refuse($"the cost could be {Quote(supply)} alone or with the work of laying it", [.. sums, .. Each(Cost, supplies)]);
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
            Refuse($"the cost could be column {Quote(choices[0])} or {Quote(choices[^1])}", Each(Cost, choices.Where(column => !IsAmount(column, money)).DefaultIfEmpty(choices[0])));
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

    /// <summary>Whether a column is some price times a quantity, and so is the price of no one metre.</summary>
    private bool IsAmount(int column, int[] money) => money.Any(price => price != column && free.Any(quantity => IsProductOf(column, price, quantity)));

    private bool IsProductOf(int total, int price, int quantity)
    {
        if (!Regex.IsMatch(names[quantity], "^(quantit|qty|qte|qtd|cantidad|menge|кол|数量|工程量)"))
        {
            return false;
        }

        double[] ratios = [.. NumbersIn(total).Zip(NumbersIn(price), NumbersIn(quantity)).Select(row => row.First / (row.Second * row.Third)).OfType<double>().Where(double.IsFinite)];
        return ratios.Length > 0 && ratios.All(ratio => Math.Abs(ratio - 1) <= 0.02);
    }

    private bool IsByWeight() => CostColumns.Any(column => PriceText.KilogramsIn(table.Header[column]) is not null)
        || (roles.TryGetValue(Per, out int per) && table.Rows.Any(row => PriceText.KilogramsOf(row[per]) is not null));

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
            Refuse("the list gives no bore, and no wall or SDR to work it out from the outside diameter; add a column for one of them");
        }
        else if (hasWall || roles.ContainsKey(Outside))
        {
            string header = table.Header[column];
            bool isOutside = roles.TryGetValue(Outside, out int outside) && NumbersIn(outside).SequenceEqual(NumbersIn(column));
            string[] options = isOutside ? [] : hasWall ? [Option(Outside, header), .. IsOfPolyethylene() ? [] : (string[])[Option(Inside, header)]] : [Option(Inside, header)];
            Refuse($"column {Quote(column)} could be the bore or the outside diameter{(isOutside ? "; add a column for the bore, the wall or the SDR" : "")}", options);
        }
        else if (isNominal && IsOfPolyethylene())
        {
            Refuse($"the {Quote(column)} of a PE pipe is its outside diameter, and the list gives no bore, wall or SDR; add a column for one of them");
        }
        else
        {
            roles[Inside] = column;
        }
    }

    private bool IsOfPolyethylene() =>
        ((string[])[Material, Label]).Where(roles.ContainsKey).Any(role => table.Rows.Any(row => PriceLayouts.IsPolyethylene(row[roles[role]])));

    /// <summary>Keeps the columns that say what a price is for only where its header does not.</summary>
    private void SettleLength()
    {
        string header = table.Header[CostColumns[0]];
        if (IsByWeight())
        {
            roles.Remove(Length);
            return;
        }

        roles.Remove(Weight);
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
