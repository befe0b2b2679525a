/*
 * isopeel turns an unorganised 3D point cloud into a valid triangle mesh.
 * Licence: MIT OR Apache-2.0. This file is generated from src/ffi by cbindgen.
 *
 *   points --build--> geometry --filter--> complex --peel--> complex --extract--> mesh
 *
 * isopeel_reconstruct() runs all four stages. These rules hold for every function:
 *
 * Statuses.  A call that can fail returns ISOPEEL_OK, which is 0, or the cause, and leaves a sentence
 *     for people in isopeel_context_message(). On failure a handle to be returned is set to null.
 * Pointers.  None may be null unless its comment says so; a null one gets a status. No pointer to the
 *     caller's memory is kept after a call returns. Text is UTF-8 and ends with a zero byte.
 * Handles.   Each has a _free function, which accepts null. They may be freed in any order and on any
 *     thread, but not while a call is using them.
 * Structs.   Each begins with its own size. Pass it to its _init function with its sizeof, and then
 *     set the fields that you want. Later versions only append fields, so a program keeps working
 *     with a newer library. With an older one it works until it sets a field that is new.
 * Arrays.    Each function that gives an array takes `buffer` and `count`, and either may be null.
 *     It stores the number of items in `count`, and copies them to `buffer`. If they do not fit, it
 *     copies nothing and returns ISOPEEL_ERROR_BUFFER_TOO_SMALL. Indices start at 0.
 * Threads.   Give each call that runs at the same time its own context. Every other handle may be
 *     used by several calls at once. A call joins the threads that it starts before it returns, and
 *     never calls back into the host.
 * The host.  No call prints, aborts or installs a signal handler. Floating-point traps, flush-to-zero
 *     and the rounding mode change no result, and are as the host left them when a call returns.
 */

#ifndef ISOPEEL_H
#define ISOPEEL_H

#include <stdint.h>

/// The version of this header: 1000000 * major + 1000 * minor + patch. See isopeel_version().
#define ISOPEEL_VERSION 2000

/// In a number of isopeel_options, leaves the choice to isopeel. It is the default of each but `shrink` and
/// `max_move`, where 0 means the same.
#define ISOPEEL_AUTO -1

/// The outcome of a call. Later versions may add causes: treat any value but 0 as a failure.
enum isopeel_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    /// The call succeeded.
    ISOPEEL_OK = 0,
    /// A pointer is null, or an argument or option is out of range.
    ISOPEEL_ERROR_INVALID_ARGUMENT = 1,
    /// There are fewer than three distinct, finite points.
    ISOPEEL_ERROR_TOO_FEW_POINTS = 2,
    /// All points lie on one line.
    ISOPEEL_ERROR_COLLINEAR = 3,
    /// The points support no surface: they fill a volume, or lie along curves.
    ISOPEEL_ERROR_NO_SURFACE = 4,
    /// A closed mesh was asked of points that enclose nothing.
    ISOPEEL_ERROR_NO_VOLUME = 5,
    /// The input is past a stated limit, such as the size of its triangulation.
    ISOPEEL_ERROR_LIMIT_EXCEEDED = 6,
    /// The context's memory limit was reached, or the system refused memory.
    ISOPEEL_ERROR_OUT_OF_MEMORY = 7,
    /// The context is cancelled.
    ISOPEEL_ERROR_CANCELLED = 8,
    /// A file could not be read or written.
    ISOPEEL_ERROR_IO = 9,
    /// A file is damaged, ambiguous or of an unknown format.
    ISOPEEL_ERROR_FORMAT = 10,
    /// A fault in isopeel itself. Please report it with the message.
    ISOPEEL_ERROR_INTERNAL = 11,
    /// An array has more items than the buffer has room for.
    ISOPEEL_ERROR_BUFFER_TOO_SMALL = 12,
    /// This library is older than a field that was set, or was built without file formats or finishing.
    ISOPEEL_ERROR_UNSUPPORTED = 13,
    /// isopeel_mesh_new() found a defect, or isopeel_mesh_check() did: please report the latter.
    ISOPEEL_ERROR_INVALID_MESH = 14,
    /// The steps of a method as published left no manifold. The complex can still be read.
    ISOPEEL_ERROR_NOT_MANIFOLD = 15,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum isopeel_status isopeel_status;
#else
typedef int32_t isopeel_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/// A way to reconstruct: a choice of filter, peel and extraction.
enum isopeel_method
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    /// Works from neighborhoods. The fastest, and the one for real scans.
    ISOPEEL_METHOD_AUTO = 0,
    /// The alpha-complex, peeled top-down (Dey, Li, Ramos and Wenger 2009). For even samples.
    ISOPEEL_METHOD_PEEL = 1,
    /// Peel with a ball of its own at each point (the same paper, section 5).
    ISOPEEL_METHOD_ADAPTIVE_PEEL = 2,
    /// Cocone (Amenta, Choi, Dey and Leekha 2000) with boundary detection (Dey and Giesen 2001).
    ISOPEEL_METHOD_COCONE = 3,
    /// Crust (Amenta and Bern 1999).
    ISOPEEL_METHOD_CRUST = 4,
    /// Tight Cocone (Dey and Goswami 2003). Always closed.
    ISOPEEL_METHOD_TIGHT_COCONE = 5,
    /// Robust Cocone (Dey and Goswami 2004). For one noisy closed surface, or a filled solid.
    ISOPEEL_METHOD_ROBUST_COCONE = 6,
    /// One height for each place: the Delaunay triangulation in plan, facing up. For surveys, contours
    /// and soundings.
    ISOPEEL_METHOD_TERRAIN = 7,
    /// The Delaunay triangles restricted to a union of big balls (Dey and Goswami 2004, section 6). Always closed.
    ISOPEEL_METHOD_RESTRICTED_DELAUNAY = 8,
    /// The boundary of that union, or its smooth skin (section 5.2). Always closed, and its vertices are new.
    ISOPEEL_METHOD_SKIN = 9,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum isopeel_method isopeel_method;
#else
typedef uint32_t isopeel_method;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/// One side of a closed surface.
enum isopeel_side
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    /// The solid's.
    ISOPEEL_SIDE_INNER = 0,
    /// That of the space around it.
    ISOPEEL_SIDE_OUTER = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum isopeel_side isopeel_side;
#else
typedef uint32_t isopeel_side;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/// How a number is stored in the caller's memory.
enum isopeel_type
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    /// float.
    ISOPEEL_F32 = 1,
    /// double.
    ISOPEEL_F64 = 2,
    /// uint8_t.
    ISOPEEL_U8 = 3,
    /// uint32_t.
    ISOPEEL_U32 = 4,
    /// uint64_t.
    ISOPEEL_U64 = 5,
    /// int32_t, for indices.
    ISOPEEL_I32 = 6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum isopeel_type isopeel_type;
#else
typedef uint32_t isopeel_type;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/// What a context is working on. Later versions may add stages.
enum isopeel_stage
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    /// No call is running.
    ISOPEEL_STAGE_IDLE = 0,
    /// Reading a file.
    ISOPEEL_STAGE_READ = 1,
    /// Cleaning and sorting the points.
    ISOPEEL_STAGE_BUILD = 2,
    /// Choosing candidates, which includes the triangulation when a method needs it.
    ISOPEEL_STAGE_FILTER = 3,
    /// Removing slivers and flaps.
    ISOPEEL_STAGE_PEEL = 4,
    /// Making the manifold, oriented mesh.
    ISOPEEL_STAGE_EXTRACT = 5,
    /// Writing a file.
    ISOPEEL_STAGE_WRITE = 6,
    /// Sharpening, smoothing, simplifying or texturing a mesh.
    ISOPEEL_STAGE_FINISH = 7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum isopeel_stage isopeel_stage;
