//! No files of a crate import each other in a circle. A file may use the modules that hold it.

use super::source::{self, Token};
use crate::workspace;
use std::collections::{BTreeMap, BTreeSet};

/// Names from the root of a crate, or as they are written.
type Path<'a> = Vec<&'a str>;

/// Longer chains of re-exports are taken to be imports of a name from itself.
const MAX_REEXPORTS: usize = 8;

#[derive(Default)]
struct Module<'a> {
    /// Every path in the file.
    paths: Vec<Path<'a>>,
    /// The paths of `use`, with the names that they get.
    imports: Vec<(&'a str, Path<'a>)>,
    items: BTreeSet<&'a str>,
}

impl<'a> Module<'a> {
    fn new(text: &'a str) -> Self {
        let (tokens, mut module) = (source::tokens(text), Self::default());
        let mut rest = &tokens[..];
        while let [first, second, ..] = rest {
            let is_use = first.text == "use";
            if is_use || second.text == "::" {
                let mut leaves = Vec::new();
                rest = tree(&rest[usize::from(is_use)..], Vec::new(), &mut leaves);
                module.paths.extend(leaves.iter().map(|(_, path)| path.clone()));
                module.imports.extend(leaves.into_iter().filter(|_| is_use));
            } else {
                let is_item = ["struct", "enum", "trait", "type", "fn", "const", "static"].contains(&first.text);
                module.items.extend(is_item.then_some(second.text));
                rest = &rest[1..];
            }
        }
        module
    }
}

/// Reads `a::{b, c as d}` into its paths and their names, and returns what follows.
fn tree<'t, 'a>(tokens: &'t [Token<'a>], mut path: Path<'a>, leaves: &mut Vec<(&'a str, Path<'a>)>) -> &'t [Token<'a>] {
    let text = |i: usize| tokens.get(i).map_or("", |token| token.text);
    if text(0) == "{" {
        let mut rest = &tokens[1..];
        while rest[0].text != "}" {
            rest = if rest[0].text == "," { &rest[1..] } else { tree(rest, path.clone(), leaves) };
        }
        return &rest[1..];
    }
    path.extend(Some(text(0)).filter(|&name| name != "self"));
    if text(1) == "::" {
        return tree(&tokens[2..], path, leaves);
    }
    let (name, length) = if text(1) == "as" { (text(2), 3) } else { (path.last().copied().unwrap_or_default(), 1) };
    leaves.push((name, path));
    &tokens[length..]
}

struct Crate<'a>(BTreeMap<Path<'a>, Module<'a>>);

impl<'a> Crate<'a> {
    /// The module that defines what `path` means in the module `at`. None if it is of another crate.
    fn resolve(&self, at: &[&'a str], path: &[&'a str], depth: usize) -> Option<Path<'a>> {
        let module = self.0.get(at).filter(|_| depth <= MAX_REEXPORTS)?;
        let Some((&name, rest)) = path.split_first() else { return Some(at.to_vec()) };
        let child = [at, &[name]].concat();
        match name {
            "crate" => self.resolve(&[], rest, depth),
            "super" => self.resolve(at.split_last()?.1, rest, depth),
            _ if self.0.contains_key(&child) && !(rest.is_empty() && module.items.contains(name)) => {
                self.resolve(&child, rest, depth)
            }
            _ if name == "*" => Some(at.to_vec()),
            _ => {
                let named = |wanted: &'a str| module.imports.iter().filter(move |import| import.0 == wanted);
                let globs = named("*").map(|(_, glob)| [&glob[..glob.len() - 1], path].concat());
                let follow = |path: Path<'a>| self.resolve(at, &path, depth + 1);
                (named(name).find_map(|(_, import)| follow([import, rest].concat())))
                    .or_else(|| module.items.contains(name).then(|| at.to_vec()))
                    .or_else(|| globs.into_iter().find_map(follow))
            }
        }
    }

    /// The imports that lie on a circle.
    fn circles(&self) -> Vec<String> {
        let used = |at: &Path<'a>| -> BTreeSet<_> {
            self.0[at]
                .paths
                .iter()
                .filter_map(|path| self.resolve(at, path, 0))
                .filter(|to| !at.starts_with(to))
                .collect()
        };
        let uses: BTreeMap<_, _> = self.0.keys().map(|at| (at, used(at))).collect();
        let reaches = |start: &Path<'a>, goal: &Path<'a>| {
            let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
            while let Some(at) = open.pop() {
                open.extend(uses[at].iter().filter(|&next| seen.insert(next)));
            }
            seen.contains(goal)
        };
        let imports = uses.iter().flat_map(|(&from, used)| used.iter().map(move |to| (from, to)));
        imports
            .filter(|(from, to)| reaches(to, from))
            .map(|(a, b)| format!("{} -> {}", a.join("/"), b.join("/")))
            .collect()
    }
}

/// Takes the text of each file, with its path in `src` less the extension.
fn circles<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<String> {
    let path = |file: &'a str| file.split(['/', '\\']).filter(|name| !["lib", "main", "mod"].contains(name)).collect();
    Crate(files.into_iter().map(|(file, text)| (path(file), Module::new(text))).collect()).circles()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let crates = workspace::root().join("crates").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut found = Vec::new();
    for folder in crates.chain([workspace::root().join("xtask")]).map(|folder| folder.join("src")) {
        let name =
            |file: &std::path::Path| file.strip_prefix(&folder).unwrap().with_extension("").display().to_string();
        let files = source::files(&folder).unwrap();
        let files: Vec<_> = files.iter().map(|file| (name(file), std::fs::read_to_string(file).unwrap())).collect();
        let imports = circles(files.iter().map(|(name, text)| (&name[..], &text[..])));
        found.extend(imports.iter().map(|import| format!("{}: {import}", folder.display())));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_through_reexports() {
    let root = ("lib", "pub use a::{A as Renamed}; pub use b::*; struct Root;");
    let a = ("a", "use crate::{B, Root}; pub struct A;");
    assert_eq!(circles([root, a, ("b/mod", "pub struct B(super::Renamed);")]), ["a -> b", "b -> a"]);
    assert_eq!(circles([root, a, ("b/mod", "pub struct B(super::Root); // crate::a::A")]), [""; 0]);
}
