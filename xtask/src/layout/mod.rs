//! `cargo xtask trusted-core`, and the tests that keep the layout of the source as the docs describe it.

#[cfg(test)]
mod circles;
mod source;

use crate::{Result, workspace};
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// What a file or a folder says to be let call the methods that `clippy.toml` lists.
const MARK: &str = r#"expect(clippy::disallowed_methods, reason = "trusted core")"#;

/// Prints the lines of code of each part of the trusted core, and of all crates.
pub fn print_trusted_core() -> Result {
    println!("| Path | Lines |\n|---|--:|");
    let mut total = 0;
    for part in marked_parts()? {
        let count = lines_of_code(&part)?;
        println!("| `{}` | {count} |", part.strip_prefix(workspace::root())?.display());
        total += count;
    }
    println!("\n{total} of the {} lines of code in crates/", lines_of_code(&workspace::root().join("crates"))?);
    Ok(())
}

/// The files that carry the mark. A `mod.rs` or a `lib.rs` stands for its folder.
fn marked_parts() -> Result<Vec<PathBuf>> {
    let mark: Vec<_> = source::tokens(MARK).iter().map(|token| token.text).collect();
    let mut parts = Vec::new();
    for mut file in source::files(&workspace::root().join("crates"))? {
        if source::find(&source::tokens(&read_to_string(&file)?), &mark).is_some() {
            if file.ends_with("mod.rs") || file.ends_with("lib.rs") {
                file.pop();
            }
            parts.push(file);
        }
    }
    Ok(parts)
}

/// The mark of a file also covers its modules, in the folder of the same name.
fn lines_of_code(part: &Path) -> Result<usize> {
    let folder = part.with_extension("");
    let mut files = if folder.is_dir() { source::files(&folder)? } else { Vec::new() };
    files.extend(part.is_file().then(|| part.to_path_buf()));
    files.iter().map(|file| Ok(source::lines_of_code(&read_to_string(file)?))).sum()
}

#[test]
fn the_trusted_core_is_what_its_page_lists() {
    use std::collections::BTreeSet;
    let page = read_to_string(workspace::root().join("docs/trusted-core.md")).expect("docs/trusted-core.md");
    let first_column = page.lines().filter_map(|line| line.strip_prefix('|')?.split('|').next());
    let names = first_column.flat_map(|cell| cell.split('`').skip(1).step_by(2)).filter(|name| name.contains('/'));
    // A whole crate may be named without its `src`.
    let part = |path: PathBuf| if path.join("src").is_dir() { path.join("src") } else { path };
    let listed: BTreeSet<_> = names.map(|name| part(workspace::root().join(name))).collect();
    let marked = BTreeSet::from_iter(marked_parts().unwrap());
    assert!(listed == marked, "only listed: {:?}\nonly marked: {:?}", &listed - &marked, &marked - &listed);
}