#else
typedef uint32_t isopeel_stage;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/// The call that carries out a tile's job.
enum isopeel_step
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    /// isopeel_tile_mesh(), with the points that isopeel_job_wants().
    ISOPEEL_STEP_MESH = 1,
    /// isopeel_tile_revise(), on the tile's latest state.
    ISOPEEL_STEP_REVISE = 2,
    /// isopeel_tile_finish(), on the tile's latest state.
    ISOPEEL_STEP_FINISH = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum isopeel_step isopeel_step;
#else
typedef uint32_t isopeel_step;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/// The cause of a warning, for a program to act on. Later versions may add causes.
enum isopeel_warning
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    /// There is no such warning.
    ISOPEEL_WARNING_NONE = 0,
    /// Something to know of a file that was read or written.
    ISOPEEL_WARNING_FILE = 1,
    /// An option was set that the method does not read.
    ISOPEEL_WARNING_IGNORED_OPTION = 2,
    /// Over a quarter of the distinct points are in no face.
    ISOPEEL_WARNING_POINTS_LEFT_OUT = 3,
    /// x and y seem to be in degrees, and z in metres or feet.
    ISOPEEL_WARNING_DEGREES = 4,
    /// The points are floats, so far from the origin that rounding has moved them.
    ISOPEEL_WARNING_COARSE_FLOATS = 5,
    /// The points of a terrain lie above one another.
    ISOPEEL_WARNING_NOT_GROUND = 6,
    /// isopeel_options.struct_size is less than in any release, so most options were not read.
    ISOPEEL_WARNING_SHORT_STRUCT = 7,
    /// Some cap faces were not smoothed, since they would have crossed others.
    ISOPEEL_WARNING_FLAT_CAPS = 8,
    /// The tolerance has left more faces than the budget.
    ISOPEEL_WARNING_OVER_BUDGET = 9,
    /// Parts of a watertight mesh touch or overlap, and were united without the walls between them.
    ISOPEEL_WARNING_INNER_WALLS = 10,
    /// Closing the mesh gave it handles, or lost some of it.
    ISOPEEL_WARNING_TORN = 11,
    /// Most of a solid spans places that have no points.
    ISOPEEL_WARNING_SPARSE = 12,
    /// The normals point in and out: at random, so that they were not used, or by regions, which they have parted.
    ISOPEEL_WARNING_NORMAL_SIGNS = 13,
    /// The points fill a solid, and the mesh runs through its inside.
    ISOPEEL_WARNING_FILLED = 14,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum isopeel_warning isopeel_warning;
#else
typedef uint32_t isopeel_warning;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/// What became of an input point. Later versions may add fates.
enum isopeel_fate
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    /// It is a vertex, which may have been moved to remove noise.
    ISOPEEL_FATE_USED = 0,
    /// It is not finite, or is far beyond all others.
    ISOPEEL_FATE_SKIPPED = 1,
    /// It repeats another point, exactly or up to rounding.
    ISOPEEL_FATE_MERGED = 2,
    /// isopeel_options.thin dropped it.
    ISOPEEL_FATE_THINNED = 3,
    /// Another point of a raw scan, nearby, stands for it.
    ISOPEEL_FATE_FUSED = 4,
    /// It lies on no surface.
    ISOPEEL_FATE_OUTLIER = 5,
    /// It has none of the other fates, and no face uses it.
    ISOPEEL_FATE_UNUSED = 6,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum isopeel_fate isopeel_fate;
#else
typedef uint32_t isopeel_fate;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

/// What the Voronoi diagram tells of each point. Every array but the medial axis has an item for each
/// input point. One that was skipped, merged or thinned away has NaN, and is no boundary point.
typedef struct isopeel_analysis isopeel_analysis;

/// The points of one or more files, in the files' order, with their colors, normals and sensors.
typedef struct isopeel_cloud isopeel_cloud;

/// The candidate triangles and tetrahedra of one method. It can be read before and after peeling.
typedef struct isopeel_complex isopeel_complex;

/// The thread count and memory limit of the calls that it is passed to, their progress, their cancel
/// flag, and the last one's message. It owns no threads.
typedef struct isopeel_context isopeel_context;

/// Open and closed lines in one plane. No two edges cross.
typedef struct isopeel_curves isopeel_curves;

/// Cleaned and sorted points, with whatever the filters have computed from them so far. One geometry
/// serves any number of filters.
typedef struct isopeel_geometry isopeel_geometry;

/// The coordinator of a run in tiles, for a cloud beyond one memory or one machine. It sees no points but
/// a sample, and the result has the faces of isopeel_reconstruct().
///
///   1. isopeel_join_new() cuts space into tiles, and isopeel_layout_locate() sorts the points into them.
///   2. Each tile in isopeel_join_pending() does its isopeel_join_job(), anywhere and in any order, by
///      the call that its step names. Its isopeel_tile_summary() goes to isopeel_join_accept().
///   3. That repeats until the step is ISOPEEL_STEP_FINISH, which gives each tile's piece of the mesh.
///
/// Layouts, jobs, summaries and saved tiles are bytes that any process with the same version of isopeel
/// can read. Damaged ones get ISOPEEL_ERROR_FORMAT. Calls on one join take turns.
typedef struct isopeel_join isopeel_join;

/// A valid triangle mesh: no edge with three faces, no pinched vertex, no repeated or flat face, no
/// faces that cross, and one winding on every part that has two sides.
typedef struct isopeel_mesh isopeel_mesh;

/// The faces that one tile owns, in their final winding, and the vertices that it owns or that they use.
/// To make one mesh, put the pieces' owned vertices one after another in the order of the tiles, and replace
/// the corners of the faces by their isopeel_piece_numbers().
typedef struct isopeel_piece isopeel_piece;

/// The result of a tile's latest job. It never changes, so a job that failed or was lost can be run again.
typedef struct isopeel_tile isopeel_tile;

