using System.Text.Json;
using Restore.App.Terminal;

namespace Restore.App.Tests;

/// <summary>Runs command lines in an empty folder. A word that starts with ./ is a file there, and one with ~/ is in testdata.</summary>
public abstract class CommandTest : FileTest
{
    protected static string TestData { get; } = Path.Combine(AppContext.BaseDirectory, "testdata");

    protected (int Code, string Output, string Error) Execute(string line, CancellationToken cancellation = default)
    {
        using StringWriter output = new(), error = new();
        int code = Cli.Run([.. line.Split(' ').Select(word => word switch
        {
            ['.', '/', ..] => PathOf(word[2..]),
            ['~', '/', ..] => Path.Combine(TestData, word[2..]),
            _ => word,
        })], output, error, cancellation);
        return (code, output.ToString(), error.ToString());
    }

    protected string Succeeds(string line)
    {
        (int code, string output, string error) = Execute(line);
        Assert.True(code == 0, error);
        return output;
    }

    /// <summary>The command must name the cause, and leave the folder as it was.</summary>
    protected void Fails(string line, string naming, int expectedCode = ExitCode.BadInput)
    {
        string[] before = FileNames();
        (int code, _, string error) = Execute(line);
        Assert.Contains(naming, error, StringComparison.Ordinal);
        Assert.Equal(expectedCode, code);
        Assert.Equal(before, FileNames());
    }

    protected JsonElement[] Results(string name)
    {
        JsonElement report = JsonElement.Parse(File.ReadAllText(PathOf(name)));
        Assert.Equal(1, report.GetProperty("version").GetInt32());
        return [.. report.GetProperty("results").EnumerateArray()];
    }
}
