using Restore.Formats.Storage;

namespace Restore.Formats.Tiff;

/// <summary>The TIFFs that hold an image's planes, by path: the file that was named, and any others of its set, of which few stay open.</summary>
internal sealed class TiffFiles(InputFile named) : IDisposable
{
    private const int MostOpen = 8;

    private readonly Dictionary<string, TiffPages> known = [];

    // The latest to be used comes last.
    private readonly List<Member> open = [];

    /// <summary>The sample that fills absent blocks. Set it before the first read.</summary>
    public byte[] Blank { get; set; } = [];

    /// <summary>Good until several other files have been asked for.</summary>
    public TiffPages PagesOf(string path) => Use(path).Pages;

    public TiffPage Page(string path, int index) => Blaming(path, () => PagesOf(path)[index]);

    public void Read(string path, TiffPage page, long shift, int sample, Region area, Span<byte> destination)
    {
        Member member = Use(path);
        try
        {
            (member.Blocks ??= new TiffBlockReader(member.File, Blank)).Read(page, shift, sample, area, destination);
        }
        catch (Exception error) when (Blame(path, error) is { } explained)
        {
            throw explained;
        }
    }

    public void Dispose()
    {
        open.ForEach(Close);
        open.Clear();
    }

    private Member Use(string path)
    {
        Member member = open.FindLast(each => each.File.Path == path) ?? Blaming(path, () => Open(path));
        open.Remove(member);
        open.Add(member);
        if (open.Count > MostOpen)
        {
            Close(open[0]);
            open.RemoveAt(0);
        }

        return member;
    }

    private Member Open(string path)
    {
        if (path == named.Path)
        {
            return Index(named);
        }

        InputFile file = InputFile.Open(path);
        try
        {
            return TiffDirectory.IsTiff(file) ? Index(file) : throw new NotSupportedException("it is listed in an OME set, but is no TIFF");
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    // A chain of directories is walked once, however often its file is closed.
    private Member Index(InputFile file)
    {
        known[file.Path] = known.TryGetValue(file.Path, out TiffPages? earlier) ? earlier.In(file) : new TiffPages(file);
        return new Member(file, known[file.Path]);
    }

    private void Close(Member member)
    {
        member.Blocks?.Dispose();
        if (member.File != named)
        {
            member.File.Dispose();
        }
    }

    private T Blaming<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (Blame(path, error) is { } explained)
        {
            throw explained;
        }
    }

    // A fault in another file must not be laid on the one that was named.
    private InvalidInputException? Blame(string path, Exception error) => path == named.Path ? null : ReadErrors.Explain(path, error);

    private sealed class Member(InputFile file, TiffPages pages)
    {
        public InputFile File => file;

        public TiffPages Pages => pages;

        public TiffBlockReader? Blocks { get; set; }
    }
}
