namespace Restore.Kernels.Backends.Cpu;

/// <summary>Work that splits into items which may run in any order.</summary>
internal interface IParallelJob
{
    /// <param name="item">The piece to do.</param>
    /// <param name="worker">The number of the thread, for its scratch memory.</param>
    void Execute(int item, int worker);
}

/// <summary>
/// Threads that spin briefly between jobs, since the passes of an iteration follow each other faster
/// than a sleeping thread wakes. The caller works too, and waits only for items that were taken.
/// </summary>
internal sealed class Workers : IDisposable
{
    private static readonly long SpinTicks = System.Diagnostics.Stopwatch.Frequency / 2000;

    private readonly SemaphoreSlim alarm = new(0);
    private readonly Thread[] threads;
    private IParallelJob? job;
    private Exception? failure;
    private int itemCount, untaken, unfinished, sleepers;
    private volatile bool closing;

    public Workers(int count)
    {
        threads = new Thread[count - 1];
        for (int i = 0; i < threads.Length; i++)
        {
            int worker = i + 1;
            threads[i] = new Thread(() => Serve(worker)) { IsBackground = true, Name = "Restore worker" };
            threads[i].Start();
        }
    }

    public int Count => threads.Length + 1;

    [MethodImpl(Hot)]
    public void Run(IParallelJob work, int items)
    {
        (job, itemCount, unfinished) = (work, items, items);
        Interlocked.Exchange(ref untaken, items);
        if (items > 1 && Interlocked.Exchange(ref sleepers, 0) is > 0 and int asleep)
        {
            alarm.Release(asleep);
        }

        Drain(0);
        for (int spins = 1; Volatile.Read(ref unfinished) > 0; spins++)
        {
            Pause(spins);
        }

        if (Interlocked.Exchange(ref failure, null) is { } error)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(error);
        }
    }

    public void Dispose()
    {
        if (closing)
        {
            return;
        }

        closing = true;
        alarm.Release(Count);
        Array.ForEach(threads, thread => thread.Join());
        alarm.Dispose();
    }

    // Yielding now and then lets a worker that shares this core finish its item.
    private static void Pause(int spins)
    {
        if (spins % 128 == 0)
        {
            Thread.Yield();
        }
        else
        {
            Thread.SpinWait(2);
        }
    }

    [MethodImpl(Hot)]
    private void Drain(int worker)
    {
        for (int left; (left = Volatile.Read(ref untaken)) > 0;)
        {
            if (Interlocked.CompareExchange(ref untaken, left - 1, left) != left)
            {
                continue;
            }

            try
            {
                job!.Execute(itemCount - left, worker);
            }
            catch (Exception error)
            {
                failure = error;
            }

            Interlocked.Decrement(ref unfinished);
        }
    }

    [MethodImpl(Hot)]
    private void Serve(int worker)
    {
        while (!closing)
        {
            Drain(worker);
            long deadline = System.Diagnostics.Stopwatch.GetTimestamp() + SpinTicks;
            for (int spins = 1; Volatile.Read(ref untaken) == 0 && !closing; spins++)
            {
                Pause(spins);
                if (spins % 64 == 0 && System.Diagnostics.Stopwatch.GetTimestamp() > deadline)
                {
                    // A job posted just now is missed, and the caller does it alone: slower, never wrong.
                    Interlocked.Increment(ref sleepers);
                    alarm.Wait();
                    break;
                }
            }
        }
    }
}
