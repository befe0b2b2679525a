#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    isopeel_fuzz::check(
        &[b"\x1f\x8b\x08", bytes.get(3..).unwrap_or_default()].concat(),
        isopeel::io::PointFormat::Text,
    );
});
