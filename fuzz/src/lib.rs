//! What must hold of any bytes at all. `docs/formats.md` says how to run the targets.

use std::sync::Once;

use isopeel::io::{PointCloud, PointFormat, ReadOptions, Source};
use isopeel::{Context, ErrorKind};

/// Reads `bytes` as `format` from memory and from a stream, which must agree, and then with no format given.
pub fn check(bytes: &[u8], format: PointFormat) {
    allow_panics_of_other_crates();
    let context = Context::new();
    context.set_threads(1);
    context.set_memory_limit(Some(64 << 20));
    let mut stated = ReadOptions::default();
    stated.format = Some(format);
    let whole = PointCloud::read(&context, Source::Bytes(bytes), &stated);
    let streamed = PointCloud::read(&context, Source::Stream(&mut &bytes[..]), &stated);
    match (&whole, &streamed) {
        (Ok(whole), Ok(streamed)) => assert!(bits(whole).eq(bits(streamed)) && whole.colors() == streamed.colors()),
        // A stream's arrays grow by steps, and so meet the limit at another point.
        (Err(error), Ok(_)) | (Ok(_), Err(error)) => assert_eq!(error.kind(), ErrorKind::OutOfMemory, "{error}"),
        (Err(_), Err(_)) => {}
    }
    let detected = PointCloud::read(&context, Source::Bytes(bytes), &ReadOptions::default());
    for result in [whole, streamed, detected] {
        match result {
            Ok(cloud) => {
                assert!(cloud.colors().is_none_or(|colors| colors.len() == cloud.len()));
                assert!(cloud.normals().is_none_or(|normals| normals.len() == cloud.len()));
                assert!(cloud.sensors().is_none_or(|sensors| sensors.len() == cloud.len()));
                assert!(cloud.crs().is_none_or(|crs| !crs.contains(char::is_control)));
                cloud.warnings().iter().for_each(|warning| assert_fit_to_print(warning));
            }
            Err(error) => assert_fit_to_print(&error.to_string()),
        }
    }
}

fn bits(cloud: &PointCloud) -> impl Iterator<Item = [u64; 3]> {
    (0..cloud.len()).map(|index| cloud.positions().get(index).map(f64::to_bits))
}

fn assert_fit_to_print(message: &str) {
    assert!(!message.is_empty() && message.len() < 2000 && !message.contains(char::is_control), "{message:?}");
}

/// The readers catch a panic in the LAZ and E57 decoders, so only one that escapes is a finding there.
fn allow_panics_of_other_crates() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            let is_theirs = |file: &str| file.contains("/laz-") || file.contains("/e57-");
            if !panic.location().is_some_and(|at| is_theirs(at.file())) {
                report(panic);
            }
        }));
    });
}