/// Everything that a caller can choose. None of it is needed, and a null pointer to it stands for the
/// defaults.
///
/// One struct serves every stage, and each field names the stage that reads it. Lengths are in the
/// unit of the points, and angles in radians. A flag is 0, the default, or 1.
typedef struct isopeel_options {
    /// Set by isopeel_options_init().
    uint32_t struct_size;
    /// Filter: an isopeel_method. The complex remembers it for the later stages.
    uint32_t method;
    /// Extract, a flag: close the mesh into a solid. See isopeel_report.cap_faces.
    uint32_t watertight;
    /// Extract, a flag: wind faces clockwise seen from outside, instead of counter-clockwise. Unreal's
    /// coordinates need it, and Unity's do not.
    uint32_t reverse_winding;
    /// Filter, auto, a flag: never move a point, even where the cloud is noisy.
    uint32_t keep_points;
    /// Build and extract, a flag: read `viewpoint`.
    uint32_t has_viewpoint;
    /// Build and extract: the sensor of every point that has none of its own. The mesh faces it.
    double viewpoint[3];
    /// Build: drop points until no two are closer than this.
    double thin;
    /// Extract: the longest edge that a face may have.
    double max_edge;
    /// Extract: fill the holes that are up to this wide, and no wider ones. 0 fills none.
    double max_hole;
    /// Extract: drop the parts that have fewer faces than this.
    int64_t min_part;
    /// Filter, peel: the radius of the balls.
    double alpha;
    /// Filter, methods with cocones, and crust: the angle of the cocone or of the normal filter.
    double theta;
    /// Filter, methods with cocones: how many times as high as wide an interior point's Voronoi cell
    /// is. 0 turns boundary detection off.
    double rho;
    /// Filter, crust, a flag: trim at every sharp edge, as published. One hole then eats its whole part.
    uint32_t trim_all;
    /// Filter, methods with big balls: the neighbor whose distance `big_ball_ratio` multiplies (kappa).
    int32_t big_ball_neighbor;
    /// Filter, methods with big balls: a big ball's least radius, in neighbor distances (K).
    double big_ball_ratio;
    /// Filter, methods with big balls: two balls intersect deeply when they meet at less than this angle.
    double deep_angle;
    /// Filter, the published methods, a flag: take the paper's steps and parameters, and mend nothing.
    /// Extraction gives ISOPEEL_ERROR_NOT_MANIFOLD where they leave no manifold.
    uint32_t as_published;
    /// Filter, restricted Delaunay and skin: the isopeel_side whose big balls make the surface.
    uint32_t side;
    /// Filter, skin: the shrink factor. 1 gives the boundary of the balls' union, and less a smoother
    /// surface. 0, the default, stands for ISOPEEL_AUTO.
    double shrink;
    /// Filter, auto: the farthest that a point may move. 0, the default, sets no limit: to move none, set
    /// `keep_points`.
    double max_move;
} isopeel_options;

/// The caller's points, read where they lie: x, y and z side by side or in three arrays, at any
/// stride and alignment. Points that are not finite are skipped, and points that repeat are merged.
typedef struct isopeel_points {
    /// Set by isopeel_points_init().
    uint32_t struct_size;
    /// ISOPEEL_F32 or ISOPEEL_F64.
    uint32_t position_type;
    /// The first point's x. May be null when `count` is 0.
    const void *positions;
    /// The number of points.
    uint64_t count;
    /// The bytes from one point to the next, or 0 when they are packed.
    uint64_t position_stride;
    /// Null, or the first of `count` outward normals, which settle orientation and thin walls. Their
    /// length does not matter, and one that is zero or not finite counts as unknown.
    const void *normals;
    /// The bytes from one normal to the next, or 0 when they are packed.
    uint64_t normal_stride;
    /// ISOPEEL_F32 or ISOPEEL_F64. It starts as the type of the positions.
    uint32_t normal_type;
    /// Must be 0.
    uint32_t reserved;
    /// Null, or the first of `count` sensors: for each point, the place that it was measured from. One
    /// that is not finite counts as unknown.
    const void *sensors;
    /// The bytes from one sensor to the next, or 0 when they are packed.
    uint64_t sensor_stride;
    /// ISOPEEL_F32 or ISOPEEL_F64, or 0 for the type of the positions.
    uint32_t sensor_type;
    /// Must be 0.
    uint32_t reserved2;
    /// Null when y and z follow each x. For three separate arrays, or a column-major matrix: the first
    /// point's y. `positions` is then the first x, and the stride is that within each array.
    const void *positions_y;
    /// The first point's z, if and only if `positions_y` is set.
    const void *positions_z;
    /// As `positions_y`, for the normals.
    const void *normals_y;
    /// As `positions_z`, for the normals.
    const void *normals_z;
    /// As `positions_y`, for the sensors.
    const void *sensors_y;
    /// As `positions_z`, for the sensors.
    const void *sensors_z;
} isopeel_points;

/// Room in the caller's memory for an array of results. An item is one to four numbers side by side,
/// such as a vertex or a face. The bytes between items are left alone, so results can go straight into
/// an interleaved vertex buffer.
typedef struct isopeel_buffer {
    /// Set by isopeel_buffer_init().
    uint32_t struct_size;
    /// An isopeel_type: ISOPEEL_F32 or ISOPEEL_F64 for real numbers, ISOPEEL_U32 or
    /// ISOPEEL_I32 for indices, ISOPEEL_U64 for ids, and ISOPEEL_U8 for flags, colors and bytes.
    uint32_t number_type;
    /// Where the first item goes, at any alignment. May be null when `capacity` is 0.
    void *data;
    /// How many items there is room for.
    uint64_t capacity;
    /// The bytes from one item to the next, or 0 to pack them.
    uint64_t stride;
    /// Subtracted from positions before they are rounded, and from nothing else. Floats keep the
    /// detail of a survey in map coordinates only about an origin near it.
    double origin[3];
} isopeel_buffer;

/// What became of the points, and the topology and size of the mesh.
typedef struct isopeel_report {
    /// Set by isopeel_report_init().
    uint32_t struct_size;
    /// The isopeel_type of the input's positions, in which the mesh's vertices are exact.
    uint32_t position_type;
    /// Points in the input, before any was dropped.
    uint64_t points_read;
    /// Points with a coordinate that is not finite, or is over 1e45 times the cloud's size.
    uint64_t points_skipped;
    /// Points that repeat another, exactly or up to rounding.
    uint64_t points_merged;
    /// Points dropped by isopeel_options.thin.
    uint64_t points_thinned;
    /// Points dropped as lying on no surface.
    uint64_t outliers;
    /// Points moved onto a local fit to remove noise.
    uint64_t points_moved;
    /// The typical standard deviation of the noise that was removed, in the unit of the points.
    double noise;
    /// The remaining points that no face uses.
    uint64_t points_unused;
    /// Finite tetrahedra in the Delaunay triangulation, or -1 if it was not built.
    int64_t tetrahedra;
    /// Tetrahedra that peeling could not remove.
    uint64_t tetrahedra_stuck;
    /// Triangles of the peeled complex that extraction left out to keep the mesh valid.
    uint64_t faces_dropped;
    /// Faces that extraction put in beyond the peeled complex.
    uint64_t faces_added;
    /// Vertices of the mesh.
    uint64_t vertices;
    /// Faces of the mesh.
    uint64_t faces;
    /// How many of them, at the end, are caps that isopeel_options.watertight added where the points
    /// show no surface.
    uint64_t cap_faces;
    /// Connected parts.
    uint64_t components;
    /// Rims and holes.
    uint64_t boundary_loops;
    /// Vertices less edges plus faces.
    int64_t euler;
    /// 1 if every part has two sides, else 0.
    uint32_t orientable;
    /// 1 if there is no boundary, else 0.
    uint32_t watertight;
    /// The genus, summed over the parts: none for a ball, a disc or a tube, and one for a ring.
    uint64_t handles;
    /// The area of all faces, in the unit of the points.
    double area;
    /// The volume inside a watertight mesh, less its cavities. It is 0 for any other mesh.
    double volume;
    /// The greatest distance that was found between a simplified mesh and what it was made from, both ways.
    double deviation;
    /// Points of a raw scan that another, nearby, stands for.
    uint64_t points_fused;
    /// The farthest that a point was moved, in the unit of the points.
    double largest_move;
} isopeel_report;

