using Wdn.Fast.Networks;

namespace Wdn.Fast.Formats.Inp;

/// <summary>Rewrites what is read here but not by EPANET 2.3, so that EPANET can run a copy of the model to the same heads.</summary>
internal static class InpRepairs
{
    public static TextFile Apply(TextFile model, Units units)
    {
        var document = new InpDocument(model, new());
        var edits = new InpEdits(document);
        ModernisePumps(edits, document, units);
        return model with { Text = edits.Apply() };
    }

    private static void ModernisePumps(InpEdits edits, InpDocument document, Units units)
    {
        HashSet<string> curveIds = [.. document.Rows("CURVES").Select(row => row[0])];
        List<string> points = [];
        foreach (InpRow row in document.Rows("PUMPS").Where(InpPumps.HasOldForm))
        {
            Range numbers = row.ExtentOf(InpPumps.FirstField).Start..row.EndOfFields;
            Point[] curve = InpPumps.OldCurve(row);
            if (curve.Length == 0)
            {
                // EPANET 2.3 converts kilowatts once too often, which this undoes.
                double power = row.Number(InpPumps.FirstField, "power") * (units.IsMetric ? InpPumps.KilowattsPerHorsepower : 1);
                string remark = units.IsMetric ? $" ;{row[InpPumps.FirstField]} kW, as EPANET 2.3 needs it written" : "";
                edits.Replace(numbers, $"POWER {NumberText.Write(Math.Round(power, 12))}{remark}");
                continue;
            }

            string id = InpEdits.NewId("pump", curveIds);
            edits.Replace(numbers, $"HEAD {id}");
            points.AddRange(curve.Select(point => $"{id} {NumberText.Write(point.X)} {NumberText.Write(point.Y)}"));
        }

        edits.AppendSection("CURVES", points);
    }
}
