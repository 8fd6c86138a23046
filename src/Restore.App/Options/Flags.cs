using System.CommandLine;
using Restore.App.Terminal;
using Restore.Formats;

namespace Restore.App.Options;

/// <summary>A group of options whose values are read as text and then checked, so that every error names its option.</summary>
internal abstract class Flags(Command command)
{
    protected static double? Number(CommandContext context, Option<string> option) =>
        context.Get(option) is { } text ? Number(text, option.Name) : null;

    protected static int? Count(CommandContext context, Option<string> option, int least = 0) => Number(context, option) switch
    {
        null => null,
        double value when double.IsInteger(value) && value >= least && value <= int.MaxValue => (int)value,
        _ => throw new InvalidInputException($"{option.Name} must be a whole number of at least {least}, not {context.Get(option)}."),
    };

    /// <summary>Null where the option is absent or "auto".</summary>
    protected static TEnum? Choice<TEnum>(CommandContext context, Option<string> option) where TEnum : struct, Enum =>
        context.Get(option) is null or "auto" ? null : EnumNames.Parse<TEnum>(context.Get(option)!, option.Name);

    public static double Number(string text, string name) =>
        NumberList.TryNumber(text, out double value) ? value : throw new InvalidInputException($"{name} must be a number with a decimal point, not '{text}'.");

    protected Option<string> Text(string name, string values, string description) =>
        Add(new Option<string>(name) { HelpName = values, Description = description });

    protected Option<bool> Switch(string name, string description) => Add(new Option<bool>(name) { Description = description });

    private TOption Add<TOption>(TOption option) where TOption : Option
    {
        command.Options.Add(option);
        return option;
    }
}
