using Wdn.Fast.Formats;
using Wdn.Fast.Formats.Inp;
using Wdn.Fast.Formats.ProblemFiles;
using Wdn.Fast.Reference.Epanet;
using Wdn.Fast.Results.Rows;
using Wdn.Fast.Results.Text;

namespace Wdn.Fast.Results.Checks;

/// <summary>What native EPANET says of the models that are written for a design.</summary>
/// <param name="Version">The library's.</param>
/// <param name="Agrees">Whether it opens and solves every load, to our heads and with the limits that we meet.</param>
/// <param name="MaxHeadDifference">In the network's unit of length, at the model's own accuracy; null if there was nothing to compare.</param>
/// <param name="Messages">Each disagreement, and EPANET's own errors and warnings.</param>
internal sealed record EpanetVerdict(string Version, bool Agrees, double? MaxHeadDifference, IReadOnlyList<string> Messages)
{
    /// <summary>In m for heads, and in m/s and m/km for the limits of pipes.</summary>
    public const double Tolerance = 0.01;

    /// <summary>What EPANET's ACCURACY is set to where it must give its most exact answer.</summary>
    public const double TightAccuracy = 1e-8;

    /// <summary>The same for periods and fires, in which EPANET would often fail to reach the tighter one.</summary>
    public const double ScenarioAccuracy = 1e-6;

    /// <summary>In m. A difference up to this that a tight accuracy removes is put down to the model's loose one.</summary>
    private const double MostLooseness = 0.25;

    private const string Excuse = ", but only at the model's own ACCURACY and TRIALS; at tighter ones it agrees";

    public static EpanetVerdict Of(EpanetLibrary library, Solution solution, ProblemOrigin origin)
    {
        TextFile design = InpWriter.Write(solution.Problem, origin.Model, solution.Work);
        Unit length = solution.Problem.Network.Units.Length;
        List<string> messages = [];
        double? largest = null;
        bool agrees = true, opens = true;
        foreach (LoadSolution ours in solution.Loads)
        {
            TextFile model = InpLoadWriter.Write(design, ours.Load);
            var usual = new EpanetComparison(ours, EpanetRun.Of(library, model, ours.Load.Network, null));

            // EPANET's own rounding can keep it from the tightest accuracy.
            bool AgreesAt(double accuracy) => new EpanetComparison(ours, EpanetRun.Of(library, model, ours.Load.Network, accuracy)).HasSameAnswer;
            bool isLoose = usual.Faults.Count > 0 && usual.HeadDifference <= MostLooseness && usual.Run.IsBalanced
                && (AgreesAt(TightAccuracy) || AgreesAt(ScenarioAccuracy));
            string excuse = isLoose ? Excuse : "";
            IEnumerable<string> faults = usual.Faults.Select(fault => fault + excuse);
            IEnumerable<string> said = usual.Run.Messages.Select(message => $"EPANET says: {message}");
            messages.AddRange(faults.Concat(said).Select(message => solution.Loads.Count > 1 ? $"under load {InputLog.Quote(ours.Name)}, {message}" : message));
            agrees &= isLoose || usual.Faults.Count == 0;
            opens &= usual.Run.HasAnswer;
            largest = usual.HeadDifference is double difference ? Math.Max(largest ?? 0, length.FromSi(difference)) : largest;
        }

        void Confirm(Func<double?, EpanetShifts> run)
        {
            // A loose accuracy adds up over a period, and a tight one may be out of EPANET's reach. Either run can confirm.
            EpanetShifts usual = run(null);
            EpanetShifts tight = run(ScenarioAccuracy);
            string? fault = usual.Fault is null ? null : tight.Fault;
            messages.InsertRange(fault is null ? messages.Count : 0, new[] { fault ?? (usual.Fault is null ? null : usual.Fault + Excuse) }.OfType<string>());
            agrees &= fault is null;
            largest = Math.Max(largest ?? 0, length.FromSi(Math.Min(usual.Difference, tight.Difference)));
        }

        if (opens && solution.Period is not null)
        {
            Confirm(accuracy => EpanetShifts.OfPeriod(library, solution, design, accuracy));
        }

        if (opens && solution.Fires.Count > 0)
        {
            Confirm(accuracy => EpanetShifts.OfFires(library, solution, design, accuracy));
        }

        return new(library.Version, agrees, largest, messages);
    }

    public string Sentence(UnitNames units) =>
        !Agrees ? $"EPANET {Version} does not agree: {Messages[0]}."
        : MaxHeadDifference is null ? $"EPANET {Version} finds no sound solution either."
        : $"EPANET {Version} agrees: its heads are within {Show.Short(MaxHeadDifference)} {units.Length} of these.";
}
