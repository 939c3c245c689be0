namespace Wdn.Fast.Hydraulics.Periods;

/// <summary>Is shown each solve of a period or a fire, while the solver still holds it. A design that is solved again is shown again.</summary>
internal interface IScenarioObserver
{
    void OnStep(int design, Timeline timeline, ISolvedState state);

    void OnFire(int design, int hydrant, FireReading reading, ISolvedState state);
}
