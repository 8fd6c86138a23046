using System.Text;
using System.Text.Json;
using Restore.Engine.Solving;

namespace Restore.App.Reports;

/// <summary>Writes {"version": 1, "results": [...]}. Fields may be added under this version, but none renamed or removed.</summary>
internal sealed class JsonReport(Utf8JsonWriter writer)
{
    public const int Version = 1;

    public static string Render<TEntry>(IEnumerable<TEntry> entries, Action<JsonReport, TEntry> describe)
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n" }))
        {
            writer.WriteStartObject();
            writer.WriteNumber("version", Version);
            writer.WriteStartArray("results");
            foreach (TEntry entry in entries)
            {
                writer.WriteStartObject();
                describe(new(writer), entry);
                writer.WriteEndObject();
            }

            writer.WriteEndArray();
            writer.WriteEndObject();
        }

        return Encoding.UTF8.GetString(stream.ToArray()) + "\n";
    }

    /// <summary>The fields that every run of a method has.</summary>
    public JsonReport Add(Outcome outcome, string backend, string device) => Add("method", outcome.Method)
        .Add("backend", backend).Add("device", device).Add("iterations", outcome.Iterations).Add("stop", EnumNames.Of(outcome.Stop))
        .Add("residual", outcome.Residual).Add("seconds", outcome.Seconds).Add("warnings", outcome.Warnings);

    public JsonReport Add(string name, string? value)
    {
        writer.WriteString(name, value);
        return this;
    }

    /// <summary>Leaves the field out if there is no value.</summary>
    public JsonReport Add(string name, double? value)
    {
        if (value is { } number)
        {
            writer.WritePropertyName(name);
            Number(number);
        }

        return this;
    }

    public JsonReport Add(string name, IEnumerable<string?> values) => Array(name, values, writer.WriteStringValue);

    public JsonReport Add(string name, IEnumerable<double> values) => Array(name, values, Number);

    public JsonReport Group(string name, Action<JsonReport> fill)
    {
        writer.WriteStartObject(name);
        fill(this);
        writer.WriteEndObject();
        return this;
    }

    private JsonReport Array<TValue>(string name, IEnumerable<TValue> values, Action<TValue> write)
    {
        writer.WriteStartArray(name);
        foreach (TValue value in values)
        {
            write(value);
        }

        writer.WriteEndArray();
        return this;
    }

    // JSON has no infinity and no NaN.
    private void Number(double value)
    {
        if (double.IsFinite(value))
        {
            writer.WriteNumberValue(value);
        }
        else
        {
            writer.WriteNullValue();
        }
    }
}
