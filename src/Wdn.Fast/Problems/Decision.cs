namespace Wdn.Fast;

/// <summary>A pipe, or a group of pipes that share one choice, with what can be chosen for it.</summary>
public sealed class Decision
{
    /// <summary>A choice is one byte.</summary>
    internal const int MaxOptions = byte.MaxValue + 1;

    internal Decision(string name, IReadOnlyList<int> pipes, IReadOnlyList<PipeOption> options, double length)
    {
        Name = name;
        Pipes = pipes;
        Options = options;
        Length = length;
    }

    /// <summary>The pipe's ID, or the group's name.</summary>
    public string Name { get; }

    /// <summary>The pipes, by their index in the network's links.</summary>
    public IReadOnlyList<int> Pipes { get; }

    /// <summary>The options. A design holds the index of one.</summary>
    public IReadOnlyList<PipeOption> Options { get; }

    /// <summary>Of all its pipes together.</summary>
    internal double Length { get; }

    internal double Price(int option) => Length * Options[option].CostPerMetre;
}
