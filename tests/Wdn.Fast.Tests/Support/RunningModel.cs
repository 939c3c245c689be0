using System.Text;

namespace Wdn.Fast.Tests;

/// <summary>
/// A small seeded town that runs for a day: a pump and a standby supply, tanks that fill and empty, patterns of every
/// kind on steps that do not fit each other, and controls and rules of every kind. A hostile town also has pumps and valves
/// at its tanks, and commands for the links that those tanks shut and for the pipes that a design may leave out.
/// </summary>
internal sealed class RunningModel
{
    private const int Junctions = 8;

    private readonly Random random;
    private readonly Dictionary<string, StringBuilder> sections =
        "OPTIONS TIMES PATTERNS CURVES JUNCTIONS RESERVOIRS TANKS PIPES PUMPS VALVES DEMANDS EMITTERS LEAKAGE STATUS CONTROLS RULES".Split(' ').ToDictionary(name => name, _ => new StringBuilder());

    private readonly int tanks;

    /// <summary>The links that only a hostile town has, or commands. Each comes with a way to draw its setting, if it has one.</summary>
    private readonly List<(string Id, Func<double>? Setting)> further = [];
    private readonly bool isHostile;

    public RunningModel(int seed, bool isHostile = false)
    {
        this.isHostile = isHostile;
        random = new(seed);
        tanks = random.Next(1, 3);
        Add("OPTIONS", $"Units LPS\nDemand Multiplier {Pick(1, 1, 1.2)}");
        Add("TIMES", $"Duration 24\nHydraulic Timestep {Pick("1:00", "0:30", "0:25")}\nPattern Timestep {Pick("1:00", "2:00", "0:45")}");
        Add("TIMES", $"Pattern Start {Pick("0:00", "0:00", "3:00", "1:20")}\nStart Clocktime {Pick("12 AM", "7 AM", "5:30 PM")}\nRule Timestep {Pick("0:06", "0:07", "0:15")}");
        AddNodes();
        AddLinks();
        if (isHostile)
        {
            AddHazards();
        }

        for (int count = random.Next(5); count > 0; count--)
        {
            Add("CONTROLS", $"LINK {Command()} {Trigger()}");
        }

        for (int count = Pick(isHostile ? 2 : 0, 0, 1, 2, 3); count > 0; count--)
        {
            AddRule(count);
        }

        Text = string.Concat(sections.Where(section => section.Value.Length > 0).Select(section => $"[{section.Key}]\n{section.Value}"));
    }

    public string Text { get; }

    private string Tank => $"T{random.Next(tanks)}";

    private string Junction => $"J{random.Next(Junctions)}";

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private bool OneIn(int count) => random.Next(count) == 0;

    private double Between(double low, double high) => Math.Round(low + (high - low) * random.NextDouble(), 2);

    private void Add(string section, string row) => sections[section].Append(row).Append('\n');

    private string Pattern(string id, Func<double> factor)
    {
        Add("PATTERNS", $"{id} {string.Join(' ', Enumerable.Range(0, Pick(5, 12, 24)).Select(_ => factor()))}");
        return id;
    }

    private void AddNodes()
    {
        string[] patterns = [Pattern("A", () => Between(0.3, 1.8)), Pattern("B", () => OneIn(5) ? 0 : Between(0.5, 1.5)), ""];
        Add("RESERVOIRS", $"Well 20\nLake 64 {(OneIn(2) ? Pattern("H", () => Between(0.97, 1.05)) : "")}");
        Add("JUNCTIONS", "Standby 10 0\nInlet 10 0\nLow 0 2 A");
        for (int node = 0; node < Junctions; node++)
        {
            Add("JUNCTIONS", $"J{node} {Between(5, 30)} {Between(1, 6)} {Pick(patterns)}");
        }

        Add("DEMANDS", OneIn(3) ? "J2 2 A\nJ2 1.5 B" : "");
        Add("EMITTERS", OneIn(5) ? $"{Junction} 0.3" : "");
        for (int tank = 0; tank < tanks; tank++)
        {
            bool hasCurve = OneIn(3);
            Add("CURVES", hasCurve ? $"V{tank} 0 0\nV{tank} 2 {Between(80, 200)}\nV{tank} 6 {Between(500, 900)}" : "");
            Add("TANKS", $"T{tank} {Between(64, 68)} {Pick(Between(1, 5), Between(1, 5), 5.3, 0.7)} 0.7 5.3 {Between(8, 18)} 0 {(hasCurve ? $"V{tank}" : "*")} {Pick("NO", "NO", "YES")}");
        }
    }

