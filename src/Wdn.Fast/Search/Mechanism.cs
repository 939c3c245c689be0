namespace Wdn.Fast.Search;

/// <summary>The parts of <c>auto</c> that can be switched off, so that tests and measurements can show what each is worth.</summary>
[Flags]
internal enum Mechanism
{
    None = 0,
    Construction = 1 << 0,
    Rerouting = 1 << 1,
    Transplants = 1 << 2,
    EarlyEnds = 1 << 3,
    DescentMemory = 1 << 4,
    FavouringMains = 1 << 5,
    Subnetworks = 1 << 6,
    Witnesses = 1 << 7,
    CriticalAims = 1 << 8,
    BurstKicks = 1 << 9,
    Scout = 1 << 10,
    TankCycles = 1 << 11,
}
