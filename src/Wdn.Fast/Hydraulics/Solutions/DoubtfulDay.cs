namespace Wdn.Fast.Hydraulics.Solutions;

/// <summary>The day that leads up to a family's incidents, where EPANET's run of it cannot be predicted.</summary>
internal sealed record DoubtfulDay(IncidentKind Family, LimitCheck Check, double Violation);