/// The steps of isopeel_mesh_finish(), in the order in which they run. Each is off at 0, the default.
typedef struct isopeel_finish_options {
    /// Set by isopeel_finish_options_init().
    uint32_t struct_size;
    /// A flag: rebuild the creases and corners that no point lies on. See isopeel_mesh_creases().
    uint32_t sharpen;
    /// A flag: make the caps of a watertight mesh continue the surface around them, with faces of its size.
    uint32_t smooth_caps;
    /// Simplify until at most this many faces are left.
    uint32_t max_faces;
    /// Simplify, but leave no point of either mesh farther than this from the other, in the unit of the
    /// points. With `max_faces`, simplifying stops at whichever comes first.
    double tolerance;
} isopeel_finish_options;

/// The options of isopeel_trace_curves(). Lengths are in the unit of the points, and 0 leaves the choice
/// to isopeel. A null pointer to it stands for the defaults.
typedef struct isopeel_curve_options {
    /// Set by isopeel_curve_options_init().
    uint32_t struct_size;
    /// A flag: give the paper's crust, with no point fused, no gap opened and no end joined but as the
    /// other options ask.
    uint32_t as_published;
    /// The thickness of a slice to cut from the cloud. With none, all points must lie near some plane.
    double thickness;
    /// Any point of the plane in the middle of that slice.
    double through[3];
    /// That plane's normal, of any length. The default is (0, 0, 1).
    double normal[3];
    /// Fuse the points that are closer than this, in place of those that noise has scattered.
    double thin;
    /// The longest edge that a line may have. Shorter gaps are closed.
    double max_edge;
    /// Drop the lines that have fewer edges than this.
    uint64_t min_part;
} isopeel_curve_options;

/// How to read a point file. None of it is needed for a file that is not ambiguous, and a null pointer
/// to it stands for the defaults.
typedef struct isopeel_read_options {
    /// Set by isopeel_read_options_init().
    uint32_t struct_size;
    /// Text tables: '.' or ',', or 0 to go by the values.
    uint32_t decimal_mark;
    /// "ply", "text", "pcd", "las", "laz", "e57", "ptx", "grid", "kitti", "npy", "colmap", "obj", "off" or
    /// "stl". Null goes by the content, and then by the name.
    const char *format;
    /// Text tables: what the columns hold, such as "_,x,y,z,r,g,b,nx,ny,nz" with _ for one to ignore.
    /// Null goes by the header, or else by the values.
    const char *columns;
    /// Text tables: lines to ignore at the top. Titles and headers need none unless they look like rows.
    uint64_t skip_lines;
    /// A flag: do not read colors.
    uint32_t skip_colors;
    /// A flag: do not read normals.
    uint32_t skip_normals;
    /// LAS: the classes to read, such as "2,6" or "all". Null reads all but the noise, which has 7 and 18.
    const char *classes;
    /// A flag: do not read where the points were measured from.
    uint32_t skip_sensors;
    /// Must be 0.
    uint32_t reserved;
    /// isopeel_read_memory(): null, or the file's name, for messages and for a format that its content leaves open.
    const char *name;
} isopeel_read_options;

/// How to write a mesh. A null pointer to it stands for the defaults.
typedef struct isopeel_write_options {
    /// Set by isopeel_write_options_init().
    uint32_t struct_size;
    /// A flag: compute vertex normals, and write them if the format has them. They follow the winding.
    uint32_t with_normals;
    /// "ply", "obj", "stl", "off" or "glb". Null goes by the path's extension.
    const char *format;
    /// Null, or the packed red, green and blue of each input point, as isopeel_cloud_colors() gives them.
    const uint8_t *colors;
    /// The number of points in `colors`.
    uint64_t color_count;
    /// Null, or the coordinate system to name in the file, as isopeel_cloud_crs() gives it but with a zero at the end.
    const char *crs;
    /// The coordinates of PLY, OBJ and OFF: ISOPEEL_F32 or ISOPEEL_F64, or 0 for the input's precision.
    uint32_t position_type;
    /// The axis of the points that is up: 'y' or 'z', or 0 for 'y'. GLB is turned to make it y.
    uint32_t up;
} isopeel_write_options;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/// The version of the library that is loaded, in the form of ISOPEEL_VERSION.
uint32_t isopeel_version(void);

/// A few words for an isopeel_status, such as "too few points". The text is static and never null.
const char *isopeel_status_name(int32_t status);

/// Makes a context that uses every core and has no memory limit.
isopeel_status isopeel_context_new(struct isopeel_context **context);

/// Frees a context. The handles that its calls made stay usable.
void isopeel_context_free(struct isopeel_context *context);

/// Why the context's last call failed. After one that succeeded it is "", or warnings that the user
/// should see, one on each line, whose kinds isopeel_context_warning() gives. The isopeel_context_
/// functions do not count as calls.
///
/// The text belongs to the context, and its next call overwrites it. It is never null,
/// even for a null context.
const char *isopeel_context_message(const struct isopeel_context *context);

/// Sets the most threads that later calls use. No result depends on it.
///
/// threads: 0 for one on each core. With 1, no thread is started. A call uses at most 256, and fewer
/// if the system refuses them.
isopeel_status isopeel_context_set_threads(struct isopeel_context *context, uint32_t threads);

/// Limits the memory in the large arrays of this context's calls, and of the live handles that they
/// made. A call that needs more returns ISOPEEL_ERROR_OUT_OF_MEMORY.
///
/// bytes: 0 for no limit.
isopeel_status isopeel_context_set_memory_limit(struct isopeel_context *context, uint64_t bytes);

/// Makes the running call return ISOPEEL_ERROR_CANCELLED soon, and later ones at once, until
/// isopeel_context_resume(). Every handle stays usable. Any thread or signal handler may call this at
/// any time.
isopeel_status isopeel_context_cancel(struct isopeel_context *context);

/// Clears the cancel flag, so that calls run again.
isopeel_status isopeel_context_resume(struct isopeel_context *context);

/// Tells how far the running call has come. Any thread may call this at any time.
///
/// stage: receives an isopeel_stage. May be null.
/// fraction: receives an estimate from 0 to 1, which only rises during a call. May be null.
isopeel_status isopeel_context_progress(const struct isopeel_context *context,
                                        uint32_t *stage,
                                        float *fraction);

/// Sets every option to its default.
///
/// size: sizeof(isopeel_options).
isopeel_status isopeel_options_init(struct isopeel_options *options, uint32_t size);

/// Describes `count` packed points without normals or sensors.
///
/// size: sizeof(isopeel_points).
/// position_type: ISOPEEL_F32 or ISOPEEL_F64.
isopeel_status isopeel_points_init(struct isopeel_points *points,
                                   uint32_t size,
                                   uint32_t position_type,
                                   const void *positions,
                                   uint64_t count);

/// The isopeel_warning on a line of isopeel_context_message(), after a call that succeeded.
///
/// line: counted from 0. Past the last one, and for a null context, the result is ISOPEEL_WARNING_NONE.
uint32_t isopeel_context_warning(const struct isopeel_context *context, uint32_t line);

/// Describes room for `capacity` packed items, about the origin (0, 0, 0).
///
/// size: sizeof(isopeel_buffer).
/// number_type: an isopeel_type.
isopeel_status isopeel_buffer_init(struct isopeel_buffer *buffer,
                                   uint32_t size,
                                   uint32_t number_type,
                                   void *data,
                                   uint64_t capacity);

/// Readies a report to be filled.
///
/// size: sizeof(isopeel_report).
isopeel_status isopeel_report_init(struct isopeel_report *report, uint32_t size);

/// Meshes points: build, filter, peel and extract in one call.
///
/// options: may be null.
/// mesh: receives a handle, to be freed with isopeel_mesh_free().
isopeel_status isopeel_reconstruct(struct isopeel_context *context,
                                   const struct isopeel_points *points,
                                   const struct isopeel_options *options,
                                   struct isopeel_mesh **mesh);

