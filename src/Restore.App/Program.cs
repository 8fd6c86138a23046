using System.Runtime.InteropServices;
using System.Text;
using Restore.App;
using Restore.App.Hardware;
using Restore.App.Terminal;
using Restore.Engine.Imaging;
using Restore.Formats.Storage;

// Programs that read our messages expect UTF-8, and Windows would give them its console's code page.
if (OperatingSystem.IsWindows())
{
    var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
    Console.SetOut(Console.IsOutputRedirected ? new StreamWriter(Console.OpenStandardOutput(), utf8) { AutoFlush = true } : Console.Out);
    Console.SetError(Console.IsErrorRedirected ? new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true } : Console.Error);
}

if (args is ["run", ..])
{
    WarmUp.Begin();
}

// Never disposed, since the end of the input may come as the process ends.
var interruption = new CancellationTokenSource();
using var onCtrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
Platform platform = RealPlatform.Instance with { AttachToCaller = InterruptAtEndOfInput };
return Cli.Run(args, Console.Out, Console.Error, platform, interruption.Token);

void OnSignal(PosixSignalContext signal)
{
    signal.Cancel = true;
    Interrupt();
}

// On Windows, a caller has no signal that lets the command tidy up.
void InterruptAtEndOfInput() => new Thread(() =>
{
    Console.OpenStandardInput().CopyTo(Stream.Null);
    Interrupt();
})
{ IsBackground = true }.Start();

// The first signal asks the command to stop. One iteration of a huge image can outlast the user's patience, so it gets a second to do so.
void Interrupt()
{
    TimeSpan patience = TimeSpan.FromSeconds(interruption.IsCancellationRequested ? 0 : 1);
    interruption.Cancel();
    new Thread(() =>
    {
        Thread.Sleep(patience);
        AtomicFile.AbandonAll();
        Console.Error.WriteLine("Interrupted.");
        Environment.Exit(ExitCode.Interrupted);
    })
    { IsBackground = true }.Start();
}
