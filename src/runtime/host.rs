//! What a WebAssembly module tells JavaScript, which has no second thread to ask from and cannot catch a panic.
//!
//! Any other build calls nothing of its host's.

#[cfg(all(feature = "js", target_family = "wasm"))]
#[link(wasm_import_module = "isopeel")]
unsafe extern "C" {
    /// The stage or the fraction has changed. The host may now ask for the progress, or cancel.
    pub(super) safe fn progressed();
    /// The call is about to trap, for the reason in these bytes of UTF-8.
    pub(super) safe fn panicked(text: *const u8, len: usize);
}

#[cfg(not(all(feature = "js", target_family = "wasm")))]
pub(super) fn progressed() {}
