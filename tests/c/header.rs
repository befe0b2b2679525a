//! The header is current and complete, and the ABI only grows.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::{env, fs};

use crate::program::{Program, repository};

const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/isopeel.h"));
const UPDATE: &str = "ISOPEEL_UPDATE=1 cargo test --test c header";

fn updating() -> bool {
    env::var_os("ISOPEEL_UPDATE").is_some()
}

fn read(path: &str) -> String {
    fs::read_to_string(repository().join(path)).unwrap().replace("\r\n", "\n")
}

#[test]
fn is_the_one_that_cbindgen_generates() {
    if updating() {
        fs::write(repository().join("include/isopeel.h"), GENERATED).unwrap();
    }
    assert!(read("include/isopeel.h") == GENERATED, "include/isopeel.h is out of date; run {UPDATE}");
}

/// One thing that the header declares.
enum Item {
    Constant(String),
    Struct(String),
    Field { owner: String, declaration: String },
    Function(String),
    Other,
}

/// Each declaration in the header, with whether a comment comes right before it.
fn declarations() -> Vec<(Item, &'static str, bool)> {
    let (mut items, mut owner, mut commented) = (Vec::new(), None, false);
    let mut lines = GENERATED.lines().map(str::trim).skip_while(|line| !line.starts_with("#include"));
    while let Some(line) = lines.next() {
        let words: Vec<_> = line.split_whitespace().collect();
        let item = match words[..] {
            ["///", ..] => {
                commented = true;
                continue;
            }
            ["#define", name, _] | [name, "=", _] => Some(Item::Constant(name.into())),
            ["typedef", "struct", name, "{"] => Some(Item::Struct(owner.insert(name).to_string())),
            ["typedef", "struct", ..] | ["enum", ..] => Some(Item::Other),
            ["}", ..] => {
                owner = None;
                None
            }
            _ if owner.is_some() => {
                owner.map(|owner| Item::Field { owner: owner.into(), declaration: line.trim_end_matches(';').into() })
            }
            _ if line.contains("isopeel_") && line.contains('(') => {
                let mut prototype = line.to_owned();
                while !prototype.ends_with(';') {
                    prototype = format!("{prototype} {}", lines.next().unwrap());
                }
                Some(Item::Function(prototype))
            }
            _ => None,
        };
        items.extend(item.map(|item| (item, line, commented)));
        commented = false;
    }
    items
}

#[test]
fn has_a_comment_on_everything() {
    let bare: Vec<_> = declarations().into_iter().filter(|(.., commented)| !commented).map(|item| item.1).collect();
    assert!(bare.is_empty(), "{bare:#?}");
}

/// Every fact that a compiled program depends on, as a C compiler sees it. Taking each function's
/// address also shows that the library exports it.
fn facts() -> String {
    let mut body = String::new();
    for (item, ..) in declarations() {
        match item {
            Item::Constant(name) if name != "ISOPEEL_VERSION" => {
                writeln!(body, r#"printf("constant {name} %ld\n", (long){name});"#).unwrap();
            }
            Item::Field { owner, declaration } => {
                let name = declaration.rsplit([' ', '*']).next().unwrap().split('[').next().unwrap();
                writeln!(body, r#"printf("field {owner} %zu {declaration}\n", offsetof({owner}, {name}));"#).unwrap();
                // Padding is never written, so a field that took its place later would hold garbage.
                writeln!(body, "unused -= sizeof (({owner} *)0)->{name};").unwrap();
            }
            Item::Struct(name) => writeln!(body, "unused += sizeof({name});").unwrap(),
            Item::Function(prototype) => {
                let name = prototype.split('(').next().unwrap().rsplit([' ', '*']).next().unwrap();
                writeln!(body, r#"address = (void (*)(void)){name}; if (address) puts("function {prototype}");"#)
                    .unwrap();
            }
            _ => {}
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("facts.c");
    let main = format!(
        "#include <stddef.h>\n#include <stdio.h>\n{GENERATED}
        int main(void) {{ void (*volatile address)(void); size_t unused = 0; {body}
        if (unused) fputs(\"a struct has padding\", stderr); }}\n"
    );
    fs::write(&source, main).unwrap();
    Program::compile(source.to_str().unwrap()).run(&[])
}

/// `tests/c/abi.txt` lists what has been promised. A line may be added to it, but never changed.
#[test]
#[cfg_attr(not(target_pointer_width = "64"), ignore = "the recorded offsets are those of 64-bit targets")]
fn keeps_every_export_constant_and_offset() {
    let (facts, promised) = (facts(), read("tests/c/abi.txt"));
    let [now, before] = [&facts, &promised].map(|text| text.lines().collect::<BTreeSet<_>>());
    let broken: Vec<_> = before.difference(&now).collect();
    assert!(broken.is_empty(), "programs that were built against these would break: {broken:#?}");
    if updating() {
        fs::write(repository().join("tests/c/abi.txt"), &facts).unwrap();
    } else {
        let new: Vec<_> = now.difference(&before).collect();
        assert!(new.is_empty(), "to promise these for good, run {UPDATE}: {new:#?}");
    }
}
