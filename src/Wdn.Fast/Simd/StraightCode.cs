using System.Reflection;
using System.Reflection.Emit;

namespace Wdn.Fast.Simd;

/// <summary>A value in generated code: in a local, or else still in its slot.</summary>
internal sealed record Operand(LocalBuilder? Local, int Slot = 0);

/// <summary>
/// Generates branch-free code over an array of lanes, for any register type. It calls the runtime's intrinsics directly,
/// because the JIT stops inlining long before the end of such a method.
/// </summary>
internal sealed unsafe class StraightCode
{
    /// <summary>The JIT keeps no more than about a thousand locals in registers.</summary>
    private const int LocalsPerPart = 800;
    private const int RecentValues = 12;

    private readonly Type register;
    private readonly int registerSize;
    private readonly MethodInfo multiplyAdd, max;
    private readonly Dictionary<string, MethodInfo?> operators = [];
    private readonly List<DynamicMethod> parts = [];
    private readonly List<(int Slot, Operand Value)> recent = [];
    private readonly Dictionary<int, Operand> constants = [];
    private ILGenerator? code;
    private int locals;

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

    /// <summary>Starts a stretch of statements. Operands hold only until the next one.</summary>
    public void Begin()
    {
        if (code is null || locals > LocalsPerPart)
        {
            code?.Emit(OpCodes.Ret);
            parts.Add(NewMethod());
            code = parts[^1].GetILGenerator();
            locals = 0;
            recent.Clear();
            constants.Clear();
        }
    }

    /// <summary>A slot's value, which must be used before the slot is next stored to.</summary>
    public Operand Read(int slot) => recent.FindLast(stored => stored.Slot == slot).Value ?? new(null, slot);

    /// <summary>A slot that nothing is stored to, and that is worth a register throughout.</summary>
    public Operand Constant(int slot) => constants[slot] = constants.GetValueOrDefault(slot) ?? Hold(Read(slot));

    /// <summary>Takes a value into a register.</summary>
    public Operand Hold(Operand value)
    {
        if (value.Local is not null)
        {
            return value;
        }

        Push(value);
        return Pop();
    }

    /// <param name="slot">Where it goes.</param>
    /// <param name="value">What goes there.</param>
    /// <param name="isReadSoon">Keeps it in a register for a while: reading it back from memory would take ten cycles.</param>
    public void Store(int slot, Operand value, bool isReadSoon = true)
    {
        value = Hold(value);
        Address(slot);
        Push(value);
        Code.Emit(OpCodes.Stobj, register);
        recent.RemoveAll(stored => stored.Slot == slot);
        if (isReadSoon)
        {
            recent.Add((slot, value));
            recent.RemoveRange(0, Math.Max(0, recent.Count - RecentValues));
        }
    }

    public Operand Add(Operand left, Operand right, int sign = 1) =>
        Operate(left, right, sign > 0 ? OpCodes.Add : OpCodes.Sub, sign > 0 ? "op_Addition" : "op_Subtraction");

    public Operand Multiply(Operand left, Operand right) => Operate(left, right, OpCodes.Mul, "op_Multiply");

    public Operand Divide(Operand left, Operand right) => Operate(left, right, OpCodes.Div, "op_Division");

    /// <summary>The right factor may stay in memory.</summary>
    public Operand MultiplyAdd(Operand left, Operand right, Operand addend)
    {
        left = Hold(left);
        addend = Hold(addend);
        Push(left);
        Push(right);
        Push(addend);
        Code.Emit(OpCodes.Call, multiplyAdd);
        return Pop();
    }

    public Operand Max(Operand left, Operand right)
    {
        Push(left);
        Push(right);
        Code.Emit(OpCodes.Call, max);
        return Pop();
    }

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

    private static DynamicMethod NewMethod() => new("StraightCode", null, [typeof(object), typeof(void*)], typeof(StraightCode).Module) { InitLocals = false };

    private void Address(int slot)
    {
        Code.Emit(OpCodes.Ldarg_1);
        Code.Emit(OpCodes.Ldc_I4, slot * registerSize);
        Code.Emit(OpCodes.Add);
    }

    private void Push(Operand value)
    {
        if (value.Local is not null)
        {
            Code.Emit(OpCodes.Ldloc, value.Local);
            return;
        }

        Address(value.Slot);
        Code.Emit(OpCodes.Ldobj, register);
    }

    private Operand Pop()
    {
        LocalBuilder local = Code.DeclareLocal(register);
        Code.Emit(OpCodes.Stloc, local);
        locals++;
        return new(local);
    }

    private Operand Operate(Operand left, Operand right, OpCode scalar, string vector)
    {
        Push(left);
        Push(right);
        if (register.IsPrimitive)
        {
            Code.Emit(scalar);
        }
        else
        {
            Code.Emit(OpCodes.Call, operators[vector] = operators.GetValueOrDefault(vector) ?? register.GetMethod(vector, [register, register])!);
        }

        return Pop();
    }
}
