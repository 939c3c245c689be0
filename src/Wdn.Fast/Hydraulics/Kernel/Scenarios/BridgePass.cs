using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Hydraulics.Planning;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Scenarios;

/// <summary>Works out the losses of the pipes in no loop, where their flows differ from lane to lane and so are in no table.</summary>
internal sealed unsafe class BridgePass<TLanes, T, TLaw>(KernelPlan kernel, Aligned<TLanes> edges)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLaw : struct, ILossLaw<TLaw, TLanes, T>
{
    private readonly PlanTables<T> tables = kernel.Tables<T>();
    private readonly TLanes* records = edges.Start + kernel.Layout.FirstBridge;

    private static int RecordLength => LaneLayout.Parameters + TLaw.Parameters;

    /// <summary>Looks up each lane's coefficients.</summary>
    [MethodImpl(HotPass)]
    public void Begin(byte* rows)
    {
        TLanes* record = records;
        nint table = (nint)tables.LoopedRows.Length * (1 + TLaw.Parameters);
        for (int* row = tables.BridgeRows.Start, end = tables.BridgeRows.End; row < end; row++, record += RecordLength)
        {
            edges.AssertHolds(record, RecordLength);
            for (int coefficient = 0; coefficient <= TLaw.Parameters; coefficient++)
            {
                record[LaneLayout.Scale + coefficient] = tables.Coefficients.Pick<TLanes>(table++, rows + *row);
            }
        }
    }

    [MethodImpl(HotPass)]
    public void Carry(LoadTables<T> load)
    {
        TLaw law = TLaw.Create(tables.LawConstants.Start);
        TLanes* record = records;
        for (T* flow = load.BridgeFlows.Start, end = load.BridgeFlows.End; flow < end; flow++, record += RecordLength)
        {
            Carry(law, record, TLanes.Broadcast(*flow));
        }
    }

    /// <param name="flows">See <see cref="DemandPlan"/>.</param>
    [MethodImpl(HotPass)]
    public void Carry(Aligned<TLanes> flows)
    {
        TLaw law = TLaw.Create(tables.LawConstants.Start);
        TLanes* record = records;
        foreach (Signed flow in kernel.Demands!.BridgeFlows)
        {
            Carry(law, record, flows[flow.Index] * LaneMath<TLanes, T>.Of(flow.Sign));
            record += RecordLength;
        }
    }

    [MethodImpl(Inline)]
    private static void Carry(TLaw law, TLanes* record, TLanes flow)
    {
        TLanes y = record[LaneLayout.Scale] * flow;
        TLanes* parameters = record + LaneLayout.Parameters;
        record[LaneLayout.ScaledFlow] = y;
        record[LaneLayout.Loss] = y * law.Ratio(y, TLaw.HasFirstStage ? law.FirstStage(y, parameters) : default, parameters, out _);
    }
}
