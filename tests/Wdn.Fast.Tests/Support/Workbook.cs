using System.IO.Compression;
using System.Xml.Linq;

namespace Wdn.Fast.Tests;

/// <summary>The least that makes an .xlsx file.</summary>
internal static class Workbook
{
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private static readonly XNamespace Relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static readonly XNamespace Package = "http://schemas.openxmlformats.org/package/2006/relationships";

    /// <summary>A cell is a string or a number; null leaves it out. A merge is a range such as A2:A3.</summary>
    public static byte[] Of(params (string Name, object?[][] Rows, string? Merge)[] sheets)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string path, XElement root)
            {
                using Stream stream = zip.CreateEntry(path).Open();
                root.Save(stream);
            }

            XElement Link(string id, string type, string target) =>
                new(Package + "Relationship", new XAttribute("Id", id), new XAttribute("Type", $"{Relation}/{type}"), new XAttribute("Target", target));

            Add("_rels/.rels", new(Package + "Relationships", Link("book", "officeDocument", "xl/workbook.xml")));
            Add("xl/_rels/workbook.xml.rels", new(Package + "Relationships", sheets.Select((_, index) => Link($"s{index}", "worksheet", $"sheet{index}.xml"))));
            Add("xl/workbook.xml", new(Main + "workbook", new XElement(Main + "sheets", sheets.Select((sheet, index) =>
                new XElement(Main + "sheet", new XAttribute("name", sheet.Name), new XAttribute("sheetId", index + 1), new XAttribute(Relation + "id", $"s{index}"))))));
            foreach ((int index, (_, object?[][] rows, string? merge)) in sheets.Index())
            {
                XElement? merges = merge is null ? null : new(Main + "mergeCells", new XElement(Main + "mergeCell", new XAttribute("ref", merge)));
                Add($"xl/sheet{index}.xml", new(Main + "worksheet", new XElement(Main + "sheetData", rows.Select(Row)), merges));
            }
        }

        return bytes.ToArray();
    }

    private static XElement Row(object?[] cells, int index)
    {
        XElement? Cell(object? value, int column)
        {
            var place = new XAttribute("r", $"{(char)('A' + column)}{index + 1}");
            return value switch
            {
                null => null,
                string text => new(Main + "c", place, new XAttribute("t", "inlineStr"), new XElement(Main + "is", new XElement(Main + "t", text))),
                _ => new(Main + "c", place, new XElement(Main + "v", value)),
            };
        }

        return new(Main + "row", new XAttribute("r", index + 1), cells.Select(Cell));
    }
}
