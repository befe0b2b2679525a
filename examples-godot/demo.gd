# Meshes random points on a ring, and turns it.
extends MeshInstance

const Mesher = preload("mesher.gd")


static func ring(count: int) -> PoolVector3Array:
	var points := PoolVector3Array()
	for _i in count:
		var on_tube := Vector3.RIGHT + Vector3(0.4, 0, 0).rotated(Vector3.BACK, randf() * TAU)
		points.append(on_tube.rotated(Vector3.UP, randf() * TAU))
	return points


func _ready() -> void:
	var mesher := Mesher.new()
	mesh = mesher.mesh_points(ring(20000), true, 2000)
	if not mesh:
		push_error(mesher.error)
	for warning in mesher.warnings:
		push_warning(warning)


func _process(delta: float) -> void:
	rotate_x(delta)
