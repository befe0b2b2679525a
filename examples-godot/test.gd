# scripts/hosts/godot runs this in the engine.
extends SceneTree

const Demo = preload("demo.gd")
const Mesher = preload("mesher.gd")
# Values of isopeel_status.
const INVALID_ARGUMENT = 1
const TOO_FEW_POINTS = 2
const NO_VOLUME = 5

var mesher := Mesher.new()
var passed := 0


# An error in a script ends only its function, so the caller counts the checks that passed.
func check(holds: bool, claim: String) -> void:
	if holds:
		passed += 1
	else:
		printerr("Failed: ", claim)


func _initialize() -> void:
	test_a_ring()
	test_a_warning()
	test_refusals()
	test_the_demo()
	print(passed, " checks passed")
	quit()


func test_a_ring() -> void:
	var points := Demo.ring(5000)
	var arrays := mesher.mesh_points(points).surface_get_arrays(0)
	var vertices: PoolVector3Array = arrays[Mesh.ARRAY_VERTEX]
	var indices: PoolIntArray = arrays[Mesh.ARRAY_INDEX]
	check(mesher.status == 0 and mesher.warnings.empty(), "a sound cloud gets no complaint")
	check(indices.size() == 3 * 2 * points.size(), "a ring has two faces for each point")
	check(vertices[0] in points, "a vertex is a point, unrounded")

	var volume := 0.0
	var agreement := 1.0
	for at in range(0, indices.size(), 3):
		var a := vertices[indices[at]]
		var b := vertices[indices[at + 1]]
		var c := vertices[indices[at + 2]]
		# Godot's own idea of the face's front.
		var plane := Plane(a, b, c)
		volume += plane.d * (b - a).cross(c - a).length() / 6
		agreement = min(agreement, plane.normal.dot(arrays[Mesh.ARRAY_NORMAL][indices[at]]))
	check(abs(volume - 2 * PI * PI * 0.4 * 0.4) < 0.05, "the fronts face out")
	check(agreement > 0, "the normals are on the fronts")


func test_a_warning() -> void:
	var points := PoolVector3Array()
	for _i in 3000:
		points.append(Vector3(randf(), randf(), randf()))
	check(mesher.mesh_points(points, false, 100000) != null, "a filled box gets a mesh")
	check("fill a solid" in mesher.warnings.join(""), "its warning outlasts finishing")


func test_refusals() -> void:
	var flat := PoolVector3Array([Vector3.ZERO, Vector3.RIGHT, Vector3.UP])
	check(not mesher.mesh_points(PoolVector3Array()) and mesher.status == TOO_FEW_POINTS, "no points are refused")
	check(not mesher.mesh_points(flat, true) and mesher.status == NO_VOLUME, "a plane cannot be closed")
	check("enclose no volume" in mesher.error, "the cause is told")
	check(not mesher.mesh_points(Demo.ring(5000), false, 1) and mesher.status == INVALID_ARGUMENT, "one face is too few")
	check(mesher.mesh_points(flat) and mesher.error == "", "a success clears the error")


func test_the_demo() -> void:
	var demo: Node = load("res://demo.tscn").instance()
	var ring: MeshInstance = demo.get_node("Ring")
	ring._ready()
	check(ring.mesh.get_faces().size() == 3 * 2000, "the demo keeps its budget")
	demo.free()
