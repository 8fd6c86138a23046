using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace Restore.App.Tests;

/// <summary>The layers of docs/architecture.md. A namespace may use its own layer and those below it.</summary>
public class LayerTests
{
    private static readonly Architecture Code = new ArchLoader().LoadAssemblies(typeof(Cli).Assembly, typeof(Restorer).Assembly).Build();

    private static readonly string[] AppLayers = ["Terminal", "Reports", "Psfs", "Hardware", "Options", "Restoring", "Problems", "Commands", ""];

    [Fact]
    public void TheAppsFoldersPointOneWay()
    {
        static int Layer(IType type) => Array.IndexOf(AppLayers, Folder(type, "Restore.App", 0));
        Assert.All(UsesWithin("Restore.App"), use => Assert.True(Layer(use.Used) >= 0 && Layer(use.Used) <= Layer(use.User), $"{use}"));
    }

    [Fact]
    public void NoCommandNamesAnother()
    {
        static string Command(IType type) => Folder(type, "Restore.App", 0) == "Commands" ? Folder(type, "Restore.App", 1) : "";
        Assert.DoesNotContain(UsesWithin("Restore.App"), use => Command(use.User) != "" && Command(use.Used) != "" && Command(use.User) != Command(use.Used));
    }

    /// <summary>Public types all lie in the root namespace, whatever their folder, and are not judged.</summary>
    [Fact]
    public void TheMathematicsKnowsNothingOfImaging() => Assert.DoesNotContain(
        UsesWithin("Restore.Engine"), use => Folder(use.Used, "Restore.Engine", 0) == "Imaging" && Folder(use.User, "Restore.Engine", 0) is not ("Imaging" or ""));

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
