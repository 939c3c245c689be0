using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Wdn.Fast.Results.Records;

/// <summary>
/// Digests all that an object holds, field by field, without being told what those are. Texts are left out, since they are only
/// names. So is a field that is zero or empty, so that adding a field to a type does not change the digest of what does not use it.
/// </summary>
/// <param name="ignored">Fields to leave out, as "Type.Field".</param>
/// <param name="unlisted">Fields that count, but that are not added to <see cref="Used"/>. Nor is anything within them.</param>
internal sealed class FieldDigest(IReadOnlySet<string> ignored, IReadOnlySet<string> unlisted)
{
    private const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly Dictionary<Type, Field[]> fieldsOf = [];

    /// <summary>Loads and pipes share most of their parts.</summary>
    private readonly Dictionary<object, ulong> known = new(ReferenceEqualityComparer.Instance);

    /// <summary>The fields that were neither zero nor empty somewhere.</summary>
    public HashSet<string> Used { get; } = [];

    public ulong Of(object? value) => Of(value, lists: true);

    private static ulong Join(ulong first, ulong second) => SeededRandom.Mix(SeededRandom.Mix(first + 1) ^ second);

    private static ulong OfName(string name) => name.Aggregate(0ul, (hash, letter) => Join(hash, letter));

    /// <summary>Zero for a value that is zero or empty.</summary>
    private ulong Of(object? value, bool lists) => value switch
    {
        null or string => 0,

        // Rounded to float, so that the last bits of another system's pow do not count.
        double number => number == 0 ? 0 : BitConverter.SingleToUInt32Bits((float)number),
        IConvertible whole => (ulong)whole.ToInt64(null),
        ValueType => OfFields(value, lists),
        _ => known.TryGetValue(value, out ulong digest) ? digest : known[value] = value is IEnumerable items ? OfItems(items, lists) : OfFields(value, lists),
    };

    private ulong OfItems(IEnumerable items, bool lists)
    {
        ulong digest = 0;
        foreach (object? item in items)
        {
            digest = Join(digest, Of(item, lists));
        }

        return digest;
    }

    private ulong OfFields(object value, bool lists)
    {
        Type type = value.GetType();
        ulong digest = type.IsValueType ? 0ul : 1ul;
        foreach (Field field in fieldsOf.GetValueOrDefault(type) ?? (fieldsOf[type] = [.. FieldsOf(type)]))
        {
            object? held = field.Info.GetValue(value);
            ulong own = Of(held, lists && field.IsListed);

            // A number that may be missing says something by being there, even as zero.
            if (own != 0 || (field.IsOptional && held is not null))
            {
                digest = Join(digest, Join(field.Digest, own));
                if (lists && field.IsListed)
                {
                    Used.Add(field.Name);
                }
            }
        }

        return digest;
    }

    /// <summary>A property that works out its own value may keep that in a field, which says nothing new, and is filled only on first use.</summary>
    private IEnumerable<Field> FieldsOf(Type? type) => type is null ? [] : FieldsOf(type.BaseType).Concat(
        from info in type.GetFields(Own)
        let name = info.Name.StartsWith('<') ? info.Name[1..info.Name.IndexOf('>', StringComparison.Ordinal)] : info.Name
        let full = $"{type.Name}.{name}"
        where !ignored.Contains(full) && type.GetProperty(name, Own)?.GetMethod?.IsDefined(typeof(CompilerGeneratedAttribute)) != false
        select new Field(info, full, OfName(full), !unlisted.Contains(full), Nullable.GetUnderlyingType(info.FieldType) is not null));

    private sealed record Field(FieldInfo Info, string Name, ulong Digest, bool IsListed, bool IsOptional);
}
