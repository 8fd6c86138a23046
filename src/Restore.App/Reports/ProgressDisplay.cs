using System.Diagnostics;
using Restore.App.Terminal;
using Restore.Engine.Solving;
using Spectre.Console;

namespace Restore.App.Reports;

/// <summary>Shows how far the work has come: a bar with the time left on a terminal, a plain line now and then elsewhere.</summary>
internal static class ProgressDisplay
{
    // The bar, and then the percentage, the time left and the gaps.
    private const int BarWidth = 16, OtherColumns = 20;

    public static TResult Show<TResult>(CommandContext context, bool quiet, Func<RunMonitor, TResult> work, double? period = null)
    {
        if (period is not null)
        {
            return work(new(new Lines(context.Error, period), context.Cancellation));
        }

        if (quiet)
        {
            return work(new(null, context.Cancellation));
        }

        bool canDrawBar = context.Error == Console.Error && !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        return canDrawBar ? WithBar(context, work) : work(new(new Lines(context.Error, period: null), context.Cancellation));
    }

    /// <summary>Puts a file's or a channel's name before each stage.</summary>
    public static RunMonitor About(this RunMonitor monitor, string dataset) =>
        monitor.Progress is { } inner ? monitor with { Progress = new Prefixed(inner, dataset) } : monitor;

    private static TResult WithBar<TResult>(CommandContext context, Func<RunMonitor, TResult> work) => AnsiConsole
        .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(context.Error), Ansi = AnsiSupport.Yes, Interactive = InteractionSupport.Yes })
        .Progress()
        .AutoClear(true)
        .HideCompleted(true)
        .Columns(new TaskDescriptionColumn(), new ProgressBarColumn { Width = BarWidth }, new PercentageColumn(), new RemainingTimeColumn())
        .Start(display => work(new(new Bar(display), context.Cancellation)));

    /// <summary>The end is kept, since it names the channel and the stage.</summary>
    private static string Shortened(string stage, int room)
    {
        const string Ellipsis = "...";
        int cut = 0;
        while (stage[cut..].GetCellWidth() > (cut == 0 ? room : room - Ellipsis.Length))
        {
            cut += char.IsHighSurrogate(stage[cut]) ? 2 : 1;
        }

        return cut == 0 ? stage : Ellipsis + stage[cut..];
    }

    private sealed class Bar(ProgressContext display) : IProgress<Headway>
    {
        private ProgressTask? task;
        private string? stage;

        public void Report(Headway value)
        {
            if (value.Stage != stage)
            {
                task?.StopTask();
                task = display.AddTask(Markup.Escape(Shortened(TerminalText.Printable(value.Stage), Math.Max(Console.WindowWidth, TerminalText.Columns / 2) - BarWidth - OtherColumns)));
                stage = value.Stage;
            }

            task!.MaxValue = Math.Max(value.Expected, value.Done + 1);
            task.Value = value.Done;
        }
    }

    private sealed class Lines(TextWriter writer, double? period) : IProgress<Headway>
    {
        private readonly Stopwatch clock = Stopwatch.StartNew();
        private double stageBegan, nextLine = period is null ? 2 : 0;
        private string? stage;

        public void Report(Headway value)
        {
            double now = clock.Elapsed.TotalSeconds;
            (stage, stageBegan) = value.Stage == stage ? (stage, stageBegan) : (value.Stage, now);
            if (now >= nextLine && value.Done > 1)
            {
                // Less often as the run grows long, so that a log stays short.
                nextLine = now + (period ?? Math.Clamp(now / 2, 2, 60));
                double left = (now - stageBegan) / (value.Done - 1) * (value.Expected - value.Done);
                writer.WriteLine($"{TerminalText.Printable(value.Stage)}: {value.Done} of about {value.Expected}, {left:F0} s left");
            }
        }
    }

    private sealed class Prefixed(IProgress<Headway> inner, string dataset) : IProgress<Headway>
    {
        public void Report(Headway value) => inner.Report(value with { Stage = $"{dataset}: {value.Stage}" });
    }
}
