namespace Wdn.Fast.Networks;

/// <summary>A point of a map or a curve.</summary>
internal readonly record struct Point(double X, double Y);