/// Stage 1: skips the points that are not finite, merges those that repeat, and sorts the rest. Returns
/// ISOPEEL_ERROR_TOO_FEW_POINTS or ISOPEEL_ERROR_COLLINEAR when they make no triangle.
///
/// options: may be null.
/// geometry: receives a handle, to be freed with isopeel_geometry_free().
isopeel_status isopeel_build(struct isopeel_context *context,
                             const struct isopeel_points *points,
                             const struct isopeel_options *options,
                             struct isopeel_geometry **geometry);

/// Stage 2: chooses the candidate triangles and tetrahedra of a method. What one filter computes from
/// a geometry, such as the triangulation, the next one reuses.
///
/// options: may be null.
/// candidates: receives a handle, to be freed with isopeel_complex_free().
isopeel_status isopeel_filter(struct isopeel_context *context,
                              const struct isopeel_geometry *geometry,
                              const struct isopeel_options *options,
                              struct isopeel_complex **candidates);

/// Stage 3: removes slivers and flaps from the complex, as its method prescribes. Peeling again changes
/// nothing, and a peel that was cancelled can be run again. It takes turns with other calls on the
/// same complex.
isopeel_status isopeel_peel(struct isopeel_context *context, struct isopeel_complex *candidates);

/// Stage 4: makes a valid, oriented mesh from the triangles, whether or not they were peeled. Returns
/// ISOPEEL_ERROR_NO_SURFACE when no face is left.
///
/// options: may be null.
/// mesh: receives a handle, to be freed with isopeel_mesh_free().
isopeel_status isopeel_extract(struct isopeel_context *context,
                               const struct isopeel_complex *candidates,
                               const struct isopeel_options *options,
                               struct isopeel_mesh **mesh);

/// Frees a mesh.
void isopeel_mesh_free(struct isopeel_mesh *mesh);

/// Fills `report`, which isopeel_report_init() has readied.
isopeel_status isopeel_mesh_report(struct isopeel_context *context,
                                   const struct isopeel_mesh *mesh,
                                   struct isopeel_report *report);

/// Tests exactly that the mesh is valid, from its vertices and faces alone. Every mesh should pass. One that
/// does not gives ISOPEEL_ERROR_INVALID_MESH, with a message that names the faces, edge or vertex at fault.
isopeel_status isopeel_mesh_check(struct isopeel_context *context, const struct isopeel_mesh *mesh);

/// Gives the vertices: a position of three reals each. Every one is used by a face.
///
/// The mesh is valid in the input's type about the origin (0, 0, 0). Rounding it to less may flatten or
/// cross faces that are very thin.
isopeel_status isopeel_mesh_vertices(struct isopeel_context *context,
                                     const struct isopeel_mesh *mesh,
                                     const struct isopeel_buffer *buffer,
                                     uint64_t *count);

/// Gives the faces: three indices of vertices each, counter-clockwise seen from outside unless
/// isopeel_options.reverse_winding was set.
isopeel_status isopeel_mesh_faces(struct isopeel_context *context,
                                  const struct isopeel_mesh *mesh,
                                  const struct isopeel_buffer *buffer,
                                  uint64_t *count);

/// Gives one index for each vertex: that of the input point that it came from.
isopeel_status isopeel_mesh_sources(struct isopeel_context *context,
                                    const struct isopeel_mesh *mesh,
                                    const struct isopeel_buffer *buffer,
                                    uint64_t *count);

/// Writes for each vertex the mean color of the input points that it stands for.
///
/// channels: the bytes of one color, 3 or 4.
/// colors: `color_count` packed colors, one for each input point.
/// vertex_colors: room for `capacity` packed colors, which is at least isopeel_report.vertices.
isopeel_status isopeel_mesh_colors(struct isopeel_context *context,
                                   const struct isopeel_mesh *mesh,
                                   uint32_t channels,
                                   const uint8_t *colors,
                                   uint64_t color_count,
                                   uint8_t *vertex_colors,
                                   uint64_t capacity);

/// Computes three reals for each vertex: the outward unit mean of its faces' normals, weighted by area.
isopeel_status isopeel_mesh_normals(struct isopeel_context *context,
                                    const struct isopeel_mesh *mesh,
                                    const struct isopeel_buffer *buffer,
                                    uint64_t *count);

/// Computes one index for each face: that of the connected part which it is in. Parts are numbered from 0
/// by falling number of faces.
isopeel_status isopeel_mesh_face_parts(struct isopeel_context *context,
                                       const struct isopeel_mesh *mesh,
                                       const struct isopeel_buffer *buffer,
                                       uint64_t *count);

/// Gives one uint8_t for each input point: the isopeel_fate that it met when the mesh was made. Finishing
/// changes none.
isopeel_status isopeel_mesh_fates(struct isopeel_context *context,
                                  const struct isopeel_mesh *mesh,
                                  const struct isopeel_buffer *buffer,
                                  uint64_t *count);

/// Gives one uint32_t for each rim or hole: how many vertices it has.
isopeel_status isopeel_mesh_loop_sizes(struct isopeel_context *context,
                                       const struct isopeel_mesh *mesh,
                                       const struct isopeel_buffer *buffer,
                                       uint64_t *count);

/// Gives the indices of the vertices along each rim or hole, one loop after another.
/// isopeel_mesh_loop_sizes() tells where each ends.
isopeel_status isopeel_mesh_loop_vertices(struct isopeel_context *context,
                                          const struct isopeel_mesh *mesh,
                                          const struct isopeel_buffer *buffer,
                                          uint64_t *count);

/// Takes the caller's own triangles, so that they can be finished and written. Faces keep their order and
/// winding. Vertices that no face uses are left out, and isopeel_mesh_sources() gives the others' indices.
/// Returns ISOPEEL_ERROR_INVALID_MESH, with a message that names the defect, unless they are a valid mesh.
///
/// faces: three indices of vertices for each of `face_count` faces.
/// mesh: receives a handle, to be freed with isopeel_mesh_free().
isopeel_status isopeel_mesh_new(struct isopeel_context *context,
                                const struct isopeel_points *vertices,
                                const uint32_t *faces,
                                uint64_t face_count,
                                struct isopeel_mesh **mesh);

/// Makes a mesh with creases rebuilt, caps smoothed, or fewer faces. It is valid, has the same topology, and has
/// no texture. See isopeel_report.deviation. If the mesh needs more faces than `max_faces`, the call returns
/// ISOPEEL_ERROR_INVALID_ARGUMENT, or with a tolerance it leaves a warning.
///
/// finished: receives a handle, to be freed with isopeel_mesh_free().
isopeel_status isopeel_mesh_finish(struct isopeel_context *context,
                                   const struct isopeel_mesh *mesh,
                                   const struct isopeel_finish_options *options,
                                   struct isopeel_mesh **finished);

/// Makes what isopeel_mesh_finish() does, and then further levels of detail, each from the one before.
///
/// options: may be null.
/// budgets: the most faces of each of `budget_count` further levels, falling.
/// levels: room for 1 + `budget_count` handles, each to be freed with isopeel_mesh_free().
isopeel_status isopeel_mesh_levels(struct isopeel_context *context,
                                   const struct isopeel_mesh *mesh,
                                   const struct isopeel_finish_options *options,
                                   const uint32_t *budgets,
                                   uint32_t budget_count,
                                   struct isopeel_mesh **levels);

