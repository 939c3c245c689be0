using Wdn.Fast.Simd;

namespace Wdn.Fast.Hydraulics.Laws;

/// <summary>
/// Darcy-Weisbach as in EPANET: Swamee and Jain's friction factor from Re 4000, laminar up to Re 2000, and Dunlop's
/// cubic between. The parameters are Re / 4000 per unit of y, and roughness / (3.7 × diameter).
/// </summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct DarcyLaw<TLanes, T>(T* constants) : ILossLaw<DarcyLaw<TLanes, T>, TLanes, T>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // 5.74 / 4000^0.9, and (log2 10 / 2)². Friction factors are relative to the nominal one in the pipe's scale.
    private const double ViscousTermAt4000 = 3.288954763453991e-3;
    private const double FrictionScale = 2.758801566900495 / PipeLaw.NominalFriction;
    private const double LaminarAt2000 = 0.032 / PipeLaw.NominalFriction;

    private readonly Polynomial<TLanes, T> mantissaPower = new(constants + PowerTable.Terms);
    private readonly Polynomial<TLanes, T> mantissaLog = new(constants + PowerTable.Length);
    private readonly TLanes mantissaMask = LaneMath<TLanes, T>.MantissaMask();
    private readonly TLanes one = Of(1), limit = Of(typeof(T) == typeof(float) ? PowerTable.SingleLimit : PowerTable.DoubleLimit);
    private readonly TLanes viscousTerm = Of(ViscousTermAt4000), viscousSlope = Of(0.9 * ViscousTermAt4000 / 0.6931471805599453), frictionScale = Of(FrictionScale);
    private readonly T* table = constants;

    public static int Parameters => 2;

    public static bool HasFirstStage => true;

    [MethodImpl(Inline)]
    public static DarcyLaw<TLanes, T> Create(T* constants) => new(constants);

    /// <summary>(Re / 4000)^-0.9, and 1 below Re 4000.</summary>
    [MethodImpl(Inline)]
    public TLanes FirstStage(TLanes y, TLanes* parameters)
    {
        TLanes reynolds = LaneMath<TLanes, T>.Clamp(TLanes.Abs(y) * parameters[0], one, limit);
        return TLanes.OctaveScale(reynolds, table) * mantissaPower.AtHigherDegree(TLanes.MergeBits(mantissaMask, reynolds, one));
    }

    [MethodImpl(Inline)]
    public TLanes Ratio(TLanes y, TLanes firstStage, TLanes* parameters, out TLanes slope)
    {
        TLanes size = TLanes.Abs(y), reynolds = size * parameters[0];
        TLanes sum = TLanes.MultiplyAdd(firstStage, viscousTerm, parameters[1]);
        TLanes inverseLog = one / (TLanes.Exponent(sum) + mantissaLog.AtHigherDegree(TLanes.MergeBits(mantissaMask, sum, one)));
        TLanes steepness = TLanes.MultiplyAdd(firstStage * viscousSlope / sum, inverseLog, one);
        TLanes ratio = size * frictionScale * (inverseLog * inverseLog);
        slope = ratio * steepness;
        if (TLanes.WhereLess(reynolds, one) != 0)
        {
            TLanes friction = frictionScale * (inverseLog * inverseLog), frictionSlope = friction * steepness;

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