    private void AddLinks()
    {
        void Pipe(string id, string from, string to, string status = "Open") => Add("PIPES", $"{id} {from} {to} {Between(100, 900)} {Pick(150, 200, 250)} 120 0 {status}");
        for (int node = 0; node < Junctions; node++)
        {
            Pipe($"P{node}", $"J{node}", $"J{(node + 1) % Junctions}");
        }

        for (int tank = 0; tank < tanks; tank++)
        {
            (string from, string to) = OneIn(2) ? ($"T{tank}", Junction) : (Junction, $"T{tank}");
            Pipe($"Riser{tank}", from, to);
        }

        Pipe("Cross", "J1", "J5", Pick("Open", "Closed"));
        Pipe("Spare", "Lake", "Standby", "CV");
        Pipe("Branch", "J4", "Inlet");
        Add("VALVES", $"Throttle Standby J6 150 TCV {Between(5, 200)} 0\nReducer Inlet Low 100 PRV 30 0");
        Add("PUMPS", $"Pump Well J0 HEAD C {(OneIn(4) ? $"PATTERN {Pattern("S", () => Pick(0, 0.95, 1, 1, 1.1))}" : "")}");
        Add("CURVES", $"C {Between(25, 60)} {Between(50, 58)}");
        Add("CONTROLS", OneIn(2) ? $"LINK Pump OPEN IF NODE T0 BELOW {Between(1.5, 3)}\nLINK Pump CLOSED IF NODE T0 ABOVE {Between(4, 5)}" : "");
    }

    private void AddHazards()
    {
        further.AddRange([("Riser0", null), ("P2", null), ("P6", null), ("Throttle", () => Between(5, 200))]);
        Add("CURVES", $"Small {Between(3, 12)} {Between(52, 60)}\nBoost {Between(3, 12)} {Between(4, 15)}\nLoss 0 0\nLoss 50 {Between(2, 20)}");
        Add("OPTIONS", OneIn(5) ? $"Demand Model PDA\nMinimum Pressure {Between(0, 10)}\nRequired Pressure {Between(15, 45)}" : "");
        Add("LEAKAGE", OneIn(5) ? $"P1 {Between(0, 5)} 0.05\nP5 {Between(1, 5)} 0\nRiser0 0 {Between(0, 0.2)}" : "");
        if (OneIn(4))
        {
            Add("PUMPS", $"Filler Well {Tank} HEAD Small {Pick("", "", "SPEED 0")}");
            further.Add(("Filler", () => Pick(0, 1, 1.1)));
        }

        if (OneIn(3))
        {
            // The junction between the two has no head while both are closed.
            Add("JUNCTIONS", "Between 20 0");
            Add("PUMPS", $"Booster {Pick(Tank, Junction)} Between HEAD Boost {Pick("", "", "SPEED 0")}");
            Add("VALVES", $"Gate Between {Junction} 150 TCV 2 0");
            Add("STATUS", Pick("", "Gate CLOSED", "Gate OPEN", "Gate CLOSED\nBooster CLOSED"));
            further.AddRange([("Booster", () => Pick(0, 1, 1.1)), ("Gate", () => Between(1, 50))]);
        }

        if (OneIn(3))
        {
            string kind = Pick("TCV", "TCV", "GPV", "PBV");
            Add("VALVES", $"Altitude {Pick($"{Tank} {Junction}", $"{Junction} {Tank}")} 100 {kind} {(kind == "GPV" ? "Loss" : $"{Between(1, 6)}")} 0");
            further.Add(("Altitude", kind == "GPV" ? null : () => Between(1, 6)));
        }

        if (OneIn(4))
        {
            Add("JUNCTIONS", "Before 15 0");
            Add("PIPES", "Feed J3 Before 200 150 120");
            bool holdsFlow = OneIn(2);
            Add("VALVES", $"Holder Before J7 150 {(holdsFlow ? "FCV 4" : "PSV 50")} 0");
            further.Add(("Holder", () => holdsFlow ? Between(1, 8) : Between(45, 58)));
        }
    }