/// Makes the same mesh with a texture that shows a cloud's colors. Give it the whole cloud, and a light mesh
/// keeps the cloud's fine color. GLB and OBJ files hold the texture.
///
/// size: the texels along a side, from 16 to 16384.
/// colors: red, green and blue for each point.
/// textured: receives a handle, to be freed with isopeel_mesh_free().
isopeel_status isopeel_mesh_texture(struct isopeel_context *context,
                                    const struct isopeel_mesh *mesh,
                                    uint32_t size,
                                    const struct isopeel_points *points,
                                    const uint8_t *colors,
                                    struct isopeel_mesh **textured);

/// Gives the edges that sharpening has marked: two indices of vertices each.
isopeel_status isopeel_mesh_creases(struct isopeel_context *context,
                                    const struct isopeel_mesh *mesh,
                                    const struct isopeel_buffer *buffer,
                                    uint64_t *count);

/// Gives the texture's pixels: red, green and blue as three uint8_t each, row by row from the top. The image is
/// square. A mesh without a texture has none.
isopeel_status isopeel_mesh_pixels(struct isopeel_context *context,
                                   const struct isopeel_mesh *mesh,
                                   const struct isopeel_buffer *buffer,
                                   uint64_t *count);

/// Computes one index of a vertex for each wedge. Wedges are what a renderer takes as vertices: the mesh's
/// vertices, split at creases and at the seams of the texture.
isopeel_status isopeel_mesh_wedge_vertices(struct isopeel_context *context,
                                           const struct isopeel_mesh *mesh,
                                           const struct isopeel_buffer *buffer,
                                           uint64_t *count);

/// Computes the mesh's faces as three indices of wedges each.
isopeel_status isopeel_mesh_wedge_faces(struct isopeel_context *context,
                                        const struct isopeel_mesh *mesh,
                                        const struct isopeel_buffer *buffer,
                                        uint64_t *count);

/// Computes three reals for each wedge: the outward unit mean of the normals on its side of the creases.
isopeel_status isopeel_mesh_wedge_normals(struct isopeel_context *context,
                                          const struct isopeel_mesh *mesh,
                                          const struct isopeel_buffer *buffer,
                                          uint64_t *count);

/// Computes two reals for each wedge: its place in the texture, from 0 to 1, rightward and downward. A mesh
/// without a texture has none.
isopeel_status isopeel_mesh_wedge_coordinates(struct isopeel_context *context,
                                              const struct isopeel_mesh *mesh,
                                              const struct isopeel_buffer *buffer,
                                              uint64_t *count);

/// Turns every step off.
///
/// size: sizeof(isopeel_finish_options).
isopeel_status isopeel_finish_options_init(struct isopeel_finish_options *options, uint32_t size);

/// Frees a geometry. The complexes that were filtered from it stay usable.
void isopeel_geometry_free(struct isopeel_geometry *geometry);

/// Fills `report`, which isopeel_report_init() has readied, with what became of the input's points, and
/// with the tetrahedra if they have been built. The mesh's figures are 0.
isopeel_status isopeel_geometry_report(struct isopeel_context *context,
                                       const struct isopeel_geometry *geometry,
                                       struct isopeel_report *report);

/// Builds the whole Delaunay triangulation now. A filter that needs it builds it by itself, so this
/// only chooses when to pay.
isopeel_status isopeel_geometry_triangulate(struct isopeel_context *context,
                                            const struct isopeel_geometry *geometry);

/// Frees a complex. The meshes that were extracted from it stay usable.
void isopeel_complex_free(struct isopeel_complex *candidates);

/// Stores the isopeel_method that made the complex in `method`.
isopeel_status isopeel_complex_method(struct isopeel_context *context,
                                      const struct isopeel_complex *candidates,
                                      uint32_t *method);

/// Gives the triangles as they stand: three indices of input points each, in no particular winding.
/// Before peeling, those of crust are the raw crust. Counting them takes as long as copying them.
isopeel_status isopeel_complex_triangles(struct isopeel_context *context,
                                         const struct isopeel_complex *candidates,
                                         const struct isopeel_buffer *buffer,
                                         uint64_t *count);

/// Gives the tetrahedra as they stand: four indices of input points each. Counting them takes as long as
/// copying them.
isopeel_status isopeel_complex_tetrahedra(struct isopeel_context *context,
                                          const struct isopeel_complex *candidates,
                                          const struct isopeel_buffer *buffer,
                                          uint64_t *count);

/// Gives the big balls inside the solid: four reals each, a position and a radius. Only robust cocone,
/// restricted Delaunay and skin have any.
isopeel_status isopeel_complex_inner_balls(struct isopeel_context *context,
                                           const struct isopeel_complex *candidates,
                                           const struct isopeel_buffer *buffer,
                                           uint64_t *count);

/// Gives the finite big balls outside the solid, in the same form.
isopeel_status isopeel_complex_outer_balls(struct isopeel_context *context,
                                           const struct isopeel_complex *candidates,
                                           const struct isopeel_buffer *buffer,
                                           uint64_t *count);

/// Estimates normals, poles, feature sizes and boundaries. This builds the Delaunay triangulation.
///
/// options: its theta and rho are read. May be null.
isopeel_status isopeel_analyze(struct isopeel_context *context,
                               const struct isopeel_geometry *geometry,
                               const struct isopeel_options *options,
                               struct isopeel_analysis **analysis);

/// Frees an analysis.
void isopeel_analysis_free(struct isopeel_analysis *analysis);

/// Gives three reals for each point: the unit normal along its pole vector, outward where the surface
/// has an inside.
isopeel_status isopeel_analysis_normals(struct isopeel_context *context,
                                        const struct isopeel_analysis *analysis,
                                        const struct isopeel_buffer *buffer,
                                        uint64_t *count);

/// Gives a position for each point: the farthest vertex of its Voronoi cell, or NaN where the cell is
/// unbounded.
isopeel_status isopeel_analysis_positive_poles(struct isopeel_context *context,
                                               const struct isopeel_analysis *analysis,
                                               const struct isopeel_buffer *buffer,
                                               uint64_t *count);

/// Gives a position for each point: the cell's farthest vertex on the other side, or NaN where there is
/// none.
isopeel_status isopeel_analysis_negative_poles(struct isopeel_context *context,
                                               const struct isopeel_analysis *analysis,
                                               const struct isopeel_buffer *buffer,
                                               uint64_t *count);

/// Gives one real for each point: its local feature size, the distance to the nearest pole, or infinity
/// if there is no pole.
isopeel_status isopeel_analysis_feature_sizes(struct isopeel_context *context,
                                              const struct isopeel_analysis *analysis,
                                              const struct isopeel_buffer *buffer,
                                              uint64_t *count);

/// Gives one uint8_t for each point: 1 on a rim or in an undersampled spot, the places to scan again,
/// and 0 elsewhere.
isopeel_status isopeel_analysis_boundary(struct isopeel_context *context,
                                         const struct isopeel_analysis *analysis,
                                         const struct isopeel_buffer *buffer,
                                         uint64_t *count);

/// Gives the balls of the inner poles, whose centers approximate the medial axis: four reals each, a
/// position and a radius.
isopeel_status isopeel_analysis_medial_axis(struct isopeel_context *context,
                                            const struct isopeel_analysis *analysis,
                                            const struct isopeel_buffer *buffer,
                                            uint64_t *count);

