namespace Wdn.Fast.Hydraulics.Planning;

/// <summary>Lists of signed indices, one after another in a single array.</summary>
internal sealed class SignedLists
{
    public SignedLists(int lists, IEnumerable<(int List, Signed Item)> items)
    {
        (int List, Signed Item)[] all = [.. items];
        First = new int[lists + 1];
        Array.ForEach(all, entry => First[entry.List]++);
        for (int list = 0; list < lists; list++)
        {
            First[list + 1] += First[list];
        }

        Items = new Signed[all.Length];
        for (int entry = all.Length - 1; entry >= 0; entry--)
        {
            Items[--First[all[entry].List]] = all[entry].Item;
        }
    }

    public int Count => First.Length - 1;

    public int[] First { get; }

    public Signed[] Items { get; }

    public ReadOnlySpan<Signed> this[int list]
    {
        [System.Runtime.CompilerServices.MethodImpl(Inline)]
        get => Items.AsSpan(First[list], First[list + 1] - First[list]);
    }
}
