// The C# layer against abi.txt, the record of the C ABI that the C compiler made. What is internal is reached by
// reflection, so that a packed assembly can be tested too.

using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Isopeel;
using static Runner;

internal static class AbiTests
{
    private const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private static readonly string Record = File.ReadAllText("abi.txt");
    private static readonly Type Native = Named("Native");

    public static void EveryFieldIsWhereCHasIt()
    {
        foreach (string[] line in Lines("field", @"isopeel_(\w+) (\d+) (.*?(\w+)(?:\[3\])?)"))
        {
            Type owner = Native.GetNestedTypes().Append(typeof(Report)).Single(type => Same(type.Name, line[1]));
            FieldInfo field = owner.GetFields(Any).Single(candidate => Same(candidate.Name, line[4]));
            Expect((int)Marshal.OffsetOf(owner, field.Name) == int.Parse(line[2]), line[0]);
            Expect(SizeOf(field.FieldType) == SizeOf(line[3]), line[0]);
        }
    }

    public static void EveryFunctionIsDeclaredWithCsArguments()
    {
        foreach (string[] line in Lines("function", @".*?(\w+)\((.*)\);"))
        {
            MethodInfo method = Native.GetMethod(line[1]);
            Expect(method != null, line[0]);
            var sizes = line[2].Split(',').Where(parameter => parameter != "void").Select(SizeOf);
            Expect(method.GetParameters().Select(parameter => SizeOf(parameter.ParameterType)).SequenceEqual(sizes), line[0]);
        }
    }

    public static void EveryConstantHasCsValue()
    {
        var kinds = new Dictionary<string, Type>
        {
            { "ERROR_", typeof(Status) }, { "METHOD_", typeof(Method) }, { "STAGE_", typeof(Stage) },
            { "WARNING_", typeof(Warning) }, { "FATE_", typeof(Fate) },
            { "STEP_", typeof(Step) }, { "SIDE_", typeof(Side) }, { "", typeof(NumberType) },
        };
        foreach (string[] line in Lines("constant", @"ISOPEEL_(ERROR_|METHOD_|STAGE_|STEP_|SIDE_|WARNING_|FATE_|)(\w+) (-?\d+)"))
        {
            if (line[1] == "" && (line[2] == "AUTO" || line[2] == "OK")) continue;
            Expect(Same(Enum.ToObject(kinds[line[1]], int.Parse(line[3])).ToString(), line[2]), line[0]);
        }
    }

    public static void EveryFigureOfTheReportIsPublic()
    {
        foreach (FieldInfo field in typeof(Report).GetFields(Any).Where(field => field.Name != "structSize"))
        {
            Expect(typeof(Report).GetMembers().Any(member => Same(member.Name, field.Name)), field.Name);
        }
    }

    public static void EveryOptionReachesItsField()
    {
        foreach (Type native in Native.GetNestedTypes().Where(type => type.Name.EndsWith("Options")))
        {
            // The caller sets none of these four.
            foreach (FieldInfo field in native.GetFields().Where(field => !Regex.IsMatch(field.Name, "StructSize|Reserved|HasViewpoint|ColorCount")))
            {
                object options = Activator.CreateInstance(Named(native.Name));
                PropertyInfo property = options.GetType().GetProperty(field.Name);
                Expect(property != null, field.Name);
                object value = Sample(Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType);
                property.SetValue(options, value);
                using (var pins = (IDisposable)Activator.CreateInstance(Named("Pins")))
                {
                    MethodInfo pack = options.GetType().GetMethod("Pack", Any);
                    object[] arguments = pack.GetParameters().Select(wanted => wanted.Name == "pins" ? pins : options).ToArray();
                    Expect(Holds(field.GetValue(pack.Invoke(options, arguments)), value), field.Name);
                }
            }
        }
    }

    /// <summary>A value that is no default. Text and bytes begin with a 7.</summary>
    private static object Sample(Type type) =>
        type == typeof(string) ? "\a"
        : type == typeof(byte[]) ? new byte[] { 7, 0, 0 }
        : type == typeof(Double3) ? new Double3(1, 2, 3)
        : type.IsEnum ? Enum.ToObject(type, 1)
        : Convert.ChangeType(7, type);

    private static bool Holds(object field, object sample) =>
        field is IntPtr pointer ? pointer != IntPtr.Zero && Marshal.ReadByte(pointer) == 7
        : field is Double3 ? field.Equals(sample)
        : Convert.ToInt64(field) == Convert.ToInt64(sample);

    private static Type Named(string name) => typeof(Context).Assembly.GetType("Isopeel." + name, true);

    private static IEnumerable<string[]> Lines(string kind, string pattern)
    {
        MatchCollection matches = Regex.Matches(Record, $"(?m)^{kind} {pattern}$");
        Expect(matches.Count > 0 && matches.Count == Regex.Matches(Record, $"(?m)^{kind} ").Count);
        return matches.Cast<Match>().Select(match => match.Groups.Cast<Group>().Select(group => group.Value).ToArray());
    }

    private static bool Same(string name, string inC) => name.Equals(inC.Replace("_", ""), StringComparison.OrdinalIgnoreCase);

    private static int SizeOf(Type type) => type.IsEnum ? 4 : type.IsValueType ? Marshal.SizeOf(type) : IntPtr.Size;

    private static int SizeOf(string inC) =>
        inC.Contains("*") ? IntPtr.Size : inC.Contains("[3]") ? 24 : Regex.IsMatch(inC, "64_t|double") ? 8 : 4;
}
