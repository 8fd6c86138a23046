using System.Text;
using System.Text.Json;

namespace Restore.App.Problems;

/// <summary>Parses a problem file as editors save it: UTF-8, UTF-16 or UTF-32, with comments and trailing commas.</summary>
internal static class ProblemText
{
    private const int MostBytes = 4 << 20;

    /// <summary>Whether a file starts as JSON does, which no image format of ours does.</summary>
    public static bool LooksLikeProblem(string path)
    {
        if (!File.Exists(path) || path.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            return path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        }

        using FileStream file = File.OpenRead(path);
        byte[] head = new byte[256];
        return Decode(head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)], strict: false).TrimStart() is ['{' or '/', ..];
    }

    public static JsonDocument Parse(string path)
    {
        try
        {
            string text = new FileInfo(path).Length > MostBytes
                ? throw new InvalidInputException($"it is larger than the limit of {MostBytes >> 20} MB for a problem file.")
                : Decode(File.ReadAllBytes(path), strict: true);
            return string.IsNullOrWhiteSpace(text)
                ? throw new InvalidInputException("it is empty.")
                : JsonDocument.Parse(text, new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, MaxDepth = 32 });
        }
        catch (JsonException error)
        {
            throw new InvalidInputException($"line {error.LineNumber + 1} is not valid JSON: {error.Message.Split(" LineNumber")[0]}", error);
        }
        catch (DecoderFallbackException error)
        {
            throw new InvalidInputException("it is not UTF-8 or UTF-16 text. Save it as UTF-8.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException(File.Exists(path) ? $"it cannot be read: {error.Message}" : "there is no such file.", error);
        }
    }

    // JSON starts with an ASCII character, so the zeros tell the encoding even without a byte-order mark.
    private static string Decode(byte[] bytes, bool strict)
    {
        Encoding encoding = bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] or [_, 0, 0, 0, ..] => new UTF32Encoding(bigEndian: false, false, strict),
            [0, 0, ..] => new UTF32Encoding(bigEndian: true, false, strict),
            [0xFF, 0xFE, ..] or [_, 0, ..] => new UnicodeEncoding(bigEndian: false, false, strict),
            [0xFE, 0xFF, ..] or [0, ..] => new UnicodeEncoding(bigEndian: true, false, strict),
            _ => new UTF8Encoding(false, strict),
        };

        // Old tools end a file with Ctrl-Z or NULs, and old Macs end lines with a lone carriage return.
        return encoding.GetString(bytes).TrimStart('\uFEFF').TrimEnd('\x1A', '\0').ReplaceLineEndings("\n");
    }
}
