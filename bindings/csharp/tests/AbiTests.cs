// The declarations in C# against the record of the C ABI, which the C compiler made.

using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Isopeel;
using static Runner;

internal static class AbiTests
{
    private static readonly string AbiRecord = System.IO.File.ReadAllText("abi.txt");

    public static void EveryFieldIsWhereCHasIt()
    {
        foreach (string[] line in Lines("field", @"isopeel_(\w+) (\d+) (.*?(\w+)(?:\[3\])?)"))
        {
            Type owner = typeof(Native).GetNestedTypes().Append(typeof(Report)).Single(type => Same(type.Name, line[1]));
            FieldInfo field = owner.GetFields((BindingFlags)~0).Single(candidate => Same(candidate.Name, line[4]));
            Expect((int)Marshal.OffsetOf(owner, field.Name) == int.Parse(line[2]), line[0]);
            Expect(SizeOf(field.FieldType) == SizeOf(line[3]), line[0]);
        }
    }

    public static void EveryFunctionIsDeclaredWithCsArguments()
    {
        foreach (string[] line in Lines("function", @".*?(\w+)\((.*)\);"))
        {
            MethodInfo method = typeof(Native).GetMethod(line[1]);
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
            Expect(Same(Enum.GetName(kinds[line[1]], int.Parse(line[3])) ?? "", line[2]), line[0]);
        }
    }

    public static void EveryOptionReachesItsField()
    {
        var options = new Options();
        int next = 0;
        foreach (FieldInfo field in typeof(Native.Options).GetFields().Where(field => !Regex.IsMatch(field.Name, "Size|Viewpoint")))
        {
            PropertyInfo property = typeof(Options).GetProperty(field.Name);
            Type type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
            object value = type.IsEnum ? Enum.ToObject(type, 1) : Convert.ChangeType(++next, type);
            property.SetValue(options, value);
            Expect(Convert.ToDouble(field.GetValue(Options.Pack(options))) == Convert.ToDouble(value), field.Name);
        }
    }

    private static IEnumerable<string[]> Lines(string kind, string pattern)
    {
        MatchCollection matches = Regex.Matches(AbiRecord, $"(?m)^{kind} {pattern}$");
        Expect(matches.Count > 0 && matches.Count == Regex.Matches(AbiRecord, $"(?m)^{kind} ").Count);
        return matches.Cast<Match>().Select(match => match.Groups.Cast<Group>().Select(group => group.Value).ToArray());
    }

    private static bool Same(string name, string inC) => name.Equals(inC.Replace("_", ""), StringComparison.OrdinalIgnoreCase);

    private static int SizeOf(Type type) => type.IsEnum ? 4 : type.IsValueType ? Marshal.SizeOf(type) : IntPtr.Size;

    private static int SizeOf(string inC) =>
        inC.Contains("*") ? IntPtr.Size : inC.Contains("[3]") ? 24 : Regex.IsMatch(inC, "64_t|double") ? 8 : 4;
}
