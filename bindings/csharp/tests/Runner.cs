// Runs every public static method of the classes whose names end in Tests. Their files are in the current folder.

using System;
using System.Linq;
using System.Reflection;
using System.Runtime.CompilerServices;

internal static class Runner
{
    public static void Expect(bool condition, string about = "", [CallerLineNumber] int line = 0)
    {
        if (!condition) throw new Exception($"line {line} is false {about}");
    }

    public static T Throws<T>(Action action, string words = "") where T : Exception
    {
        try
        {
            action();
        }
        catch (T error)
        {
            Expect(error.Message.Contains(words), error.Message);
            return error;
        }
        throw new Exception($"no {typeof(T).Name} was thrown");
    }

    /// <summary>Even points on the unit sphere, whose mesh has 2 * count - 4 faces.</summary>
    public static double[] Sphere(int count) => Enumerable.Range(0, count).SelectMany(i =>
    {
        double z = 1 - (2.0 * i + 1) / count, radius = Math.Sqrt(1 - z * z), angle = 2.399963229728653 * i;
        return new[] { radius * Math.Cos(angle), radius * Math.Sin(angle), z };
    }).ToArray();

    private static int Main()
    {
        var tests = typeof(Runner).Assembly.GetTypes().Where(type => type.Name.EndsWith("Tests"))
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static)).ToList();
        int failed = 0;
        foreach (MethodInfo test in tests)
        {
            try
            {
                test.Invoke(null, null);
            }
            catch (TargetInvocationException error)
            {
                Console.WriteLine($"{test.Name}: {error.InnerException}");
                failed++;
            }
        }
        Console.WriteLine($"{typeof(Runner).Assembly.GetName().Name}: {tests.Count - failed} passed, {failed} failed");
        return failed;
    }
}
