#![no_main]

use isopeel::io::PointFormat;

const PAGE: usize = 1024;

// Without true checksums, no mutation would get past the first page.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    for page in bytes.chunks_exact_mut(PAGE) {
        let (data, checksum) = page.split_at_mut(PAGE - 4);
        checksum.copy_from_slice(&crc32c::crc32c(data).to_be_bytes());
    }
    isopeel_fuzz::check(&bytes, PointFormat::E57);
});
