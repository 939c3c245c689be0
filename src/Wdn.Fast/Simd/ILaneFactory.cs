namespace Wdn.Fast.Simd;

/// <summary>Builds something for a lane type that is chosen at run time.</summary>
internal interface ILaneFactory<T, out TResult>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    TResult Create<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, T>;
}
