using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Wdn.Fast.Interop;

/// <summary>
/// The C interface. All but the evaluation of designs is rare, and goes as JSON through <see cref="Call"/>. No exception
/// may leave it, since that would end the caller's process.
/// </summary>
internal static unsafe class Exports
{
    private const long Failed = -1;

    [ThreadStatic]
    private static Exception? lastFault;

    /// <summary>Answers a <see cref="Request"/> in UTF-8, with text that the caller must <see cref="Free"/>. Null asks why the thread's last evaluation failed.</summary>
    [UnmanagedCallersOnly]
    public static nint Call(byte* request)
    {
        try
        {
            return request is null ? Reply(Fault.Of(lastFault!)) : Reply(new { Value = Request.Parse(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(request)).Answer() });
        }
        catch (Exception fault)
        {
            return Reply(Fault.Of(fault));
        }
    }

    [UnmanagedCallersOnly]
    public static void Free(nint reply) => Marshal.FreeCoTaskMem(reply);

    /// <summary>Works on a <see cref="Batch"/> from one design on. Returns the next that is still to do, or -1.</summary>
    [UnmanagedCallersOnly]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Evaluate(long handle, byte* designs, long count, int itemSize, Wishes wishes, double* results, double* heads, long first)
    {
        try
        {
            return Handles.Get<BatchSource>(handle).Evaluate(new(designs, count, itemSize, wishes, results, heads), first);
        }
        catch (Exception fault)
        {
            lastFault = fault;
            return Failed;
        }
    }

    private static nint Reply(object reply) => Marshal.StringToCoTaskMemUTF8(JsonSerializer.Serialize(reply, JsonSerializerOptions.Web));

    private sealed record Fault(string Error, string Message)
    {
        public static Fault Of(Exception fault) => fault switch
        {
            InputException => new("input", fault.Message),
            ArgumentOutOfRangeException { ParamName: { } name, ActualValue: { } value } => new("value", $"{JsonNamingPolicy.SnakeCaseLower.ConvertName(name)} cannot be {value}"),
            ArgumentException or OverflowException or NotSupportedException => new("value", fault.Message),
            JsonException json => new("type", $"{json.Path?.TrimStart('$', '.')} is of the wrong type, or too large: counts and seeds must be integers, and names text"),
            IOException or UnauthorizedAccessException => new("os", fault.Message),
            OutOfMemoryException => new("memory", "not enough memory for this problem and these settings"),
            _ => new("runtime", fault.ToString()),
        };
    }
}
