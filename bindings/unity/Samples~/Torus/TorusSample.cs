using System;
using System.Threading;
using Isopeel;
using UnityEngine;

/// <summary>Put this on an empty object, and give its renderer a material that shows vertex colors.</summary>
[RequireComponent(typeof(MeshFilter), typeof(MeshRenderer))]
public sealed class TorusSample : MonoBehaviour
{
    public int pointCount = 200000;

    private readonly CancellationTokenSource cancellation = new CancellationTokenSource();
    private string status = "";
    private Mesh mesh;

    private async void Start()
    {
        var points = new Vector3[pointCount];
        var colors = new Color32[pointCount];
        for (int i = 0; i < pointCount; i++)
        {
            // Turning by the golden angle spreads the points evenly.
            double along = 2 * Math.PI * i / pointCount, around = 2.399963229728653 * i;
            double radius = 1 + 0.35 * Math.Cos(around), height = Math.Sin(around);
            points[i] = new Vector3((float)(radius * Math.Cos(along)), (float)(0.35 * height), (float)(radius * Math.Sin(along)));
            colors[i] = new Color32((byte)(128 + 127 * height), 128, (byte)(128 - 127 * height), 255);
        }

        try
        {
            var progress = new Progress<float>(fraction => status = fraction.ToString("P0"));
            mesh = await Mesher.MeshAsync(points, colors, progress: progress, cancellation: cancellation.Token);
            GetComponent<MeshFilter>().sharedMesh = mesh;
            status = mesh.vertexCount + " vertices";
        }
        catch (Exception error) when (error is IsopeelException || error is OperationCanceledException)
        {
            status = error.Message;
        }
    }

    private void OnGUI()
    {
        GUILayout.Label(status);
        if (mesh == null && GUILayout.Button("Cancel")) cancellation.Cancel();
    }

    private void OnDestroy()
    {
        cancellation.Cancel();
        if (mesh != null) Destroy(mesh);
    }
}
