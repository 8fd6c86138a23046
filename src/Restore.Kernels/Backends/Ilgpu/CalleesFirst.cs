using System.Reflection;
using ILGPU;
using ILGPU.Frontend;
using ILGPU.Frontend.DebugInformation;

namespace Restore.Kernels.Backends.Ilgpu;

/// <summary>
/// Has ILGPU optimise the methods of a kernel from the leaves up. Given them all at once, it inlines the unoptimised callees
/// into every method on the way, which takes seconds for a transform. It keeps what it has optimised, for later kernels too.
/// </summary>
internal sealed class CalleesFirst
{
    private static readonly ConditionalWeakTable<Context, CalleesFirst> OfContext = [];

    // The longest chain of calls below each method that has been seen.
    private readonly Dictionary<MethodBase, int> heights = [];

    public static void Prepare(Context context, MethodInfo entryPoint)
    {
        CalleesFirst known = OfContext.GetOrCreateValue(context);
        lock (known)
        {
            List<MethodBase> unseen = [];
            known.HeightOf(entryPoint, unseen);
            foreach (IGrouping<int, MethodBase> level in unseen.GroupBy(method => known.heights[method]).OrderBy(level => level.Key))
            {
                Optimise(context, level);
            }
        }
    }

    private static void Optimise(Context context, IEnumerable<MethodBase> methods)
    {
        using ContextCodeGenerationPhase phase = context.BeginCodeGeneration();
        using (CodeGenerationPhase frontend = phase.BeginFrontendCodeGeneration())
        {
            foreach (MethodBase method in methods)
            {
                frontend.GenerateCode(method);
            }
        }

        if (phase.LastException is { } error)
        {
            throw new InternalCompilerException(error.Message, error);
        }

        phase.Optimize();
    }

    /// <summary>The methods of this assembly that a method calls. Others may be ILGPU's intrinsics.</summary>
    private static IEnumerable<MethodBase> Callees(MethodBase method)
    {
        foreach (ILInstruction instruction in new Disassembler(method, SequencePointEnumerator.Empty).Disassemble().Instructions)
        {
            if (instruction.Argument is MethodBase callee && callee.Module.Assembly == typeof(CalleesFirst).Assembly)
            {
                bool isOnInterface = instruction.HasFlags(ILInstructionFlags.Constrained) && callee.DeclaringType!.IsInterface;
                yield return isOnInterface ? Implementation((MethodInfo)callee, (Type)instruction.FlagsContext.Argument!) : callee;
            }
        }
    }

    private static MethodInfo Implementation(MethodInfo declared, Type type)
    {
        InterfaceMapping map = type.GetInterfaceMap(declared.DeclaringType!);
        MethodInfo found = map.TargetMethods[Array.FindIndex(map.InterfaceMethods, declared.HasSameMetadataDefinitionAs)];
        return declared.IsGenericMethod ? found.GetGenericMethodDefinition().MakeGenericMethod(declared.GetGenericArguments()) : found;
    }

    private int HeightOf(MethodBase method, List<MethodBase> unseen)
    {
        if (!heights.TryGetValue(method, out int height))
        {
            height = Callees(method).Select(callee => HeightOf(callee, unseen) + 1).DefaultIfEmpty().Max();
            heights[method] = height;
            unseen.Add(method);
        }

        return height;
    }
}
