//! How to read and how to write.

use std::ffi::c_char;
use std::ptr;

use crate::ffi::sized::SizedStruct;

/// How to read a point file. None of it is needed for a file that is not ambiguous, and a null pointer
/// to it stands for the defaults.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct isopeel_read_options {
    /// Set by isopeel_read_options_init().
    pub struct_size: u32,
    /// Text tables: '.' or ',', or 0 to go by the values.
    pub decimal_mark: u32,
    /// "ply", "text", "pcd", "las", "laz", "e57", "ptx", "grid", "kitti", "npy", "colmap", "obj", "off" or
    /// "stl". Null goes by the content, and then by the name.
    pub format: *const c_char,
    /// Text tables: what the columns hold, such as "_,x,y,z,r,g,b,nx,ny,nz" with _ for one to ignore.
    /// Null goes by the header, or else by the values.
    pub columns: *const c_char,
    /// Text tables: lines to ignore at the top. Titles and headers need none unless they look like rows.
    pub skip_lines: u64,
    /// A flag: do not read colors.
    pub skip_colors: u32,
    /// A flag: do not read normals.
    pub skip_normals: u32,
    /// LAS: the classes to read, such as "2,6" or "all". Null reads all but the noise, which has 7 and 18.
    pub classes: *const c_char,
    /// A flag: do not read where the points were measured from.
    pub skip_sensors: u32,
    /// Must be 0.
    pub reserved: u32,
    /// isopeel_read_memory(): null, or the file's name, for messages and for a format that its content leaves open.
    pub name: *const c_char,
}

// SAFETY: plain numbers and pointers that begin with the size and end on a multiple of eight bytes.
unsafe impl SizedStruct for isopeel_read_options {
    const NAME: &str = "isopeel_read_options";
    const DEFAULT: Self = Self {
        struct_size: 0,
        decimal_mark: 0,
        format: ptr::null(),
        columns: ptr::null(),
        skip_lines: 0,
        skip_colors: 0,
        skip_normals: 0,
        classes: ptr::null(),
        skip_sensors: 0,
        reserved: 0,
        name: ptr::null(),
    };
}

/// How to write a mesh. A null pointer to it stands for the defaults.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct isopeel_write_options {
    /// Set by isopeel_write_options_init().
    pub struct_size: u32,
    /// A flag: compute vertex normals, and write them if the format has them. They follow the winding.
    pub with_normals: u32,
    /// "ply", "obj", "stl", "off" or "glb". Null goes by the path's extension.
    pub format: *const c_char,
    /// Null, or the packed red, green and blue of each input point, as isopeel_cloud_colors() gives them.
    pub colors: *const u8,
    /// The number of points in `colors`.
    pub color_count: u64,
    /// Null, or the coordinate system to name in the file, as isopeel_cloud_crs() gives it but with a zero at the end.
    pub crs: *const c_char,
    /// The coordinates of PLY, OBJ and OFF: ISOPEEL_F32 or ISOPEEL_F64, or 0 for the input's precision.
    pub position_type: u32,
    /// The axis of the points that is up: 'y' or 'z', or 0 for 'y'. GLB is turned to make it y.
    pub up: u32,
}

// SAFETY: plain numbers and pointers that begin with the size and end on a multiple of eight bytes.
unsafe impl SizedStruct for isopeel_write_options {
    const NAME: &str = "isopeel_write_options";
    const DEFAULT: Self = Self {
        struct_size: 0,
        with_normals: 0,
        format: ptr::null(),
        colors: ptr::null(),
        color_count: 0,
        crs: ptr::null(),
        position_type: 0,
        up: 0,
    };
}
