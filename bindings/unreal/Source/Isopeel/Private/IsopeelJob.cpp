#include "IsopeelJob.h"

static_assert(sizeof(FVector) == 3 * sizeof(double), "the library reads and writes FVector in place");
static_assert(sizeof(FVector2D) == 2 * sizeof(double), "the library writes FVector2D in place");

static isopeel_options ToNative(const FIsopeelOptions& Given)
{
    isopeel_options Options;
    isopeel_options_init(&Options, sizeof Options);
    Options.method = static_cast<uint32_t>(Given.Method);
    Options.watertight = Given.bWatertight;
    Options.keep_points = Given.bKeepPoints || Given.MaxMove == 0;
    Options.max_move = Given.MaxMove;
    Options.thin = Given.Thin;
    Options.max_edge = Given.MaxEdge;
    Options.max_hole = Given.MaxHole;
    Options.min_part = Given.MinPart;
    Options.has_viewpoint = Given.bHasViewpoint;
    Options.viewpoint[0] = Given.Viewpoint.X;
    Options.viewpoint[1] = Given.Viewpoint.Y;
    Options.viewpoint[2] = Given.Viewpoint.Z;
    Options.alpha = Given.Alpha;
    Options.theta = Given.Theta;
    Options.rho = Given.Rho;
    Options.trim_all = Given.bTrimAll;
    Options.big_ball_ratio = Given.BigBallRatio;
    Options.big_ball_neighbor = Given.BigBallNeighbor;
    Options.deep_angle = Given.DeepAngle;
    Options.as_published = Given.bAsPublished;
    Options.side = static_cast<uint32_t>(Given.Side);
    Options.shrink = Given.Shrink;
    // Unreal takes (C - A) x (B - A) as the front of a face.
    Options.reverse_winding = 1;
    return Options;
}

FIsopeelJob::FIsopeelJob(const TArray<FVector>& InPoints, const TArray<FColor>& InColors, const FIsopeelOptions& InOptions)
    : Points(InPoints), PointColors(InColors), Options(InOptions)
{
    // If this fails, every call refuses the null context.
    isopeel_context_new(&Context);
    isopeel_context_set_threads(Context, Options.Threads > 0 ? static_cast<uint32_t>(Options.Threads) : 0);
    isopeel_context_set_memory_limit(Context, Options.MemoryLimit > 0 ? static_cast<uint64_t>(Options.MemoryLimit) : 0);
}

FIsopeelJob::~FIsopeelJob()
{
    isopeel_context_free(Context);
}

void FIsopeelJob::Cancel()
{
    isopeel_context_cancel(Context);
}

float FIsopeelJob::Progress() const
{
    float Fraction = 0;
    isopeel_context_progress(Context, nullptr, &Fraction);
    return Fraction;
}

void FIsopeelJob::Run()
{
    if (PointColors.Num() != 0 && PointColors.Num() != Points.Num())
    {
        Error = TEXT("Colors must be empty, or have one color for each point");
        return;
    }
    if (Options.Sensors.Num() != 0 && Options.Sensors.Num() != Points.Num())
    {
        Error = TEXT("Sensors must be empty, or have one place for each point");
        return;
    }
    if (Options.MaxFaces < 0 || Options.TextureSize < 0 || (Options.TextureSize > 0 && PointColors.Num() == 0))
    {
        Error = TEXT("MaxFaces and TextureSize must not be negative, and a texture needs Colors");
        return;
    }
    isopeel_points View;
    isopeel_points_init(&View, sizeof View, ISOPEEL_F64, Points.GetData(), static_cast<uint64_t>(Points.Num()));
    View.sensors = Options.Sensors.Num() != 0 ? Options.Sensors.GetData() : nullptr;
    const isopeel_options Native = ToNative(Options);
    isopeel_mesh* Mesh;
    if (Succeeds(isopeel_reconstruct(Context, &View, &Native, &Mesh)))
    {
        if (Finish(Mesh, View))
        {
            CopyOut(Mesh);
        }
        isopeel_mesh_free(Mesh);
    }
}

