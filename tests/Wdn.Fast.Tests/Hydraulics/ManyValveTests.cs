using System.Text;
using Wdn.Fast.Hydraulics.Devices;
using Wdn.Fast.Reference;
using Wdn.Fast.Suite;
using Wdn.Fast.Suite.Engines;

namespace Wdn.Fast.Tests;

[Trait("Category", "Unsafe")]
public class ManyValveTests
{
    private const int Districts = 24;

    [Theory]
    [InlineData(1), InlineData(2), InlineData(3)]
    public void A_city_of_valves_agrees_with_the_reference_in_the_same_bits_on_every_target(int seed)
    {
        Problem city = City(seed);
        Assert.NotNull(city.Compiled.Plan.Regulation.Heads);
        var workload = Workload.For("city", city);
        Assert.Superset(new HashSet<DeviceMode> { DeviceMode.Active, DeviceMode.Shut }, city.Evaluate(workload.GoodDesign).Base.Devices.Values.Select(state => state.Mode).ToHashSet());

        var oracle = new Oracle(city, workload.Stream(DesignStream.Neighbours, 24, seed), 24);
        foreach (Precision precision in Enum.GetValues<Precision>())
        {
            LaneEngine[] engines = [.. SimdTargets.Supported.Select(target => new LaneEngine(city, target, precision, workload.GoodDesign))];
            Answers[] answers = [.. engines.Select(oracle.Ask)];
            Accuracy accuracy = oracle.Judge(engines[0], answers[0]);
            Assert.Equal((null, 0), (accuracy.Fault, accuracy.Unconverged));
            Assert.InRange(accuracy.Sound, 12, 24);
            Assert.All(answers, each => Assert.True(each.HasSameBits(answers[0])));
            Assert.InRange(engines[0].RescuedShare, 0, 0.1);
        }

        Assert.Equal(new ReferenceSolver(city.Sizing).Violation(workload.GoodDesign), city.Evaluate(workload.GoodDesign).Violation, 1e-5);
    }

    /// <summary>Districts round a ring main. Each has a PRV and a second valve, and every fourth feeds a street through a further PRV.</summary>
    private static Problem City(int seed)
    {
        var random = new Random(seed);
        var text = new StringBuilder("[OPTIONS]\nUnits LPS\n[RESERVOIRS]\nR 110\n[PIPES]\nIn R T0 100 500 120\n");
        for (int district = 0; district < Districts; district++)
        {
            string trunk = $"T{district}", next = $"T{(district + 1) % Districts}", own = $"D{district}";
            text.Append($"[JUNCTIONS]\n{trunk} 20 0\n{own}in 20 0\n");
            text.AppendJoin("", "abcd".Select(corner => $"{own}{corner} {random.Next(5, 15)} {random.Next(1, 4)}\n"));
            text.Append($"[PIPES]\n{trunk}m {trunk} {next} {random.Next(200, 600)} {100 * random.Next(3, 6)} 120\n{own}feed {next} {own}in 80 150 120\n");
            text.AppendJoin("", "abcd".Zip("bcda", (from, to) => $"{own}{from}{to} {own}{from} {own}{to} {random.Next(100, 400)} {50 * random.Next(2, 4)} 120\n"));
            string second = (district % 3) switch { 0 => "FCV 2", 1 => $"PRV {random.Next(35, 45)}", _ => "PRV 40.2" };
            text.Append($"[VALVES]\n{own}v {trunk} {own}a 150 PRV 40 1\n{own}w {own}in {own}c 150 {second} 1\n");
            text.Append(district % 4 == 0 ? $"[JUNCTIONS]\n{own}e 0 1\n[VALVES]\n{own}x {own}b {own}e 100 PRV 25 0\n" : "");
        }

        return Models.Sized(text.ToString(), 15, 100, 150, 200, 300, 400, 500);
    }
}
