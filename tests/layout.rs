//! The imports in `src/` point one way.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each imports only from those before it.
const ORDER: &str = "error options points runtime geometry cloud consolidate delaunay surface solid methods curves orient mesh finish stages tiles io ffi";

type Module = Vec<String>;

/// The paths in each module's `use` lines, made absolute. Its tests are left out.
fn imports(folder: &Path, module: &Module, all: &mut BTreeMap<Module, Vec<Module>>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = if name == "mod" { module.clone() } else { [&module[..], &[name.into()]].concat() };
        if ["bin", "lib", "tests"].contains(&name) {
            continue;
        } else if path.is_dir() {
            imports(&path, &own, all);
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let lines =
            ["\nuse ", "\npub use ", "\npub(crate) use ", "\npub(super) use "].map(|start| text.split(start).skip(1));
        let paths = lines.into_iter().flatten().flat_map(|rest| flatten(rest.split(';').next().unwrap()));
        all.insert(own.clone(), paths.map(|path| absolute(&own, &path)).collect());
    }
}

/// `a::{b, c::{d, e}}` as `a::b`, `a::c::d` and `a::c::e`.
fn flatten(tree: &str) -> Vec<String> {
    let (mut paths, mut prefixes) = (Vec::new(), vec![String::new()]);
    for piece in tree.split_inclusive(['{', '}', ',']) {
        let name = piece.trim_end_matches(['{', '}', ',']).split_whitespace().next().unwrap_or_default();
        let path = format!("{}{name}", prefixes.last().unwrap());
        if piece.ends_with('{') {
            prefixes.push(path);
            continue;
        }
        paths.extend((!name.is_empty()).then_some(path));
        prefixes.truncate(prefixes.len() - usize::from(piece.ends_with('}')));
    }
    paths
}

fn absolute(module: &Module, path: &str) -> Module {
    let mut found = module.clone();
    for segment in path.split("::") {
        match segment {
            "crate" => found.clear(),
            "super" => _ = found.pop(),
            "self" => {}
            name => found.push(name.into()),
        }
    }
    found
}

/// For each module, the others that define what it imports.
fn graph() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut all = BTreeMap::new();
    imports(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut all);
    let home = |path: &Module| (1..=path.len()).rev().map(|len| path[..len].to_vec()).find(|it| all.contains_key(it));
    let definer = |path: &Module| {
        let mut module = home(path)?;
        // Follow the module's own import of that name down into its folder.
        while let Some(inner) = (all[&module].iter().filter(|other| other.last() == path.last()))
            .find_map(|other| home(other).filter(|inner| inner.len() > module.len() && inner.starts_with(&module)))
        {
            module = inner;
        }
        Some(module)
    };
    let others = |module: &Module| all[module].iter().filter_map(definer).filter(|other| other != module).collect();
    all.keys().map(|module| (module.clone(), others(module))).collect()
}

#[test]
fn each_folder_imports_only_from_those_before_it() {
    let rank = |module: &Module| ORDER.split(' ').position(|name| name == module[0]).expect("it has a place in ORDER");
    let graph = graph();
    assert!(graph[&absolute(&Vec::new(), "orient::graph")].contains(&absolute(&Vec::new(), "runtime::forest")));
    for (module, others) in &graph {
        others.iter().for_each(|other| assert!(rank(other) <= rank(module), "{module:?} imports {other:?}"));
    }
}

#[test]
fn no_files_import_each_other() {
    let mut graph = graph();
    loop {
        let (before, used) = (graph.clone(), graph.values().flatten().cloned().collect::<BTreeSet<_>>());
        graph.retain(|module, others| used.contains(module) && others.iter().any(|other| before.contains_key(other)));
        if graph.len() == before.len() {
            break;
        }
    }
    let edges = graph.iter().flat_map(|(module, others)| others.iter().map(move |other| (module, other)));
    let mutual =
        edges.filter(|(module, other)| module < other && graph.get(*other).is_some_and(|it| it.contains(*module)));
    let names = |modules: [&Module; 2]| modules.map(|module| module.join("::")).join(" and ");
    let mutual: Vec<String> = mutual.map(|(module, other)| names([module, other])).collect();
    assert!(graph.is_empty(), "mutual imports: {mutual:#?}\non or between cycles: {:?}", graph.keys());
}
