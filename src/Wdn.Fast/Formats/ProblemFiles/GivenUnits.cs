namespace Wdn.Fast.Formats.ProblemFiles;

/// <summary>Notes the units in which the user gave the limits, so that they can be shown in those.</summary>
internal static class GivenUnits
{
    public static Network NotedIn(Network network, KeySet keys)
    {
        Units units = network.Units;
        Dictionary<string, Unit> given = [];
        void Note(Unit usual, Func<string, Unit?> named, params string[] limits)
        {
            foreach (string key in limits)
            {
                if (NumberText.Split(keys.Cell(key)?.Text ?? "") is var (_, words) && named(words) is { } unit && unit.Name != usual.Name)
                {
                    given[key] = unit;
                }
            }
        }

        Note(units.Pressure, units.PressureNamed, "minPressure", "maxPressure", "firePressure", "burstPressure", "allowedDrop");
        Note(units.Velocity, Units.VelocityNamed, "maxVelocity", "fireMaxVelocity");
        Note(units.HeadLoss, Units.HeadLossNamed, "maxHeadLoss");
        Note(units.Flow, Units.FlowNamed, "fireFlow");
        Note(units.Length, Units.LengthNamed, PeriodReader.ToleranceKey);
        return given.Count == 0 ? network : network with { Units = units.WithGiven(given) };
    }
}
