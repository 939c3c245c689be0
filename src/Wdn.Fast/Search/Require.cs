namespace Wdn.Fast.Search;

/// <summary>Checks of arguments that the runtime's own helpers let through: NaN, and numbers that name no member of an enum.</summary>
internal static class Require
{
    public static void Between(double? value, double least, double most, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value is double given && !(given >= least && given <= most))
        {
            throw new ArgumentOutOfRangeException(name, given, $"{name} must be a number from {least} to {most}.");
        }
    }

    public static T Defined<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(name, value, $"{name} must be one of {string.Join(", ", Enum.GetNames<T>())}.");
}
