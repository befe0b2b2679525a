#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| isopeel_fuzz::check(bytes, isopeel::io::PointFormat::Colmap));
