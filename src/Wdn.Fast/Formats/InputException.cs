namespace Wdn.Fast;

/// <summary>Input that cannot be used. The message lists every error, one to a line.</summary>
public sealed class InputException : Exception
{
    internal InputException(params IReadOnlyList<string> errors)
        : base(string.Join(Environment.NewLine, errors)) => Errors = errors;

    /// <summary>The errors, each as <c>file:line: cause</c>.</summary>
    public IReadOnlyList<string> Errors { get; }
}
