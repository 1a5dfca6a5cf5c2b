//! The direction of imports: down the layers, and never in a circle. Unit tests are exempt.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module imports only from itself and from those before it.
const LAYERS: [&str; 18] = [
    "limits",
    "error",
    "solver",
    "world",
    "model",
    "energy",
    "mission",
    "options",
    "budgeting",
    "planning",
    "job",
    "flight",
    "sim",
    "report",
    "formats",
    "cli",
    "ros",
    "fuzzing",
];

type Module = Vec<String>;

/// Each module's code, without its comments and its unit tests.
fn sources(folder: &Path, module: &[String], found: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let child = [module, std::slice::from_ref(&name)].concat();
        if ["tests", "bin", "lib"].contains(&name.as_str()) {
            continue;
        } else if path.is_dir() {
            sources(&path, &child, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code = lines.filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>();
            found.insert(if name == "mod" { module.to_vec() } else { child }, code.join("\n"));
        }
    }
}

/// Every path that the code names, with the braces of its `use` lines expanded.
fn paths(code: &str) -> Vec<Vec<String>> {
    let (mut found, mut prefixes, mut path) = (Vec::new(), vec![Vec::new()], Vec::new());
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut rest = code;
    while let Some(next) = rest.chars().next() {
        let word = &rest[..rest.find(|c| !is_word(c)).unwrap_or(rest.len())];
        rest = &rest[word.len().max(next.len_utf8())..];
        match next {
            _ if !word.is_empty() => {
                path.push(word.to_string());
                match rest.strip_prefix("::") {
                    Some(after) => rest = after,
                    None => found.push(
                        [prefixes.last().unwrap().clone(), std::mem::take(&mut path)].concat(),
                    ),
                }
            }
            '{' if path.is_empty() => prefixes.push(Vec::new()),
            '{' => prefixes
                .push([prefixes.last().unwrap().clone(), std::mem::take(&mut path)].concat()),
            '}' if prefixes.len() > 1 => drop(prefixes.pop()),
            _ => path.clear(),
        }
    }
    found.retain(|path| path.len() > 1);
    found
}

struct Tree(BTreeMap<Module, Vec<Vec<String>>>);

impl Tree {
    fn read() -> Self {
        let mut code = BTreeMap::new();
        sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut code);
        Self(code.into_iter().map(|(module, code)| (module, paths(&code))).collect())
    }

    /// The file that defines what a path names, through any re-exports. `None` outside the crate.
    fn resolve(&self, from: &Module, path: &[String]) -> Option<Module> {
        let mut module = from.clone();
        for (index, name) in path.iter().enumerate() {
            let child = [module.clone(), vec![name.clone()]].concat();
            match name.as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ if index == 0 => return None,
                _ => {
                    assert!(!module.is_empty(), "{from:?} takes {name} from lib.rs");
                    let imports = self.0[&module].iter().filter(|path| path.last() == Some(name));
                    let mut sources = imports.filter(|_| module != *from);
                    return sources.find_map(|path| self.resolve(&module, path)).or(Some(module));
                }
            }
        }
        Some(module)
    }

    fn imports(&self, module: &Module) -> BTreeSet<Module> {
        let found = self.0[module].iter().filter_map(|path| self.resolve(module, path));
        found.filter(|other| other != module).collect()
    }
}

#[test]
fn imports_go_down_the_layers() {
    let tree = Tree::read();
    let layer = |module: &Module| LAYERS.iter().position(|layer| *layer == module[0]).unwrap();
    let mut count = 0;
    for module in tree.0.keys().filter(|module| module[0] != "fuzzing") {
        for other in tree.imports(module) {
            count += 1;
            assert!(layer(&other) <= layer(module), "{module:?} imports {other:?}");
            if module.starts_with(&["formats".into(), "read".into()]) {
                let is_allowed = ["limits", "error", "model"].contains(&other[0].as_str())
                    // Terrain is no part of what the user asks for, and is read straight into the world.
                    || (other[0] == "world" && module.get(2).is_some_and(|name| name == "terrain"))
                    || ["read", "storage"].contains(&other[1].as_str());
                assert!(is_allowed, "the reader {module:?} imports {other:?}");
            }
        }
    }
    assert!(count > 500, "only {count} imports were found");
}

#[test]
fn no_files_import_one_another_in_a_circle() {
    let tree = Tree::read();
    let modules = tree.0.keys().filter(|module| module[0] != "fuzzing");
    let mut left: BTreeMap<_, _> = modules.map(|it| (it.clone(), tree.imports(it))).collect();
    // What is left after peeling off files that import nothing left, or that nothing left imports.
    loop {
        let before = left.clone();
        left.retain(|module, imports| {
            imports.iter().any(|other| before.contains_key(other))
                && before.values().any(|others| others.contains(module))
        });
        if left.len() == before.len() {
            break;
        }
    }
    assert_eq!(left.keys().map(|module| module.join("/")).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn only_lib_rs_knows_whether_ros_is_built() {
    let mut code = BTreeMap::new();
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut code);
    for (module, code) in code {
        // These two need packages that a ROS 2 may lack.
        let is_optional =
            ["transforms", "mavros"].iter().any(|name| module == ["ros", "executor", name]);
        let knows = code.contains("feature = \"") && !is_optional;
        assert!(!knows, "{module:?}");
    }
}
