using System.Runtime;
using Wdn.Fast.Formats.Catalogue;

namespace Wdn.Fast.Cli;

/// <summary>
/// Lets another core compile a command's code while its input is read. The runtime keeps a list of the methods that the
/// last run of the command needed, and no code.
/// </summary>
internal static class StartupProfile
{
    public static void Use(string[] args)
    {
        // A benchmark must have the cores to itself.
        if (args is not ["solve" or "evaluate" or "fire" or "front", ..] || !Path.IsPathRooted(DataFolder.OfUser))
        {
            return;
        }

        try
        {
            ProfileOptimization.SetProfileRoot(Directory.CreateDirectory(Path.Combine(DataFolder.OfUser, "startup")).FullName);
            ProfileOptimization.StartProfile(args[0]);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Without the list, the command only starts more slowly.
        }
    }
}
