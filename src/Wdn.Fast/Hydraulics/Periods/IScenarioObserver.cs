namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>Is shown each solve of a period or an incident, while the solver still holds it. A design that is solved again is shown again.</summary>
internal interface IScenarioObserver
{
    void OnStep(int design, int scenario, Timeline timeline, ILaneNetwork state)
    {
    }

    /// <summary>Comes before a family's incidents, if EPANET's run of the day up to them cannot be predicted.</summary>
    void OnDoubtfulDay(int design, Doubt doubt)
    {
    }

    /// <summary>The incident goes by its number among <see cref="SizingProblem.Incidents"/>.</summary>
    void OnIncident(int design, int incident, IncidentReading reading, ILaneNetwork state)
    {
    }
}
