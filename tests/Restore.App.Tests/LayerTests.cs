using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Restore.App.Tests;

/// <summary>The layers of docs/architecture.md. A namespace may use its own layer and those below it.</summary>
public class LayerTests
{
    private static readonly Architecture Code = new ArchLoader().LoadAssemblies(typeof(Cli).Assembly, typeof(Restorer).Assembly).Build();

    /// <summary>The engine's public types all lie in its root namespace, whatever their folder, and are not judged.</summary>
    [Theory]
    [InlineData("Restore.App", "Terminal Reports Psfs Hardware Options Restoring Problems Commands")]
    [InlineData("Restore.Engine", "Images Operators Entropies Sets Functions Problems Inertia Methods Solving Imaging")]
    public void FoldersPointOneWay(string project, string fromTheBottom)
    {
        List<string> layers = [.. fromTheBottom.Split(' ')];
        foreach ((IType user, IType used) in UsesWithin(project).Where(use => Folder(use.User, project, 0) != ""))
        {
            string folder = Folder(used, project, 0);
            bool isPublicName = folder == "" && project == "Restore.Engine";
            bool isBelow = layers.Contains(folder) && layers.IndexOf(folder) <= layers.IndexOf(Folder(user, project, 0));
            Assert.True(isPublicName || isBelow, $"{user} uses {used}.");
        }
    }

    [Fact]
    public void NoCommandNamesAnother()
    {
        static string Command(IType type) => Folder(type, "Restore.App", 0) == "Commands" ? Folder(type, "Restore.App", 1) : "";
        Assert.DoesNotContain(UsesWithin("Restore.App"), use => Command(use.User) != "" && Command(use.Used) != "" && Command(use.User) != Command(use.Used));
    }

    private static string Folder(IType type, string project, int level) =>
        type.Namespace.FullName[project.Length..].Split('.', StringSplitOptions.RemoveEmptyEntries).ElementAtOrDefault(level) ?? "";

    private static (IType User, IType Used)[] UsesWithin(string project)
    {
        // A type parameter has no namespace.
        bool IsInside(IType type) => type.Namespace?.FullName.StartsWith(project, StringComparison.Ordinal) == true;
        (IType User, IType Used)[] uses =
            [.. Code.Types.Where(IsInside).SelectMany(user => user.Dependencies.Select(use => (User: user, Used: use.Target))).Where(use => IsInside(use.Used)).Distinct()];
        Assert.NotEmpty(uses);
        return uses;
    }
}
