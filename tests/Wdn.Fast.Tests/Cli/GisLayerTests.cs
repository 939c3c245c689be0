namespace Wdn.Fast.Tests;

public class GisLayerTests
{
    [ProgramFact("ogrinfo")]
    public void Gdal_reads_the_pipes_and_nodes_in_the_models_coordinates()
    {
        using var scratch = new Scratch();
        string model = scratch.Write("m.inp", """
            [JUNCTIONS]
            <Süd> 0 10
            Lost 0 1
            [RESERVOIRS]
            R 50
            [PIPES]
            007 R <Süd> 1000 60 100
            Q <Süd> Lost 10 100 100
            [COORDINATES]
            R 512345.125 5400000.5
            <Süd> 513000 5400100
            [VERTICES]
            007 512600 5400300.25
            [OPTIONS]
            Units LPS
            """);
        Tool.Succeed("solve", model, "--sizes", Repo.Example("supplier.csv"), "--existing", "--min-pressure", "30", "--out", scratch["out"]);
        string pipes = Repo.Output("ogrinfo", "-ro", "-al", scratch["out/pipes.geojson"]);
        string nodes = Repo.Output("ogrinfo", "-ro", "-al", scratch["out/nodes.geojson"]);

        Assert.Contains($"Feature Count: {File.ReadLines(scratch["out/pipes.csv"]).Count() - 1}", pipes);
        Assert.Matches(@"LINESTRING \(512345.125 5400000.5,512600(.0)? 5400300.25,513000 5400100\)", pipes);
        Assert.All(["Geometry: Line String", "pipe (String) = 007", "to (String) = <Süd>", "size (String) = PE100 ", "velocity (m/s) (Real)"], text => Assert.Contains(text, pipes));
        Assert.All(["Feature Count: 3", "POINT (513000 5400100)", "node (String) = Lost", "pressure (m) (Real) = 3"], text => Assert.Contains(text, nodes));
    }

    [Fact]
    public void A_model_without_coordinates_gets_no_layers_and_old_ones_are_warned_of()
    {
        using var scratch = new Scratch();
        Tool.Succeed("evaluate", Repo.Example("valley.inp"), "--out", scratch.Folder);
        Assert.Contains("pipes.geojson: this is left from an earlier run", Tool.Run("solve", "two-loop", "--max-evaluations", "100", "--out", scratch.Folder).Error);
    }
}
