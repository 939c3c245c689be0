namespace Wdn.Fast.Formats.Inp;

/// <summary>Reads the [OPTIONS] of pressure-driven demand. EPANET checks their rows in order, whether or not the model uses them.</summary>
internal sealed class InpDemandModel
{
    /// <summary>In the model's unit of pressure. EPANET keeps the required pressure this far above the minimum.</summary>
    private const double LeastRange = 0.1;
    private const double LeastExponent = 0.1, MostExponent = 5;

    private readonly List<(InpRow Row, string Text)> faults = [];
    private readonly InpRow? model;
    private double minimum;
    private double? required;
    private double exponent = 0.5;

    public InpDemandModel(InpDocument document)
    {
        foreach (InpRow row in document.Rows("OPTIONS").Where(row => row.Count > 2 && Takes(row)))
        {
            if (row.Is(0, "DEMAND"))
            {
                model = row;
            }
            else if (Take(row) is { } fault)
            {
                faults.Add((row, fault));
            }
        }
    }

    public static bool Takes(InpRow row) => row.IsAny(0, "MINI", "REQ") || (row.Is(0, "PRESSURE") && row.Is(1, "EXP")) || (row.Is(0, "DEMAND") && row.Is(1, "MODEL"));

    public bool IsFaulty(InpRow row) => faults.Exists(fault => fault.Row.Line == row.Line);

    /// <summary>Null where demands are met in full. A faulty row is an error only if it bears on the answer.</summary>
    public PressureDemand? Read(Units units)
    {
        if (model is null || model.Is(2, "DDA"))
        {
            return null;
        }

        if (!model.Is(2, "PDA"))
        {
            model.Error($"unknown demand model {InputLog.Quote(model[2])}; expected DDA or PDA");
        }

        faults.ForEach(fault => fault.Row.Error(fault.Text));
        return new(units.Pressure.ToSi(minimum), units.Pressure.ToSi(required ?? minimum + LeastRange), exponent);
    }

    /// <summary>Returns what is wrong with the row; null if it is taken.</summary>
    private string? Take(InpRow row)
    {
        if (!NumberText.TryWithComma(row[2], out double value) || value < 0)
        {
            return $"{InputLog.Quote(row[2])} must be a number, and not negative";
        }

        if (row.Is(0, "PRESSURE"))
        {
            exponent = value;
            return value is < LeastExponent or > MostExponent ? $"the pressure exponent must be from {LeastExponent} to {MostExponent}" : null;
        }

        // EPANET takes a required pressure of exactly its default for one that has not been given.
        (double lower, double? upper) = row.Is(0, "MINI") ? (value, required == LeastRange ? null : required) : (minimum, value);
        if (upper - lower < LeastRange)
        {
            return $"the required pressure must be at least {LeastRange} above the minimum pressure";
        }

        (minimum, required) = (lower, upper);
        return null;
    }
}
