using Wdn.Fast.Hydraulics.Kernel.Statuses;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Kernel.Solvers;

/// <summary>Sums the <see cref="Problems.Resilience"/> of a solved register of designs.</summary>
internal sealed unsafe class ResiliencePass<TLanes, T>(Aligned<TLanes> heads, Aligned<TLanes> edges, StatusPass<TLanes, T>? statuses)
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Aligned<TLanes> last = new(1);

    /// <summary>What <see cref="Of"/> last worked out.</summary>
    public TLanes Last => last[0];

    /// <summary>Infinity for a load without demand, so that it is never the least.</summary>
    [MethodImpl(HotPass)]
    public TLanes Of(byte* rows, ResilienceTables<T> tables)
    {
        if (tables.Customers.Length == 0)
        {
            return LaneMath<TLanes, T>.Of(double.PositiveInfinity);
        }

        TLanes available = TLanes.Broadcast(-tables.NeededPower);
        foreach (ref PowerTerm<T> term in tables.Powers.Span)
        {
            TLanes flow = term.StatusEdge >= 0 ? statuses!.FlowOf(term.StatusEdge) : edges[term.FlowSlot] / edges[term.ScaleSlot];
            available = TLanes.MultiplyAdd(flow * TLanes.Broadcast(term.Factor), heads[term.HeadSlot], available);
        }

        for (nint customer = 0; customer < tables.Driven.Length; customer++)
        {
            available -= statuses!.FlowOf(tables.Driven[customer].StatusEdge) * TLanes.Broadcast(tables.Customers[customer].NeededHead);
        }

        return last[0] = TLanes.IfLess(default, available, Surplus(rows, tables) / available, default);
    }

    [MethodImpl(HotPass)]
    private TLanes Surplus(byte* rows, ResilienceTables<T> tables)
    {
        TLanes one = LaneMath<TLanes, T>.Of(1), surplus = default;
        TLanes* head = heads.Start;
        OptionTables<T> diameters = tables.Diameters;
        CustomerPipe* pipe = tables.Pipes.Start;
        DrivenCustomer<T>* driven = tables.Driven.Length > 0 ? tables.Driven.Start : null;
        for (Customer<T>* customer = tables.Customers.Start, end = tables.Customers.End; customer < end; customer++)
        {
            heads.AssertHolds(head + customer->Slot);
            tables.Pipes.AssertHolds(pipe, customer->Decided);
            TLanes weight = TLanes.Broadcast(customer->Weight);
            if (customer->Decided > 0)
            {
                TLanes sum = TLanes.Broadcast(customer->Sum), widest = TLanes.Broadcast(customer->Widest), count = TLanes.Broadcast(customer->Count);
                for (CustomerPipe* last = pipe + customer->Decided; pipe < last; pipe++)
                {
                    TLanes diameter = diameters.Pick<TLanes>(pipe->Table, rows + pipe->Row);
                    sum += diameter;
                    widest = TLanes.IfLess(widest, diameter, diameter, widest);
                    count = TLanes.IfLess(default, diameter, count + one, count);
                }

                weight = TLanes.IfLess(default, sum, weight * sum / (count * widest), weight);
            }

            if (driven is not null)
            {
                weight *= TLanes.MultiplyAdd(statuses!.FlowOf(driven->StatusEdge), TLanes.Broadcast(driven->PerDemand), one);
                driven++;
            }

            surplus = TLanes.MultiplyAdd(weight, head[customer->Slot] - TLanes.Broadcast(customer->NeededHead), surplus);
        }

        return surplus;
    }
}