/// Sets every option to its default.
///
/// size: sizeof(isopeel_curve_options).
isopeel_status isopeel_curve_options_init(struct isopeel_curve_options *options, uint32_t size);

/// Traces the outlines of points in a plane, or of a slice through a cloud. Returns
/// ISOPEEL_ERROR_TOO_FEW_POINTS for an empty slice, and ISOPEEL_ERROR_NO_SURFACE when the points lie near
/// no plane, or no line is left.
///
/// options: may be null.
/// curves: receives a handle, to be freed with isopeel_curves_free().
isopeel_status isopeel_trace_curves(struct isopeel_context *context,
                                    const struct isopeel_points *points,
                                    const struct isopeel_curve_options *options,
                                    struct isopeel_curves **curves);

/// Frees curves.
void isopeel_curves_free(struct isopeel_curves *curves);

/// Gives a position for each vertex: those of the first line in order, then those of the next.
isopeel_status isopeel_curves_vertices(struct isopeel_context *context,
                                       const struct isopeel_curves *curves,
                                       const struct isopeel_buffer *buffer,
                                       uint64_t *count);

/// Gives one index for each vertex: the input point that it came from, or for a fused one the nearest.
isopeel_status isopeel_curves_sources(struct isopeel_context *context,
                                      const struct isopeel_curves *curves,
                                      const struct isopeel_buffer *buffer,
                                      uint64_t *count);

/// Gives two uint32_t for each line: its number of vertices, and 1 if an edge leads from the last back to
/// the first. A closed line runs counter-clockwise.
isopeel_status isopeel_curves_lines(struct isopeel_context *context,
                                    const struct isopeel_curves *curves,
                                    const struct isopeel_buffer *buffer,
                                    uint64_t *count);

/// Gives three unit vectors of three reals: the drawing's right and up, and the plane's normal.
isopeel_status isopeel_curves_axes(struct isopeel_context *context,
                                   const struct isopeel_curves *curves,
                                   const struct isopeel_buffer *buffer,
                                   uint64_t *count);

/// Sets every option to its default.
///
/// size: sizeof(isopeel_read_options).
isopeel_status isopeel_read_options_init(struct isopeel_read_options *options, uint32_t size);

/// Reads one or more files as one cloud. This and the other calls that read or write a format return
/// ISOPEEL_ERROR_UNSUPPORTED if the library was built without them, and may leave warnings.
///
/// paths: `count` paths. On Unix they need not be UTF-8.
/// options: may be null.
/// cloud: receives a handle, to be freed with isopeel_cloud_free().
isopeel_status isopeel_read_files(struct isopeel_context *context,
                                  const char *const *paths,
                                  uint64_t count,
                                  const struct isopeel_read_options *options,
                                  struct isopeel_cloud **cloud);

/// Reads a whole file that is in memory.
///
/// bytes: `size` bytes. May be null when `size` is 0.
/// options: may be null.
/// cloud: receives a handle, to be freed with isopeel_cloud_free().
isopeel_status isopeel_read_memory(struct isopeel_context *context,
                                   const void *bytes,
                                   uint64_t size,
                                   const struct isopeel_read_options *options,
                                   struct isopeel_cloud **cloud);

/// Frees a cloud.
void isopeel_cloud_free(struct isopeel_cloud *cloud);

/// Makes `points`, which isopeel_points_init() has readied, describe the cloud's own positions, and
/// its sensors if it has any. Nothing is copied, so they last as long as the cloud.
///
/// with_normals: 1 to add the cloud's normals if it has any, or 0. Those in files often point either
/// way, so add them only if they are known to point outward.
isopeel_status isopeel_cloud_points(struct isopeel_context *context,
                                    const struct isopeel_cloud *cloud,
                                    uint32_t with_normals,
                                    struct isopeel_points *points);

/// Gives the points, including those that are not finite: a position of three reals each.
isopeel_status isopeel_cloud_positions(struct isopeel_context *context,
                                       const struct isopeel_cloud *cloud,
                                       const struct isopeel_buffer *buffer,
                                       uint64_t *count);

/// Gives three reals for each point, its normal as the file has it, or no items if the file has none.
isopeel_status isopeel_cloud_normals(struct isopeel_context *context,
                                     const struct isopeel_cloud *cloud,
                                     const struct isopeel_buffer *buffer,
                                     uint64_t *count);

/// Gives a position of three reals for each point: where it was measured from, or NaN if that is unknown.
/// Gives no items if no file says so.
isopeel_status isopeel_cloud_sensors(struct isopeel_context *context,
                                     const struct isopeel_cloud *cloud,
                                     const struct isopeel_buffer *buffer,
                                     uint64_t *count);

/// Gives the files' coordinate system, such as "EPSG:32633": a uint8_t for each byte of UTF-8, with no zero
/// at the end. Gives no items if they name none, or differ.
isopeel_status isopeel_cloud_crs(struct isopeel_context *context,
                                 const struct isopeel_cloud *cloud,
                                 const struct isopeel_buffer *buffer,
                                 uint64_t *count);

/// Gives three uint8_t for each point, its red, green and blue, or no items if the file has none.
isopeel_status isopeel_cloud_colors(struct isopeel_context *context,
                                    const struct isopeel_cloud *cloud,
                                    const struct isopeel_buffer *buffer,
                                    uint64_t *count);

/// Sets every option to its default.
///
/// size: sizeof(isopeel_write_options).
isopeel_status isopeel_write_options_init(struct isopeel_write_options *options, uint32_t size);

/// Writes a mesh to a file, which appears whole or not at all: a failure leaves an earlier one as it was.
///
/// path: on Unix it need not be UTF-8.
/// options: may be null.
isopeel_status isopeel_write_file(struct isopeel_context *context,
                                  const struct isopeel_mesh *mesh,
                                  const char *path,
                                  const struct isopeel_write_options *options);

/// Gives the bytes of a mesh's file: one uint8_t each. Counting them takes as long as writing them.
///
/// options: must name a format.
isopeel_status isopeel_write_memory(struct isopeel_context *context,
                                    const struct isopeel_mesh *mesh,
                                    const struct isopeel_write_options *options,
                                    const struct isopeel_buffer *buffer,
                                    uint64_t *count);

/// Writes curves to a file, which appears whole or not at all.
///
/// path: on Unix it need not be UTF-8.
/// format: "obj", "svg" or "dxf". Null goes by the extension.
isopeel_status isopeel_curves_write_file(struct isopeel_context *context,
                                         const struct isopeel_curves *curves,
                                         const char *path,
                                         const char *format);

/// Gives the bytes of that file: one uint8_t each. Counting them takes as long as writing them.
///
/// format: "obj", "svg" or "dxf".
isopeel_status isopeel_curves_write_memory(struct isopeel_context *context,
                                           const struct isopeel_curves *curves,
                                           const char *format,
                                           const struct isopeel_buffer *buffer,
                                           uint64_t *count);

/// Starts a run in tiles. Refuses what cannot be tiled: any method but the default, `watertight` and `thin`.
///
/// sample: a few hundred of the cloud's points for each tile, drawn at random, in the type that the tiles'
/// points will have. The tiles share them evenly.
/// tiles: from 1 to 1048576.
/// options: may be null.
/// join: receives a handle, to be freed with isopeel_join_free().
isopeel_status isopeel_join_new(struct isopeel_context *context,
                                const struct isopeel_points *sample,
                                uint32_t tiles,
                                const struct isopeel_options *options,
                                struct isopeel_join **join);

