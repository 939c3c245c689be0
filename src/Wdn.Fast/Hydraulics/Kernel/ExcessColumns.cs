namespace Wdn.Fast;

/// <summary>
/// Takes, for each limit, a row with the amount by which each design exceeds it. The first row is for demand that is
/// cut off. Whole registers are written, so a row must have room up to a multiple of 16.
/// </summary>
internal readonly unsafe struct ExcessColumns(float* start, int pitch)
{
    public readonly float* Start = start;
    public readonly int Pitch = pitch;

    public static int Rows(HydraulicPlan plan)
    {
        PlanTables<double> tables = plan.Tables<double>();
        return (int)(1 + tables.MinHeads.Length + tables.MaxHeads.Length + tables.Velocities.Length / tables.Stride);
    }

    [System.Runtime.CompilerServices.MethodImpl(Inline)]
    public ExcessColumns From(int design) => Start is null ? default : new(Start + design, Pitch);
}