    private string FurtherCommand()
    {
        (string id, Func<double>? setting) = Pick([.. further]);
        return $"{id} {(setting is null || OneIn(2) ? Pick("OPEN", "CLOSED") : $"{setting()}")}";
    }

    private string FurtherPremise(string relation)
    {
        (string id, Func<double>? setting) = Pick([.. further]);
        string node = further.Any(link => link.Id == "Gate") ? "Between" : "Standby";
        return Pick(
            $"LINK {id} STATUS {Pick("IS", "NOT")} {Pick("OPEN", "CLOSED", "ACTIVE")}",
            $"LINK {id} {(setting is null ? $"FLOW {relation} {Between(0.5, 9)}" : $"SETTING {relation} {setting()}")}",
            $"JUNCTION {node} PRESSURE {relation} {Between(15, 60)}");
    }

    private string Command() => isHostile && OneIn(2) ? FurtherCommand() : Pick("Pump OPEN", "Pump CLOSED", $"Pump {Between(0.9, 1.15)}", "Cross OPEN", "Cross CLOSED", $"Reducer {Between(20, 40)}", "Reducer OPEN", $"Throttle {Between(5, 200)}");

    private string Trigger() => isHostile && OneIn(8) ? $"IF NODE {Junction} {Pick("ABOVE", "BELOW")} {Between(35, 60)}" : Pick(
        $"AT TIME {Between(0, 24)}",
        $"AT CLOCKTIME {random.Next(1, 13)}:{Pick("00", "15", "40")} {Pick("AM", "PM")}",
        $"IF NODE {Tank} {Pick("ABOVE", "BELOW")} {Between(1, 5)}");

    private string Premise()
    {
        string relation = Pick("<", "<=", ">", ">=", "ABOVE", "BELOW");
        return isHostile && OneIn(3) ? FurtherPremise(relation) : Pick(
            $"TANK {Tank} LEVEL {relation} {Between(1, 5)}",
            $"TANK {Tank} {Pick("HEAD", "GRADE")} {relation} {Between(66, 72)}",
            $"TANK {Tank} {Pick("FILLTIME", "DRAINTIME")} {relation} {Between(1, 8)}",
            $"NODE {Pick(Tank, Junction, "Well")} DEMAND {relation} {Between(-10, 10)}",
            $"JUNCTION {Junction} PRESSURE {relation} {Between(35, 60)}",
            $"LINK {Pick("Pump", "P2", "Cross")} FLOW {relation} {Between(2, 40)}",
            $"LINK {Pick("Pump", "Cross", "Reducer", "Spare", "Riser0")} STATUS {Pick("IS", "NOT")} {Pick("OPEN", "CLOSED", "ACTIVE")}",
            Pick($"PUMP Pump SETTING {Pick("=", "<>", relation)} 1", $"VALVE Reducer SETTING {relation} 31"),
            $"SYSTEM DEMAND {relation} {Between(15, 45)}",
            $"SYSTEM TIME {Pick("=", "<>", relation)} {Between(1, 23)}",
            $"SYSTEM CLOCKTIME {Pick("=", relation)} {random.Next(1, 13)} {Pick("AM", "PM")}");
    }

    private string Action()
    {
        string[] command = Command().Split(' ');
        return $"LINK {command[0]} {(char.IsLetter(command[1][0]) ? "STATUS" : "SETTING")} IS {command[1]}";
    }

    private void AddRule(int number)
    {
        Add("RULES", $"RULE {number}\nIF {Premise()}");
        for (int count = Pick(0, 0, 1, 2); count > 0; count--)
        {
            Add("RULES", $"{Pick("AND", "OR")} {Premise()}");
        }

        Add("RULES", $"THEN {Action()}{(OneIn(4) ? $"\nAND {Action()}" : "")}{(OneIn(3) ? $"\nELSE {Action()}" : "")}");
        Add("RULES", $"{(OneIn(2) ? $"PRIORITY {random.Next(4)}" : "")}{(OneIn(15) ? "\nDISABLED" : "")}");
    }
}
