using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Security.Cryptography;

namespace Restore.App.Tests;

/// <summary>A private Slurm cluster of one node, which listens on the loopback address alone.</summary>
[SupportedOSPlatform("linux")]
internal sealed class SlurmCluster : IDisposable
{
    private static readonly string[] Programs = ["munged", "slurmctld", "slurmd", "sbatch", "squeue", "sinfo", "scancel"];

    private readonly string folder = Directory.CreateTempSubdirectory("restore-slurm-").FullName;
    private readonly Stack<Process> daemons = [];

    public static string? MissingProgram => Programs.FirstOrDefault(name => Locate(name) is null);

    public string Configuration => In("slurm.conf");

    public string Logs => string.Join('\n', Directory.GetFiles(folder, "*.log").Select(File.ReadAllText));

    public void StartMunge()
    {
        File.WriteAllBytes(In("munge.key"), RandomNumberGenerator.GetBytes(128));
        File.SetUnixFileMode(In("munge.key"), UnixFileMode.UserRead);

        // munged wants a socket that every user can reach.
        File.SetUnixFileMode(folder, File.GetUnixFileMode(folder) | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute);
        Daemon("munged", "--foreground", $"--socket={In("munge.socket")}", $"--key-file={In("munge.key")}", $"--pid-file={In("munge.pid")}", $"--seed-file={In("munge.seed")}");
    }

    public bool HasMunge() => File.Exists(In("munge.socket"));

    public void StartSlurm()
    {
        using TcpListener first = new(IPAddress.Loopback, 0), second = new(IPAddress.Loopback, 0);
        int[] ports = [.. new[] { first, second }.Select(listener =>
        {
            listener.Start();
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        })];
        first.Stop();
        second.Stop();

        // Under NoInAddrAny the daemons bind to the address of the machine's own name, so that must be a loopback one.
        string host = Dns.GetHostName().Split('.')[0];
        File.WriteAllText(Configuration, $"""
            ClusterName=restore
            SlurmctldHost={host}(127.0.0.1)
            SlurmctldPort={ports[0]}
            SlurmdPort={ports[1]}
            CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
            SlurmUser={Environment.UserName}
            SlurmdUser={Environment.UserName}
            AuthInfo=socket={In("munge.socket")}
            StateSaveLocation={Directory.CreateDirectory(In("state")).FullName}
            SlurmdSpoolDir={Directory.CreateDirectory(In("spool")).FullName}
            SlurmctldPidFile={In("slurmctld.pid")}
            SlurmdPidFile={In("slurmd.pid")}
            SlurmctldLogFile={In("slurmctld.log")}
            SlurmdLogFile={In("slurmd.log")}
            ProctrackType=proctrack/linuxproc
            TaskPlugin=task/none
            MpiDefault=none
            MailProg=/bin/true
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SchedulerParameters=sched_interval=1,batch_sched_delay=0
            SlurmdParameters=config_overrides
            NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=1000
            PartitionName=main Nodes=node Default=YES State=UP

            """);
        Daemon("slurmctld", "-D");
        Daemon("slurmd", "-D", "-N", "node");
    }

    /// <summary>What a client prints; null if it fails.</summary>
    public string? Ask(string program, params string[] words)
    {
        using Process client = Launch(program, words);
        string output = client.StandardOutput.ReadToEnd();
        client.WaitForExit();
        return client.ExitCode == 0 ? output.Trim() : null;
    }

    public void Dispose()
    {
        if (daemons.Count == 3)
        {
            Ask("scancel", "--partition=main");
        }

        foreach (Process daemon in daemons)
        {
            daemon.Kill(entireProcessTree: true);
            daemon.WaitForExit();
            daemon.Dispose();
        }

        Directory.Delete(folder, recursive: true);
    }

    private static string? Locate(string name) =>
        $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':').Select(directory => Path.Combine(directory, name)).FirstOrDefault(File.Exists);

    private string In(string name) => Path.Combine(folder, name);

    private void Daemon(string program, params string[] words)
    {
        daemons.Push(Launch(program, words));
        daemons.Peek().BeginOutputReadLine();
    }

    private Process Launch(string program, string[] words)
    {
        var process = Process.Start(new ProcessStartInfo(Locate(program)!, words)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["SLURM_CONF"] = Configuration },
        })!;
        process.BeginErrorReadLine();
        return process;
    }
}
