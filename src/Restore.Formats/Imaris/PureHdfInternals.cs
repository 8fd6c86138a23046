using System.Collections;
using System.Reflection;
using System.Reflection.Emit;
using PureHDF;
using PureHDF.VOL.Native;

namespace Restore.Formats.Imaris;

/// <summary>What PureHDF knows of a file and does not show, or does without asking. Its version is fixed for this.</summary>
internal static class PureHdfInternals
{
    private const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
    private const string CheckField = "Check";

    private static readonly Lazy<Type> CheckedDriver = new(DeriveDriver);

    public static NativeFile Open(Hdf5Stream stream)
    {
        object driver = Activator.CreateInstance(CheckedDriver.Value, stream, true)!;
        CheckedDriver.Value.GetField(CheckField)!.SetValue(driver, (Action<int>)stream.CheckPiece);
        MethodInfo open = typeof(NativeFile).GetMethods(Any)
            .Single(method => method.Name == "InternalOpen" && method.GetParameters()[0].ParameterType.IsInstanceOfType(driver));
        return (NativeFile)Call(open, null, driver, "", false, null)!;
    }

    /// <summary>Whether a member is a soft or an external link, which PureHDF would follow even to ask if it exists.</summary>
    public static bool IsLink(NativeGroup group, string name)
    {
        object header = typeof(NativeObject).GetProperty("Header", Any)!.GetValue(group)!;
        foreach (object entry in (IEnumerable)Get(header, "HeaderMessages")!)
        {
            object message = Get(entry, "Data")!;
            object? link = message.GetType().Name switch
            {
                "LinkMessage" when name.Equals(Get(message, "LinkName")) => message,
                "LinkInfoMessage" when Get(message, "BTree2NameIndexAddress") is not ulong.MaxValue => IndexedLink(group, message, name),
                _ => null,
            };
            if (link is not null && Get(link, "LinkInfo")!.GetType().Name != "HardLinkInfo")
            {
                return true;
            }
        }

        return false;
    }

    public static bool HasExternalStorage(NativeDataset dataset) => Get(dataset, "InternalExternalFileList") is not null;

    public static bool IsBigEndian(NativeDataset dataset) =>
        $"{Get(Get(Get(dataset, "InternalDataType")!, "BitField")!, "ByteOrder")}" != "LittleEndian";

    public static IEnumerable<(ushort Id, uint[] Parameters)> Filters(NativeDataset dataset)
    {
        IEnumerable filters = Get(dataset, "InternalFilterPipeline") is { } pipeline
            ? (IEnumerable)Get(pipeline, "FilterDescriptions")!
            : Array.Empty<object>();
        return filters.Cast<object>().Select(filter => ((ushort)Get(filter, "Identifier")!, (uint[])Get(filter, "ClientData")!));
    }

    public static Memory<byte> StoredBytes(IH5Attribute attribute) => (Memory<byte>)Get(Get(attribute, "Message")!, "InputData")!;

    private static object? IndexedLink(NativeGroup group, object index, string name)
    {
        object?[] arguments = [index, name, null];
        Call(typeof(NativeGroup).GetMethod("TryGetLinkMessageFromLinkInfoMessage", Any)!, group, arguments);
        return arguments[^1];
    }

    private static object? Get(object owner, string property) => owner.GetType().GetProperty(property, Any)!.GetValue(owner);

    private static object? Call(MethodInfo method, object? owner, params object?[] arguments) =>
        method.Invoke(owner, BindingFlags.DoNotWrapExceptions, null, arguments, null);

    /// <summary>The stream driver is internal, and allocates whatever size it is told. This one first calls its field.</summary>
    private static Type DeriveDriver()
    {
        Assembly library = typeof(H5File).Assembly;
        Type plain = library.GetType("PureHDF.VFD.H5StreamDriver", throwOnError: true)!;
        var assembly = AssemblyBuilder.DefineDynamicAssembly(new("Restore.Hdf5"), AssemblyBuilderAccess.Run);
        ModuleBuilder module = assembly.DefineDynamicModule("Restore.Hdf5");
        assembly.SetCustomAttribute(new(DefineAccessAttribute(module), [library.GetName().Name]));

        TypeBuilder driver = module.DefineType("CheckedDriver", TypeAttributes.Public, plain);
        FieldBuilder check = driver.DefineField(CheckField, typeof(Action<int>), FieldAttributes.Public);
        Type[] parameters = [typeof(Stream), typeof(bool)];
        ILGenerator code = driver.DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, parameters).GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Ldarg_2);
        code.Emit(OpCodes.Call, plain.GetConstructor(parameters)!);
        code.Emit(OpCodes.Ret);

        const MethodAttributes Override = MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.HideBySig;
        code = driver.DefineMethod("ReadBytes", Override, typeof(byte[]), [typeof(int)]).GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldfld, check);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Callvirt, typeof(Action<int>).GetMethod(nameof(Action.Invoke))!);
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Call, plain.GetMethod("ReadBytes")!);
        code.Emit(OpCodes.Ret);
        return driver.CreateType();
    }

    /// <summary>The runtime knows this attribute by its name, and no library defines it.</summary>
    private static ConstructorInfo DefineAccessAttribute(ModuleBuilder module)
    {
        const string Name = "System.Runtime.CompilerServices.IgnoresAccessChecksToAttribute";
        TypeBuilder attribute = module.DefineType(Name, TypeAttributes.Public, typeof(Attribute));
        attribute.DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, [typeof(string)]).GetILGenerator().Emit(OpCodes.Ret);
        return attribute.CreateType().GetConstructors()[0];
    }
}
