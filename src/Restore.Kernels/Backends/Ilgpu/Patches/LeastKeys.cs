namespace Restore.Kernels.Backends.Ilgpu.Patches;

/// <summary>The fifteen least keys so far, in order. The list is spelt out so that it stays in registers.</summary>
internal struct LeastKeys
{
    private Five best, middle, worst;

    public static LeastKeys None => new() { best = Five.None, middle = Five.None, worst = Five.None };

    public readonly int Greatest => worst.E;

    public void Add(int key) => worst.Sift(middle.Sift(best.Sift(key)));

    /// <summary>Takes the least key out of the list.</summary>
    public int TakeLeast() => best.Advance(middle.Advance(worst.Advance(int.MaxValue)));

    private struct Five
    {
        public int A, B, C, D, E;

        public static Five None => new() { A = int.MaxValue, B = int.MaxValue, C = int.MaxValue, D = int.MaxValue, E = int.MaxValue };

        /// <summary>Puts a key in its place, and returns the one that drops off the end.</summary>
        public int Sift(int key) => Keep(ref E, Keep(ref D, Keep(ref C, Keep(ref B, Keep(ref A, key)))));

        /// <summary>Appends a key, and returns the one that drops off the front.</summary>
        public int Advance(int last)
        {
            int first = A;
            this = new() { A = B, B = C, C = D, D = E, E = last };
            return first;
        }

        private static int Keep(ref int place, int key)
        {
            int greater = Math.Max(place, key);
            place = Math.Min(place, key);
            return greater;
        }
    }
}
