using System.Runtime.InteropServices;
using Restore.App;

if (args is ["run", ..])
{
    WarmUp.Begin();
}

using var interruption = new CancellationTokenSource();
using var onCtrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
return Cli.Run(args, Console.Out, Console.Error, interruption.Token);

// The first signal lets the command remove its temporary files; a second one ends the process at once.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
}
