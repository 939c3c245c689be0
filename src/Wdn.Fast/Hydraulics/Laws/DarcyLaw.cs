using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wdn.Fast;

/// <summary>
/// Darcy-Weisbach as in EPANET: Swamee and Jain's friction factor from Re 4000, laminar up to Re 2000, and Dunlop's
/// cubic between. The parameters are Re / 4000 per unit of y, and roughness / (3.7 × diameter).
/// </summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct DarcyLaw<TLanes, T>(T* constants) : ILossLaw<DarcyLaw<TLanes, T>, TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // 5.74 / 4000^0.9, and (ln 10 / 2)². Friction factors are relative to the nominal one in the pipe's scale.
    private const double ViscousTermAt4000 = 3.288954763453991e-3;
    private const double FrictionScale = 1.3254745276195996 / PipeLaw.NominalFriction;
    private const double LaminarAt2000 = 0.032 / PipeLaw.NominalFriction;

    private readonly Polynomial<TLanes, T> mantissaPower = new(constants + PowerTable.Terms);
    private readonly Polynomial<TLanes, T> mantissaLog = new(constants + PowerTable.Length);
    private readonly TLanes mantissaMask = LaneMath<TLanes, T>.MantissaMask();
    private readonly TLanes one = Of(1);
    private readonly T* table = constants;

    public static int Parameters => 2;

    [MethodImpl(Inline)]
    public static DarcyLaw<TLanes, T> Create(T* constants) => new(constants);

    [MethodImpl(Inline)]
    public TLanes Ratio(TLanes y, TLanes* parameters, out TLanes slope)
    {
        TLanes size = TLanes.Abs(y), reynolds = size * parameters[0];
        TLanes turbulent = LaneMath<TLanes, T>.Clamp(reynolds, one, Of(typeof(T) == typeof(float) ? PowerTable.SingleLimit : PowerTable.DoubleLimit));
        TLanes viscous = TLanes.OctaveScale(turbulent, table) * mantissaPower.AtHigherDegree(TLanes.MergeBits(mantissaMask, turbulent, one));
        TLanes sum = TLanes.MultiplyAdd(viscous, Of(ViscousTermAt4000), parameters[1]);
        TLanes log = TLanes.MultiplyAdd(LaneMath<TLanes, T>.Exponent(sum), Of(0.6931471805599453), mantissaLog.AtHigherDegree(TLanes.MergeBits(mantissaMask, sum, one)));
        TLanes reciprocal = one / (sum * log), inverseLog = reciprocal * sum;
        TLanes friction = inverseLog * inverseLog * Of(FrictionScale);
        TLanes frictionSlope = friction * TLanes.MultiplyAdd(viscous * Of(0.9 * ViscousTermAt4000), reciprocal, one);
        TLanes ratio = size * friction;
        slope = size * frictionSlope;
        if (TLanes.WhereLess(reynolds, one) != 0)
        {
            // Hermite's cubic in t = Re / 2000 - 1 meets the value and slope of both neighbouring laws.
            TLanes x = reynolds + reynolds, t = x - one, endSlope = frictionSlope - friction, rise = friction - Of(LaminarAt2000);
            TLanes cubic = endSlope - Of(LaminarAt2000) - (rise + rise), square = rise + Of(LaminarAt2000) - cubic;
            TLanes between = TLanes.MultiplyAdd(TLanes.MultiplyAdd(TLanes.MultiplyAdd(cubic, t, square), t, Of(-LaminarAt2000)), t, Of(LaminarAt2000));
            TLanes gradient = TLanes.MultiplyAdd(TLanes.MultiplyAdd(cubic * Of(3), t, square + square), t, Of(-LaminarAt2000));
            TLanes laminar = Of(LaminarAt2000 / 2) / parameters[0];
            ratio = TLanes.IfLess(x, one, laminar, TLanes.IfLess(reynolds, one, size * between, ratio));
            slope = TLanes.IfLess(x, one, laminar * Of(0.5), TLanes.IfLess(reynolds, one, size * TLanes.MultiplyAdd(reynolds, gradient, between), slope));
        }

        return ratio;
    }

    [MethodImpl(Inline)]
    private static TLanes Of(double value) => LaneMath<TLanes, T>.Of(value);
}
