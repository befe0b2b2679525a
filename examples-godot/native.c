// A GDNative class for Godot 3 whose one method meshes points. mesher.gd wraps it, and vouches for its arguments.

#include <gdnative_api_struct.gen.h>
#include <isopeel.h>

static const godot_gdnative_core_api_struct *api;
static const godot_gdnative_ext_nativescript_api_struct *nativescript;

// One call of reconstruct().
typedef struct {
    isopeel_context *context;
    isopeel_mesh *mesh;
    isopeel_report report;
    godot_dictionary result;
} Job;

typedef isopeel_status (*Getter)(isopeel_context *, const isopeel_mesh *, const isopeel_buffer *, uint64_t *);

// Moves `value` into the result.
static void put(Job *job, const char *name, godot_variant *value) {
    godot_string text = api->godot_string_chars_to_utf8(name);
    godot_variant key;
    api->godot_variant_new_string(&key, &text);
    api->godot_dictionary_set(&job->result, &key, value);
    api->godot_variant_destroy(&key);
    api->godot_variant_destroy(value);
    api->godot_string_destroy(&text);
}

// Keeps what the last call has to say, since the next one overwrites it.
static void put_message(Job *job, const char *name) {
    godot_string text = api->godot_string_chars_to_utf8(isopeel_context_message(job->context));
    godot_variant value;
    api->godot_variant_new_string(&value, &text);
    put(job, name, &value);
    api->godot_string_destroy(&text);
}

// A Vector3 is three floats, so isopeel writes straight into Godot's array.
static isopeel_status put_vectors(Job *job, const char *name, Getter get) {
    godot_pool_vector3_array array;
    api->godot_pool_vector3_array_new(&array);
    api->godot_pool_vector3_array_resize(&array, (godot_int)job->report.vertices);
    godot_pool_vector3_array_write_access *access = api->godot_pool_vector3_array_write(&array);
    isopeel_buffer buffer;
    isopeel_buffer_init(&buffer, sizeof buffer, ISOPEEL_F32, api->godot_pool_vector3_array_write_access_ptr(access),
                        api->godot_pool_vector3_array_size(&array));
    isopeel_status status = get(job->context, job->mesh, &buffer, NULL);
    api->godot_pool_vector3_array_write_access_destroy(access);

    godot_variant value;
    api->godot_variant_new_pool_vector3_array(&value, &array);
    put(job, name, &value);
    api->godot_pool_vector3_array_destroy(&array);
    return status;
}

static isopeel_status put_indices(Job *job) {
    godot_pool_int_array array;
    api->godot_pool_int_array_new(&array);
    api->godot_pool_int_array_resize(&array, (godot_int)(3 * job->report.faces));
    godot_pool_int_array_write_access *access = api->godot_pool_int_array_write(&array);
    isopeel_buffer buffer;
    isopeel_buffer_init(&buffer, sizeof buffer, ISOPEEL_I32, api->godot_pool_int_array_write_access_ptr(access),
                        api->godot_pool_int_array_size(&array) / 3);
    isopeel_status status = isopeel_mesh_faces(job->context, job->mesh, &buffer, NULL);
    api->godot_pool_int_array_write_access_destroy(access);

    godot_variant value;
    api->godot_variant_new_pool_int_array(&value, &array);
    put(job, "indices", &value);
    api->godot_pool_int_array_destroy(&array);
    return status;
}

static isopeel_status mesh_points(Job *job, const godot_variant *cloud, bool watertight) {
    isopeel_options options;
    isopeel_options_init(&options, sizeof options);
    options.watertight = watertight;
    // Godot takes the clockwise side of a face for its front.
    options.reverse_winding = 1;

    godot_pool_vector3_array array = api->godot_variant_as_pool_vector3_array(cloud);
    godot_pool_vector3_array_read_access *access = api->godot_pool_vector3_array_read(&array);
    isopeel_points points;
    isopeel_points_init(&points, sizeof points, ISOPEEL_F32, api->godot_pool_vector3_array_read_access_ptr(access),
                        api->godot_pool_vector3_array_size(&array));
    isopeel_status status = isopeel_reconstruct(job->context, &points, &options, &job->mesh);
    api->godot_pool_vector3_array_read_access_destroy(access);
    api->godot_pool_vector3_array_destroy(&array);
    if (status == ISOPEEL_OK) put_message(job, "warnings");
    return status;
}

static isopeel_status simplify(Job *job, uint32_t max_faces) {
    isopeel_finish_options options;
    isopeel_finish_options_init(&options, sizeof options);
    options.max_faces = max_faces;

    isopeel_mesh *full = job->mesh;
    isopeel_status status = isopeel_mesh_finish(job->context, full, &options, &job->mesh);
    isopeel_mesh_free(full);
    return status;
}

// Takes points, watertight and max_faces. Gives a Dictionary with "status", and then either "error", or "warnings",
// "vertices", "normals" and "indices".
static godot_variant reconstruct(godot_object *self, void *method_data, void *user_data, int count,
                                 godot_variant **arguments) {
    godot_variant value;
    api->godot_variant_new_nil(&value);
    if (count != 3) return value;
    uint32_t max_faces = (uint32_t)api->godot_variant_as_int(arguments[2]);
    Job job = {0};
    isopeel_report_init(&job.report, sizeof job.report);
    api->godot_dictionary_new(&job.result);

    isopeel_status status = isopeel_context_new(&job.context);
    if (status == ISOPEEL_OK) status = mesh_points(&job, arguments[0], api->godot_variant_as_bool(arguments[1]));
    if (status == ISOPEEL_OK && max_faces) status = simplify(&job, max_faces);
    if (status == ISOPEEL_OK) status = isopeel_mesh_report(job.context, job.mesh, &job.report);
    if (status == ISOPEEL_OK) status = put_vectors(&job, "vertices", isopeel_mesh_vertices);
    if (status == ISOPEEL_OK) status = put_vectors(&job, "normals", isopeel_mesh_normals);
    if (status == ISOPEEL_OK) status = put_indices(&job);
    if (status != ISOPEEL_OK) put_message(&job, "error");
    api->godot_variant_new_int(&value, status);
    put(&job, "status", &value);

    api->godot_variant_new_dictionary(&value, &job.result);
    api->godot_dictionary_destroy(&job.result);
    isopeel_mesh_free(job.mesh);
    isopeel_context_free(job.context);
    return value;
}

// An instance has no state.
static void *create(godot_object *self, void *method_data) { return NULL; }
static void destroy(godot_object *self, void *method_data, void *user_data) {}

void GDN_EXPORT godot_gdnative_init(godot_gdnative_init_options *options) {
    api = options->api_struct;
    for (unsigned i = 0; i < api->num_extensions; i++) {
        if (api->extensions[i]->type == GDNATIVE_EXT_NATIVESCRIPT) nativescript = (const void *)api->extensions[i];
    }
}

void GDN_EXPORT godot_nativescript_init(void *handle) {
    nativescript->godot_nativescript_register_class(handle, "IsopeelNative", "Reference",
                                                    (godot_instance_create_func){.create_func = create},
                                                    (godot_instance_destroy_func){.destroy_func = destroy});
    nativescript->godot_nativescript_register_method(handle, "IsopeelNative", "reconstruct",
                                                     (godot_method_attributes){GODOT_METHOD_RPC_MODE_DISABLED},
                                                     (godot_instance_method){.method = reconstruct});
}
