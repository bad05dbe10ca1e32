//! The source files import one another in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module's path within the crate.
type Module = Vec<String>;
/// For each module, the full paths that its `use` lines name, and whether each is passed on with `pub`.
type Imports = BTreeMap<Module, Vec<(Module, bool)>>;

/// `a::{b, c::{d, e}}` as `a::b`, `a::c::d` and `a::c::e`.
fn expand(tree: &str) -> Vec<String> {
    let Some((prefix, rest)) = tree.split_once('{') else { return vec![tree.trim().to_owned()] };
    let mut depth = 0;
    let top_level_comma = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    };
    let branches: Vec<&str> = rest.rsplit_once('}').unwrap().0.split(top_level_comma).collect();
    branches.into_iter().flat_map(expand).map(|leaf| format!("{}{leaf}", prefix.trim())).collect()
}

fn absolute(module: &Module, path: &str) -> Module {
    let mut full = module.clone();
    for part in path.split(" as ").next().unwrap().split("::") {
        match part {
            "crate" => full.clear(),
            "super" => {
                full.pop();
            }
            "self" | "*" | "" => {}
            name => full.push(name.into()),
        }
    }
    full
}

fn read(folder: &Path, module: &Module, imports: &mut Imports) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = if name == "mod" { module.clone() } else { absolute(module, name) };
        if path.is_dir() {
            read(&path, &own, imports);
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let code = text.split("\nmod tests {").next().unwrap();
        let listed = imports.entry(own.clone()).or_default();
        // A path in the code, as in `child::item` or `super::item`, counts as an import too.
        let lines = code.lines().filter(|line| !line.contains("use ") && !line.trim_start().starts_with("//"));
        let tokens = lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
        listed.extend(tokens.filter(|token| token.contains("::")).map(|path| (absolute(&own, path), false)));
        for (start, passed_on) in [("\nuse ", false), ("\npub use ", true), ("\npub(crate) use ", true)] {
            let trees = code.split(start).skip(1).map(|rest| rest.split(';').next().unwrap());
            listed.extend(trees.flat_map(expand).map(|path| (absolute(&own, &path), passed_on)));
        }
    }
}

/// The module that defines what `path` names.
fn home(imports: &Imports, path: &[String]) -> Option<Module> {
    let length = (1..=path.len()).rev().find(|&length| imports.contains_key(&path[..length]))?;
    let (module, item) = (&path[..length], path.get(length));
    let origin = imports[module].iter().find(|(from, passed_on)| *passed_on && from.last() == item && from != path);
    origin.map_or(Some(module.to_vec()), |(from, _)| home(imports, from))
}

fn all_imports() -> Imports {
    let mut imports = Imports::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut imports);
    imports
}

#[test]
fn each_layer_uses_only_those_above_it_in_the_manual() {
    let manual = include_str!("../../docs/architecture.md");
    let layers: Vec<&str> =
        manual.lines().filter_map(|row| Some(row.strip_prefix("| `")?.split_once("/` |")?.0)).collect();
    assert!(layers.len() > 10, "{layers:?}");
    // The single files at the top of `src` come before every folder.
    let rank = |module: &Module| layers.iter().position(|layer| *layer == module[0]);
    let imports = all_imports();
    for (module, paths) in &imports {
        if ["lib", "main", "testing"].contains(&&*module[0]) || module.iter().any(|name| name.ends_with("tests")) {
            continue;
        }
        assert!(module.len() == 1 || rank(module).is_some(), "the manual does not list {}", module[0]);
        for used in paths.iter().filter_map(|(path, _)| home(&imports, path)) {
            assert!(rank(&used) <= rank(module) || used[0] == "files", "{} uses {}", module.join("/"), used.join("/"));
        }
    }
}

#[test]
fn no_file_imports_itself_by_way_of_others() {
    let imports = all_imports();
    let used = |module: &Module| {
        let paths = imports[module].iter().filter(|(_, passed_on)| !passed_on);
        // A path that names no module of ours is another crate's.
        let homes = paths.filter_map(|(path, _)| home(&imports, path));
        homes.filter(|home| home != module).collect::<BTreeSet<_>>()
    };
    let mut graph: BTreeMap<_, _> = imports.keys().map(|module| (module.clone(), used(module))).collect();
    assert!(graph.values().map(BTreeSet::len).sum::<usize>() > 300);
    // A file that uses nothing, or that nothing uses, is in no circle.
    let is_outside = |graph: &BTreeMap<Module, BTreeSet<Module>>, module: &Module| {
        !graph[module].iter().any(|used| graph.contains_key(used)) || !graph.values().any(|uses| uses.contains(module))
    };
    while let Some(module) = graph.keys().find(|module| is_outside(&graph, module)).cloned() {
        graph.remove(&module);
    }
    let leads_to = |from: &Module, to: &Module| {
        let mut seen = BTreeSet::new();
        let mut ahead = vec![from];
        while let Some(module) = ahead.pop() {
            ahead.extend(graph.get(module).into_iter().flatten().filter(|&next| seen.insert(next)));
        }
        seen.contains(to)
    };
    let pairs = graph.iter().flat_map(|(module, uses)| uses.iter().map(move |used| (module, used)));
    let circular = pairs.filter(|(module, used)| leads_to(used, module));
    let listed: Vec<_> =
        circular.map(|(module, used)| format!("{} uses {}", module.join("/"), used.join("/"))).collect();
    assert!(listed.is_empty(), "{}", listed.join("\n"));
}
