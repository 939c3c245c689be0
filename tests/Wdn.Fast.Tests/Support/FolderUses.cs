using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Wdn.Fast.Tests;

/// <summary>A type of the product, with its folder below src, such as Wdn.Fast/Search/Auto.</summary>
internal sealed record Declaration(string Folder, string Namespace, string Name, bool IsPublic);

/// <summary>One type's use of another that is declared in a different folder.</summary>
internal sealed record FolderUse(Declaration User, Declaration Used);

/// <summary>
/// Finds which folders of the product use which. The uses are read from the compiled code. The library's public types
/// share one namespace, so the folders are read from the source.
/// </summary>
internal static partial class FolderUses
{
    private static readonly string Source = Path.Combine(Repo.Root, "src");

    public static string[] Projects { get; } =
        [.. Directory.EnumerateFiles(Source, "*.csproj", SearchOption.AllDirectories).Select(path => Path.GetFileNameWithoutExtension(path)).Distinct()];

    public static Declaration[] Declarations { get; } = [.. Projects.SelectMany(ReadDeclarations)];

    public static FolderUse[] All { get; } = [.. Projects.SelectMany(ReadUses).Distinct()];

    private static IEnumerable<Declaration> ReadDeclarations(string project)
    {
        foreach (string file in Directory.EnumerateFiles(Path.Combine(Source, project), "*.cs", SearchOption.AllDirectories))
        {
            string folder = Path.GetRelativePath(Source, Path.GetDirectoryName(file)!).Replace('\\', '/');
            string text = folder.Contains("/obj", StringComparison.Ordinal) ? "" : File.ReadAllText(file);
            foreach (Match type in TypeLine().Matches(text))
            {
                yield return new(folder, NamespaceLine().Match(text).Groups[1].Value, type.Groups[2].Value, type.Groups[1].Value == "public");
            }
        }
    }

    private static List<FolderUse> ReadUses(string project)
    {
        ILookup<(string, string), Declaration> byName = Declarations.ToLookup(type => (type.Namespace, type.Name));
        Declaration? Find(TypeReference type) =>
            type.DeclaringType is { } outer ? Find(outer) : byName[(type.Namespace, type.Name.Split('`')[0])].FirstOrDefault();

        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, $"{project}.dll"));
        return
        [
            .. from type in module.GetTypes()
               let user = Find(type)
               where user is not null
               from used in Mentions(type).SelectMany(TypesIn).Select(Find)
               where used is not null && used.Folder != user.Folder
               select new FolderUse(user, used),
        ];
    }

    private static IEnumerable<object?> Mentions(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. type.Fields,
        .. type.Methods,
        .. type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions).Select(step => step.Operand),
    ];

    private static IEnumerable<TypeReference> TypesIn(object? mention) => mention switch
    {
        GenericParameter => [],
        GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(TypesIn)],
        TypeSpecification modified => TypesIn(modified.ElementType),
        TypeReference plain => [plain],
        FieldReference field => [.. TypesIn(field.DeclaringType), .. TypesIn(field.FieldType)],
        MethodReference method =>
            [.. TypesIn(method.DeclaringType), .. TypesIn(method.ReturnType), .. method.Parameters.SelectMany(parameter => TypesIn(parameter.ParameterType))],
        _ => [],
    };

    [GeneratedRegex(@"^(public|internal) (?:[a-z]+ )+([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex TypeLine();

    [GeneratedRegex(@"^namespace (.*);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();
}
