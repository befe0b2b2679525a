//! Generates the C header from `src/ffi`, and tells the crate its version and how it is optimised.
//!
//! The header goes to `OUT_DIR`. `tests/c/header.rs` compares it with the checked-in copy.

use std::env;
use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");

    println!("cargo::rustc-check-cfg=cfg(optimized_for_size)");
    if matches!(env::var("OPT_LEVEL")?.as_str(), "s" | "z") {
        println!("cargo::rustc-cfg=optimized_for_size");
    }

    let mut version = 0;
    for part in ["MAJOR", "MINOR", "PATCH"] {
        version = 1000 * version + env::var(format!("CARGO_PKG_VERSION_{part}"))?.parse::<u32>()?;
    }
    println!("cargo::rustc-env=ISOPEEL_VERSION={version}");
    println!("cargo::rustc-env=ISOPEEL_TARGET={}", env::var("TARGET")?);

    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    config.after_includes = config.after_includes.map(|text| text.replace("@VERSION@", &version.to_string()));
    let header = cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate()?;
    header.write_to_file(Path::new(&env::var("OUT_DIR")?).join("isopeel.h"));
    Ok(())
}
