// Meshes points on a sphere, and prints what came of them.

using System;
using Isopeel;

const int count = 5000;
var xyz = new double[3 * count];
for (int i = 0; i < count; i++)
{
    // Turning by the golden angle spreads the points evenly.
    double z = 1 - (2.0 * i + 1) / count, radius = Math.Sqrt(1 - z * z), angle = 2.399963229728653 * i;
    (xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]) = (radius * Math.Cos(angle), radius * Math.Sin(angle), z);
}

using var context = new Context();
using TriangleMesh mesh = context.Reconstruct(Points.From(xyz));
Console.WriteLine(FormattableString.Invariant($"{mesh.Faces.Count} faces, enclosing a volume of {mesh.Report.Volume:F3}"));