/// Frees a join.
void isopeel_join_free(struct isopeel_join *join);

/// Gives the bytes that say how space is cut into tiles: one uint8_t each.
isopeel_status isopeel_join_layout(struct isopeel_context *context,
                                   const struct isopeel_join *join,
                                   const struct isopeel_buffer *buffer,
                                   uint64_t *count);

/// Gives one index for each of `points`: the tile that owns it. Those that are not finite go to tile 0.
///
/// layout: `size` bytes from isopeel_join_layout().
isopeel_status isopeel_layout_locate(struct isopeel_context *context,
                                     const void *layout,
                                     uint64_t size,
                                     const struct isopeel_points *points,
                                     const struct isopeel_buffer *buffer,
                                     uint64_t *count);

/// Gives two uint32_t for each tile that has a job to do in this round: the tile, and an isopeel_step. In
/// the last round every tile has ISOPEEL_STEP_FINISH, which needs no answer.
isopeel_status isopeel_join_pending(struct isopeel_context *context,
                                    const struct isopeel_join *join,
                                    const struct isopeel_buffer *buffer,
                                    uint64_t *count);

/// Gives the bytes of a pending tile's job: one uint8_t each.
isopeel_status isopeel_join_job(struct isopeel_context *context,
                                const struct isopeel_join *join,
                                uint32_t tile,
                                const struct isopeel_buffer *buffer,
                                uint64_t *count);

/// Gives the indices of the other tiles whose points may be in the halo of `tile`.
isopeel_status isopeel_join_neighbors(struct isopeel_context *context,
                                      const struct isopeel_join *join,
                                      uint32_t tile,
                                      const struct isopeel_buffer *buffer,
                                      uint64_t *count);

/// Takes the summary of a pending tile. The last one of a round starts the next round, or ends the run with
/// ISOPEEL_ERROR_NO_SURFACE. A summary that was not asked for is refused, and changes nothing.
///
/// summary: `size` bytes from isopeel_tile_summary().
isopeel_status isopeel_join_accept(struct isopeel_context *context,
                                   struct isopeel_join *join,
                                   const void *summary,
                                   uint64_t size);

/// Fills `report`, which isopeel_report_init() has readied, once the last round has begun.
isopeel_status isopeel_join_report(struct isopeel_context *context,
                                   const struct isopeel_join *join,
                                   struct isopeel_report *report);

/// Gives one uint8_t for each of `points`: 1 if it is the tile's own or in the job's halo, else 0.
///
/// job: `size` bytes from isopeel_join_job().
isopeel_status isopeel_job_wants(struct isopeel_context *context,
                                 const void *job,
                                 uint64_t size,
                                 const struct isopeel_points *points,
                                 const struct isopeel_buffer *buffer,
                                 uint64_t *count);

/// Carries out a job of ISOPEEL_STEP_MESH. If the halo is too thin, as it is in the first round, the tile's
/// summary says so, and the join asks for the tile again with a wider one.
///
/// job: `size` bytes from isopeel_join_job().
/// points: at least those that isopeel_job_wants(), in any order.
/// ids: an aligned number for each point that names it alike in all tiles, best its index in the whole
/// cloud. May be null when there are no points.
/// tile: receives a handle, to be freed with isopeel_tile_free().
isopeel_status isopeel_tile_mesh(struct isopeel_context *context,
                                 const void *job,
                                 uint64_t size,
                                 const struct isopeel_points *points,
                                 const uint64_t *ids,
                                 struct isopeel_tile **tile);

/// Carries out a job of ISOPEEL_STEP_REVISE.
///
/// job: `size` bytes from isopeel_join_job().
/// revised: receives a handle on the tile's next state, to be freed with isopeel_tile_free().
isopeel_status isopeel_tile_revise(struct isopeel_context *context,
                                   const struct isopeel_tile *tile,
                                   const void *job,
                                   uint64_t size,
                                   struct isopeel_tile **revised);

/// Frees a tile.
void isopeel_tile_free(struct isopeel_tile *tile);

/// Gives the bytes for isopeel_join_accept(): one uint8_t each. Their number follows the length of the
/// tile's seams.
isopeel_status isopeel_tile_summary(struct isopeel_context *context,
                                    const struct isopeel_tile *tile,
                                    const struct isopeel_buffer *buffer,
                                    uint64_t *count);

/// Gives the tile as bytes, to keep on a disk between rounds or to send to another process: one uint8_t each.
/// Counting them takes as long as copying them.
isopeel_status isopeel_tile_save(struct isopeel_context *context,
                                 const struct isopeel_tile *tile,
                                 const struct isopeel_buffer *buffer,
                                 uint64_t *count);

/// Undoes isopeel_tile_save().
///
/// bytes: `size` bytes.
/// tile: receives a handle, to be freed with isopeel_tile_free().
isopeel_status isopeel_tile_load(struct isopeel_context *context,
                                 const void *bytes,
                                 uint64_t size,
                                 struct isopeel_tile **tile);

/// Carries out a job of ISOPEEL_STEP_FINISH.
///
/// job: `size` bytes from isopeel_join_job().
/// piece: receives a handle, to be freed with isopeel_piece_free().
isopeel_status isopeel_tile_finish(struct isopeel_context *context,
                                   const struct isopeel_tile *tile,
                                   const void *job,
                                   uint64_t size,
                                   struct isopeel_piece **piece);

/// Frees a piece.
void isopeel_piece_free(struct isopeel_piece *piece);

/// Stores in `count` how many of the vertices, from the first on, the piece owns. The rest are other pieces'.
isopeel_status isopeel_piece_owned_vertices(struct isopeel_context *context,
                                            const struct isopeel_piece *piece,
                                            uint64_t *count);

/// Gives the vertices: a position of three reals each.
isopeel_status isopeel_piece_vertices(struct isopeel_context *context,
                                      const struct isopeel_piece *piece,
                                      const struct isopeel_buffer *buffer,
                                      uint64_t *count);

/// Gives the faces: three indices of the piece's vertices each.
isopeel_status isopeel_piece_faces(struct isopeel_context *context,
                                   const struct isopeel_piece *piece,
                                   const struct isopeel_buffer *buffer,
                                   uint64_t *count);

/// Gives one uint64_t for each vertex: the id of the point that it came from.
isopeel_status isopeel_piece_ids(struct isopeel_context *context,
                                 const struct isopeel_piece *piece,
                                 const struct isopeel_buffer *buffer,
                                 uint64_t *count);

/// Gives two uint64_t for each point of a raw scan that was fused: the id of the point that stands for it, and its own.
/// The pairs are sorted. Some may be for vertices of other pieces.
isopeel_status isopeel_piece_fused(struct isopeel_context *context,
                                   const struct isopeel_piece *piece,
                                   const struct isopeel_buffer *buffer,
                                   uint64_t *count);

/// Gives one uint64_t for each vertex: its index in the whole mesh.
isopeel_status isopeel_piece_numbers(struct isopeel_context *context,
                                     const struct isopeel_piece *piece,
                                     const struct isopeel_buffer *buffer,
                                     uint64_t *count);

/// Gives three reals for each vertex: the outward unit mean of the normals of its faces in all pieces,
/// weighted by area.
isopeel_status isopeel_piece_normals(struct isopeel_context *context,
                                     const struct isopeel_piece *piece,
                                     const struct isopeel_buffer *buffer,
                                     uint64_t *count);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ISOPEEL_H */