// Each step frees the mesh before it, and leaves its own, or null if it fails.
bool FIsopeelJob::Finish(isopeel_mesh*& Mesh, const isopeel_points& View)
{
    const auto Step = [this, &Mesh](auto Export, auto... Arguments)
    {
        isopeel_mesh* Before = Mesh;
        const bool bMade = Succeeds(Export(Context, Before, Arguments..., &Mesh));
        isopeel_mesh_free(Before);
        return bMade;
    };

    isopeel_finish_options Steps;
    isopeel_finish_options_init(&Steps, sizeof Steps);
    Steps.sharpen = Options.bSharpen;
    Steps.smooth_caps = Options.bSmoothCaps;
    Steps.max_faces = static_cast<uint32_t>(Options.MaxFaces);
    Steps.tolerance = Options.Tolerance;
    if ((Steps.sharpen || Steps.smooth_caps || Steps.max_faces || Steps.tolerance != 0) && !Step(isopeel_mesh_finish, &Steps))
    {
        return false;
    }
    if (Options.TextureSize == 0)
    {
        return true;
    }
    TArray<uint8> Bytes;
    for (const FColor& Color : PointColors)
    {
        Bytes.Add(Color.R);
        Bytes.Add(Color.G);
        Bytes.Add(Color.B);
    }
    return Step(isopeel_mesh_texture, static_cast<uint32_t>(Options.TextureSize), &View, Bytes.GetData());
}

void FIsopeelJob::CopyOut(const isopeel_mesh* Mesh)
{
    const auto Fetch = [this, Mesh](auto Export, isopeel_type Type, uint64_t ElementsPerItem, auto& Array)
    {
        uint64_t Count;
        if (!Succeeds(Export(Context, Mesh, nullptr, &Count)))
        {
            return false;
        }
        if (Count * ElementsPerItem > static_cast<uint64_t>(MAX_int32))
        {
            Error = TEXT("the mesh has more indices than a TArray holds");
            return false;
        }
        Array.SetNumUninitialized(static_cast<int32>(Count * ElementsPerItem));
        isopeel_buffer Buffer;
        isopeel_buffer_init(&Buffer, sizeof Buffer, Type, Array.GetData(), Count);
        return Succeeds(Export(Context, Mesh, &Buffer, nullptr));
    };

    // Creases and seams split the vertices into wedges. Without them, each vertex is its own.
    const bool bSplit = Options.bSharpen || Options.TextureSize > 0;
    TArray<FVector> Positions;
    TArray<int32> Wedges;
    TArray<FColor> Means;
    const bool bColored = PointColors.Num() != 0 && Options.TextureSize == 0;
    const auto FetchColors = [&]
    {
        Means.SetNumUninitialized(Positions.Num());
        return Succeeds(isopeel_mesh_colors(Context, Mesh, sizeof(FColor),
            reinterpret_cast<const uint8_t*>(PointColors.GetData()), static_cast<uint64_t>(PointColors.Num()),
            reinterpret_cast<uint8_t*>(Means.GetData()), static_cast<uint64_t>(Means.Num())));
    };
    TArray<uint8> Bytes;
    const bool bCopied = Fetch(bSplit ? isopeel_mesh_wedge_faces : isopeel_mesh_faces, ISOPEEL_I32, 3, Triangles)
        && Fetch(bSplit ? isopeel_mesh_wedge_normals : isopeel_mesh_normals, ISOPEEL_F64, 1, Normals)
        && Fetch(isopeel_mesh_vertices, ISOPEEL_F64, 1, Positions)
        && (!bColored || FetchColors())
        && Fetch(isopeel_mesh_pixels, ISOPEEL_U8, 3, Bytes)
        && (!bSplit || Fetch(isopeel_mesh_wedge_vertices, ISOPEEL_I32, 1, Wedges))
        && (!bSplit || Fetch(isopeel_mesh_wedge_coordinates, ISOPEEL_F64, 1, Coordinates));
    for (int32 Index = 0; bCopied && Index < Normals.Num(); ++Index)
    {
        const int32 Vertex = bSplit ? Wedges[Index] : Index;
        Vertices.Add(Positions[Vertex]);
        if (bColored)
        {
            Colors.Add(Means[Vertex]);
        }
    }
    for (int32 Index = 0; bCopied && Index < Bytes.Num(); Index += 3)
    {
        FColor Pixel;
        Pixel.R = Bytes[Index];
        Pixel.G = Bytes[Index + 1];
        Pixel.B = Bytes[Index + 2];
        Pixel.A = 255;
        Pixels.Add(Pixel);
    }
}

bool FIsopeelJob::Succeeds(isopeel_status Status)
{
    const char* Message = isopeel_context_message(Context);
    if (Status != ISOPEEL_OK)
    {
        // The macro casts its argument without parentheses, so it must be one name.
        const char* Cause = *Message ? Message : isopeel_status_name(Status);
        Error = UTF8_TO_TCHAR(Cause);
    }
    else if (*Message)
    {
        Warnings += UTF8_TO_TCHAR(Message);
        Warnings += TEXT("\n");
    }
    return Status == ISOPEEL_OK;
}
