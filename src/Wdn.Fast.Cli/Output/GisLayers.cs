using System.Text.Json;
using NetTopologySuite.Features;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Converters;

namespace Wdn.Fast.Cli.Output;

/// <summary>The tables of the pipes and the nodes as GeoJSON, in the model's own coordinates. What the model does not place has no geometry.</summary>
internal static class GisLayers
{
    public const string PipesFile = "pipes.geojson", NodesFile = "nodes.geojson";

    private static readonly JsonSerializerOptions Options = new() { Converters = { new GeoJsonConverterFactory() } };

    public static bool CanBeDrawn(Network network) => network.Nodes.Any(node => node.Position is not null);

    public static byte[] Pipes(DesignTable table, Network network) => Write(table, link =>
        network.Nodes[network.Links[link].From].Position is { } from && network.Nodes[network.Links[link].To].Position is { } to
            ? new LineString([At(from), .. network.Links[link].Vertices.Select(At), At(to)])
            : null);

    public static byte[] Nodes(DesignTable table, Network network) =>
        Write(table, node => network.Nodes[node].Position is { } position ? new NetTopologySuite.Geometries.Point(At(position)) : null);

    private static Coordinate At(Networks.Point point) => new(point.X, point.Y);

    private static byte[] Write(DesignTable table, Func<int, Geometry?> geometryOf)
    {
        FeatureCollection layer = [];
        foreach (int place in table.Places)
        {
            layer.Add(new Feature(geometryOf(place), new AttributesTable(table.Headers.Zip(table.RowOf(place), KeyValuePair.Create))));
        }

        return JsonSerializer.SerializeToUtf8Bytes(layer, Options);
    }
}
