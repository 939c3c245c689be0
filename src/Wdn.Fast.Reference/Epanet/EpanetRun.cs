using Wdn.Fast.Formats;

namespace Wdn.Fast.Reference.Epanet;

/// <summary>What EPANET makes of one file at time zero, as a user who opens it would see.</summary>
/// <param name="Code">EPANET's: zero, a warning up to 100, or an error.</param>
/// <param name="IsBalanced">Whether it has an answer, and that converged.</param>
/// <param name="HasHalted">See <see cref="EpanetSession.HasHalted"/>.</param>
/// <param name="Messages">Its errors and warnings, in its own words.</param>
/// <param name="Heads">In m, for each node of the network that was asked about; empty after an error.</param>
/// <param name="Flows">In m³/s, for each of its links; zero for one that the file lacks.</param>
internal sealed record EpanetRun(int Code, bool IsBalanced, bool HasHalted, IReadOnlyList<string> Messages, double[] Heads, double[] Flows)
{
    public bool HasAnswer => Heads.Length > 0;

    /// <summary>Whether its statuses had settled too. A later warning hides that one's code, so only the message tells.</summary>
    public bool IsStable => IsBalanced && !Messages.Any(message => message.Contains("Maximum trials", StringComparison.Ordinal));

    /// <inheritdoc cref="EpanetSession(EpanetLibrary, TextFile, Network, double?, bool)"/>
    public static EpanetRun Of(EpanetLibrary library, TextFile model, Network network, double? accuracy)
    {
        using var session = new EpanetSession(library, model, network, accuracy, isQuiet: false) { Start = EpanetStart.Warm };
        if (session.HasAnswer)
        {
            session.Solve();
        }

        return session.Close();
    }
}
