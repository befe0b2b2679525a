//! The coordinate system, as text that no reader of the file can take for anything else.

/// The most bytes of it on a line. Readers of PLY keep a line in 1,024.
const LONGEST_LINE: usize = 900;

/// `crs` in visible ASCII, with no backslash, which continues a line of OBJ, and without the word that ends a PLY
/// header, which some readers search the whole file for.
fn harmless(crs: &str) -> String {
    let is_plain = |character: char| (' '..='~').contains(&character) && character != '\\';
    let text: String = crs.chars().map(|character| if is_plain(character) { character } else { '?' }).collect();
    text.replace("end_header", "end header")
}

/// Lines that start with `mark` and `crs`, and whose rests join to it.
pub(super) fn lines(mark: &str, crs: Option<&str>) -> String {
    let text = harmless(crs.unwrap_or_default());
    text.as_bytes().chunks(LONGEST_LINE).map(|part| format!("{mark} crs {}\n", String::from_utf8_lossy(part))).collect()
}

/// What follows the other members of a glTF object.
pub(super) fn extras(crs: Option<&str>) -> String {
    crs.map(|crs| format!(r#","extras":{{"crs":"{}"}}"#, harmless(crs).replace('"', "\\\""))).unwrap_or_default()
}
