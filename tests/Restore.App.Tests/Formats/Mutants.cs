namespace Restore.App.Tests;

/// <summary>Damages a file in seeded ways. Each must give pixels or an <see cref="InvalidInputException"/>, soon and in little memory.</summary>
internal static class Mutants
{
    // Far longer than any read of a small file, so that only a hang fails.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>RESTORE_MUTANTS asks for a longer search.</summary>
    private static int Trials => int.TryParse(Environment.GetEnvironmentVariable("RESTORE_MUTANTS"), out int trials) ? trials : 500;

    /// <param name="original">A small, sound file.</param>
    /// <param name="read">Saves the bytes, opens them and reads every pixel.</param>
    /// <returns>How many mutants were read, and how many refused.</returns>
    public static (int Read, int Refused) AssertSurvived(byte[] original, Action<byte[]> read)
    {
        // Padding would soak up most mutations.
        static bool IsPadding(byte value) => value is 0 or 32;
        int[] targets = [.. Enumerable.Range(1, original.Length - 1).Where(i => !IsPadding(original[i]) || !IsPadding(original[i - 1]))];
        var random = new Random(11);
        int refused = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            byte[] bytes = trial % 10 == 0 ? original[..random.Next(original.Length)] : Changed(original, targets, random);
            Exception? error = null;
            long allocated = 0;
            var reader = new Thread(() =>
            {
                error = Record.Exception(() => read(bytes));
                allocated = GC.GetAllocatedBytesForCurrentThread();
            })
            { IsBackground = true };
            reader.Start();
            Assert.True(reader.Join(Patience), $"Trial {trial} hangs.");
            Assert.True(error is null or InvalidInputException, $"Trial {trial}: {error}");
            Assert.True(allocated <= 64 << 20, $"Trial {trial} allocates {allocated >> 20} MB.");
            refused += error is null ? 0 : 1;
        }

        return (Trials - refused, refused);
    }

    private static byte[] Changed(byte[] original, int[] targets, Random random)
    {
        byte[] bytes = [.. original];
        for (int left = random.Next(1, 4); left > 0; left--)
        {
            bytes[targets[random.Next(targets.Length)]] = random.Next(2) == 0 ? (byte)random.Next(256) : "0123456789-E"u8[random.Next(12)];
        }

        return bytes;
    }
}
