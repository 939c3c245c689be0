using System.Reflection;
using System.Reflection.Emit;

namespace Wdn.Fast.Simd;

/// <summary>
/// Generates branch-free code over an array of lanes, for any register type. It is a stack machine: operands are pushed,
/// and each operation replaces them by its result. It calls the runtime's intrinsics directly, because the JIT stops
/// inlining long before the end of such a method.
/// </summary>
internal sealed unsafe class StraightCode
{
    /// <summary>The JIT gives up optimising methods not much longer than this many operands.</summary>
    private const int OperandsPerPart = 1200;
    private const int RecentValues = 24;

    private readonly Type register;
    private readonly int registerSize;
    private readonly MethodInfo multiplyAdd, max;
    private readonly Dictionary<string, MethodInfo?> operators = [];
    private readonly List<DynamicMethod> parts = [];
    private readonly List<(int Slot, LocalBuilder? Value)> recent = [];
    private ILGenerator? code;
    private int operands;

    public StraightCode(Type register, int registerSize)
    {
        this.register = register;
        this.registerSize = registerSize;
        Type functions = register.IsPrimitive ? register : register.Assembly.GetType(register.GetGenericTypeDefinition().FullName!.Split('`')[0])!;
        multiplyAdd = functions.GetMethod("FusedMultiplyAdd", [register, register, register])!;
        max = functions.GetMethod("MaxNative")!;
        max = register.IsPrimitive ? max : max.MakeGenericMethod(register.GenericTypeArguments);
    }

    public delegate void Routine(void* slots);

    private ILGenerator Code => code!;

    /// <summary>Starts a stretch of statements. The two locals hold only until the next one.</summary>
    public void Begin()
    {
        if (code is null || operands > OperandsPerPart)
        {
            code?.Emit(OpCodes.Ret);
            parts.Add(NewMethod());
            code = parts[^1].GetILGenerator();
            operands = 0;
            code.DeclareLocal(register);
            code.DeclareLocal(register);
            recent.Clear();
        }
    }

    public void Load(int slot)
    {
        if (recent.FindLast(stored => stored.Slot == slot).Value is { } value)
        {
            Code.Emit(OpCodes.Ldloc, value);
            return;
        }

        Address(slot);
        Code.Emit(OpCodes.Ldobj, register);
    }

    /// <summary>The value also stays in a register for a while: reading it back from memory would take ten cycles.</summary>
    public void Store(int slot)
    {
        LocalBuilder value = Code.DeclareLocal(register);
        Code.Emit(OpCodes.Stloc, value);
        Address(slot);
        Code.Emit(OpCodes.Ldloc, value);
        Code.Emit(OpCodes.Stobj, register);
        recent.Add((slot, value));
        recent.RemoveRange(0, Math.Max(0, recent.Count - RecentValues));
    }

    public void GetLocal(int local) => Code.Emit(local == 0 ? OpCodes.Ldloc_0 : OpCodes.Ldloc_1);

    public void SetLocal(int local) => Code.Emit(local == 0 ? OpCodes.Stloc_0 : OpCodes.Stloc_1);

    public void Add(int sign = 1) => Operate(sign > 0 ? OpCodes.Add : OpCodes.Sub, sign > 0 ? "op_Addition" : "op_Subtraction");

    public void Multiply() => Operate(OpCodes.Mul, "op_Multiply");

    public void Divide() => Operate(OpCodes.Div, "op_Division");

    public void MultiplyAdd() => Code.Emit(OpCodes.Call, multiplyAdd);

    public void Max() => Code.Emit(OpCodes.Call, max);

    /// <summary>Compiles what was generated since the last call.</summary>
    public Routine Finish()
    {
        Begin();
        Code.Emit(OpCodes.Ret);

        // A delegate that is closed over its first argument is called without a thunk.
        Routine routine = (Routine)Delegate.Combine([.. parts.Select(part => part.CreateDelegate<Routine>(null))])!;
        parts.Clear();
        code = null;
        return routine;
    }

    private void Address(int slot)
    {
        operands++;
        Code.Emit(OpCodes.Ldarg_1);
        Code.Emit(OpCodes.Ldc_I4, slot * registerSize);
        Code.Emit(OpCodes.Add);
    }

    private static DynamicMethod NewMethod() => new("StraightCode", null, [typeof(object), typeof(void*)], typeof(StraightCode).Module) { InitLocals = false };

    private void Operate(OpCode scalar, string vector)
    {
        if (register.IsPrimitive)
        {
            Code.Emit(scalar);
        }
        else
        {
            Code.Emit(OpCodes.Call, operators[vector] = operators.GetValueOrDefault(vector) ?? register.GetMethod(vector, [register, register])!);
        }
    }
}
