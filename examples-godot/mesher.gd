# Makes an ArrayMesh from points. Give each thread a mesher of its own.
extends Reference

const Native = preload("native.gdns")
# What a uint32_t holds.
const MOST_FACES = 0xFFFFFFFF

# Of the last call: its isopeel_status, which is 0 on success, and otherwise the cause in words.
var status := 0
var error := ""
# Why the last mesh may not be the one that was meant.
var warnings := PoolStringArray()

var _native = Native.new()


# Gives null if the points are refused. A `max_faces` of 0 or less keeps every face.
func mesh_points(points: PoolVector3Array, watertight := false, max_faces := 0) -> ArrayMesh:
	var result: Dictionary = _native.reconstruct(points, watertight, clamp(max_faces, 0, MOST_FACES))
	status = result.status
	error = result.get("error", "")
	warnings = result.get("warnings", "").split("\n", false)
	if status != 0:
		return null

	var arrays := []
	arrays.resize(Mesh.ARRAY_MAX)
	arrays[Mesh.ARRAY_VERTEX] = result.vertices
	arrays[Mesh.ARRAY_NORMAL] = result.normals
	arrays[Mesh.ARRAY_INDEX] = result.indices
	var mesh := ArrayMesh.new()
	mesh.add_surface_from_arrays(Mesh.PRIMITIVE_TRIANGLES, arrays)
	return mesh
