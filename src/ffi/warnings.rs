//! The kinds of warnings.

use std::sync::atomic::Ordering::Relaxed;

use super::context::isopeel_context;
use super::options::isopeel_options;
use crate::mesh::{Warning, WarningKind};
use isopeel_warning::*;

/// The cause of a warning, for a program to act on. Later versions may add causes.
#[repr(u32)]
#[derive(Clone, Copy)]
pub enum isopeel_warning {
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
}

impl From<WarningKind> for isopeel_warning {
    fn from(kind: WarningKind) -> Self {
        match kind {
            WarningKind::IgnoredOption => ISOPEEL_WARNING_IGNORED_OPTION,
            WarningKind::PointsLeftOut => ISOPEEL_WARNING_POINTS_LEFT_OUT,
            WarningKind::Degrees => ISOPEEL_WARNING_DEGREES,
            WarningKind::CoarseFloats => ISOPEEL_WARNING_COARSE_FLOATS,
            WarningKind::NotGround => ISOPEEL_WARNING_NOT_GROUND,
            WarningKind::FlatCaps => ISOPEEL_WARNING_FLAT_CAPS,
            WarningKind::OverBudget => ISOPEEL_WARNING_OVER_BUDGET,
            WarningKind::InnerWalls => ISOPEEL_WARNING_INNER_WALLS,
            WarningKind::Torn => ISOPEEL_WARNING_TORN,
            WarningKind::Sparse => ISOPEEL_WARNING_SPARSE,
            WarningKind::NormalSigns => ISOPEEL_WARNING_NORMAL_SIGNS,
            WarningKind::Filled => ISOPEEL_WARNING_FILLED,
        }
    }
}

/// Leaves `warnings` in the context of a call that has succeeded, after one about its `options` if they are too short.
///
/// # Safety
/// `options` is null or begins with its size.
pub(super) unsafe fn warn(context: &isopeel_context, options: *const isopeel_options, warnings: &[Warning]) {
    const FIRST_SIZE: usize = std::mem::offset_of!(isopeel_options, deep_angle) + size_of::<f64>();
    // SAFETY: the caller vouches for the first field.
    let size = (!options.is_null()).then(|| unsafe { options.cast::<u32>().read_unaligned() });
    let short = size.filter(|&size| (size as usize) < FIRST_SIZE).map(|size| {
        let text = format!("isopeel_options.struct_size is {size}, so later fields are ignored: pass the size of the struct, not of a pointer");
        (ISOPEEL_WARNING_SHORT_STRUCT, text)
    });
    let all = short.into_iter().chain(warnings.iter().map(|warning| (warning.kind().into(), warning.to_string())));
    let (kinds, lines): (Vec<_>, Vec<_>) = all.take(context.kinds.len()).unzip();
    context.set_message(&lines.join("\n"));
    context.kinds.iter().zip(kinds).for_each(|(place, kind)| place.store(kind as u8, Relaxed));
}

/// The isopeel_warning on a line of isopeel_context_message(), after a call that succeeded.
///
/// line: counted from 0. Past the last one, and for a null context, the result is ISOPEEL_WARNING_NONE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn isopeel_context_warning(context: *const isopeel_context, line: u32) -> u32 {
    // SAFETY: the header's rules.
    let Some(context) = (unsafe { context.as_ref() }) else { return ISOPEEL_WARNING_NONE as u32 };
    let text = context.message.iter().map(|byte| byte.load(Relaxed)).take_while(|&byte| byte != 0);
    let lines = text.enumerate().filter(|&(at, byte)| at == 0 || byte == b'\n').count();
    // Readers and writers leave only their text.
    let kind = context.kinds.get(line as usize).map_or(0, |kind| kind.load(Relaxed)).max(ISOPEEL_WARNING_FILE as u8);
    if (line as usize) < lines { kind.into() } else { ISOPEEL_WARNING_NONE as u32 }
}
