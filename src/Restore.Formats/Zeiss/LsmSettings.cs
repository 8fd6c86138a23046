using Restore.Formats.Storage;

namespace Restore.Formats.Zeiss;

/// <summary>An LSM's scan information: numbered values, in nested groups such as tracks and their detectors.</summary>
internal sealed class LsmSettings
{
    private const uint End = uint.MaxValue;
    private const int HeadBytes = 12, TypeAt = 4, SizeAt = 8;
    private const int GroupType = 0, TextType = 2, IntegerType = 4, RealType = 5;

    private readonly Dictionary<uint, string> texts = [];
    private readonly Dictionary<uint, double> numbers = [];
    private readonly List<LsmSettings> groups = [];
    private uint key;

    public static LsmSettings Read(InputFile file, long offset)
    {
        var recording = new LsmSettings();
        Stack<LsmSettings> open = new([recording]);
        for (long at = offset + HeadBytes; open.Count > 0;)
        {
            if (open.Count > Limits.XmlDepth || at - offset > Limits.MetadataBytes)
            {
                throw new InvalidDataException("its scan information does not end");
            }

            byte[] head = file.Read(at, HeadBytes);
            at += HeadBytes;
            if (head.UInt32At(0) == End)
            {
                open.Pop();
            }
            else if (head.Int32At(TypeAt) == GroupType)
            {
                var group = new LsmSettings { key = head.UInt32At(0) };
                open.Peek().groups.Add(group);
                open.Push(group);
            }
            else
            {
                byte[] value = file.Read(at, head.Int32At(SizeAt));
                open.Peek().Set(head.UInt32At(0), head.Int32At(TypeAt), value);
                at += value.Length;
            }
        }

        return recording;
    }

    public string Text(uint number) => texts.GetValueOrDefault(number, "");

    public double? Number(uint number) => numbers.TryGetValue(number, out double value) ? value : null;

    /// <summary>The members of the list that has this number.</summary>
    public IEnumerable<LsmSettings> List(uint number) => groups.Where(list => list.key == number).SelectMany(list => list.groups);

    private void Set(uint number, int type, byte[] value)
    {
        if (type == TextType)
        {
            texts[number] = LsmInfo.TextOf(value);
        }
        else if (type is IntegerType or RealType)
        {
            numbers[number] = type == RealType ? value.DoubleAt(0) : value.Int32At(0);
        }
    }
}
