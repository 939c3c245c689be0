using System.Runtime.CompilerServices;
using Wdn.Fast.Hydraulics.Laws;
using Wdn.Fast.Networks;
using Wdn.Fast.Problems;
using Wdn.Fast.Simd;

namespace Wdn.Fast.Benchmarks;

/// <summary>The laws by themselves, in float, per value.</summary>
public unsafe class HeadLoss
{
    private const int Values = 2048;

    private readonly Aligned<float> flows = new(Values), results = new(Values), parameters = new(64);
    private Action power = null!, hazenWilliams = null!, darcyWeisbach = null!;

    [GlobalSetup]
    public void Setup()
    {
        var random = new SeededRandom(1);
        foreach (ref float flow in flows.Span)
        {
            flow = (float)(0.1 + 5 * random.NextDouble()) * (random.Next(2) * 2 - 1);
        }

        Network network = Problem.Load("hanoi").Network;
        (power, hazenWilliams, darcyWeisbach) = InstructionSet.Target.Create(new Loops(this, network));
    }

    /// <summary>|y|^0.852, against the library function that it replaces.</summary>
    [Benchmark(OperationsPerInvoke = Values)]
    public void Power() => power();

    [Benchmark(OperationsPerInvoke = Values)]
    public void LibraryPower()
    {
        for (int value = 0; value < Values; value++)
        {
            results.Start[value] = MathF.Pow(Math.Abs(flows.Start[value]), 0.852f);
        }
    }

    [Benchmark(OperationsPerInvoke = Values)]
    public void HazenWilliams() => hazenWilliams();

    [Benchmark(OperationsPerInvoke = Values)]
    public void DarcyWeisbach() => darcyWeisbach();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run<TLanes, TLaw>(Aligned<float> constants, bool withLoss)
        where TLanes : unmanaged, ILanes<TLanes, float>
        where TLaw : struct, ILossLaw<TLaw, TLanes, float>
    {
        TLaw law = TLaw.Create(constants.Start);
        TLanes* result = (TLanes*)results.Start, pipe = (TLanes*)parameters.Start;
        for (TLanes* y = (TLanes*)flows.Start, end = (TLanes*)flows.End; y < end; y++)
        {
            TLanes ratio = law.Ratio(*y, law.FirstStage(*y, pipe), pipe, out TLanes slope);
            *result++ = withLoss ? TLanes.MultiplyAdd(*y, ratio, slope) : ratio;
        }
    }

    private sealed class Loops(HeadLoss owner, Network network) : ILaneFactory<float, (Action, Action, Action)>
    {
        public (Action, Action, Action) Create<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, float>
        {
            Aligned<float> power = new PipeLaw(network, HazenWilliamsLaw.Epanet).Constants<float>();
            Aligned<float> darcy = new PipeLaw(network with { Formula = LossFormula.DarcyWeisbach }, HazenWilliamsLaw.Epanet).Constants<float>();

            // A turbulent flow in a smooth pipe.
            ((TLanes*)owner.parameters.Start)[0] = TLanes.Broadcast(30);
            ((TLanes*)owner.parameters.Start)[1] = TLanes.Broadcast(1e-4f);
            return (
                () => owner.Run<TLanes, PowerLaw<TLanes, float>>(power, withLoss: false),
                () => owner.Run<TLanes, PowerLaw<TLanes, float>>(power, withLoss: true),
                () => owner.Run<TLanes, DarcyLaw<TLanes, float>>(darcy, withLoss: true));
        }
    }
}
