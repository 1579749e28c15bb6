//! `cargo xtask package`: the packages work as a user would get them, outside the checkout.

use crate::{Result, workspace};
use serde::Deserialize;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(clap::Args)]
pub struct Args {
    /// Make and inspect the packages, but build nothing
    #[arg(long)]
    quick: bool,
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
    target_directory: PathBuf,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    /// An empty list for a package that is not published.
    publish: Option<Vec<String>>,
}

const ONE_CRATE: &str = "fn main() {
    let third = certisect_interval::Interval::ONE / 3.0;
    assert!(third.lo() < third.hi() && (third * 3.0).contains(1.0));
}";

const FACADE: &str = "use certisect::{Elementary, Frame, Options, intersect};
fn main() -> Result<(), certisect::Error> {
    let ball = Elementary::sphere(Frame::default(), 1.0)?;
    let plane = Elementary::plane(Frame::new([0.0, 0.0, 0.6], [0.0, 0.0, 1.0])?);
    let result = intersect(&ball, &plane, &Options::new())?;
    assert!((result.curves()[0].length() - 0.8 * std::f64::consts::TAU).abs() < 1e-4);
    Ok(())
}";

pub fn run(args: Args) -> Result {
    let metadata: Metadata = serde_json::from_str(&workspace::output(workspace::cargo().args([
        "metadata",
        "--no-deps",
        "--format-version=1",
    ]))?)?;
    let outside = Outside::new(&metadata.target_directory)?;
    // Cargo keeps what it unpacks from its temporary registry by that registry's path, so each run needs a new one.
    let fresh = outside.folder.join("target");
    let mut package = workspace::cargo();
    package.args(["package", "--workspace", "--allow-dirty", "--target-dir"]).arg(&fresh);
    workspace::run(package.args(args.quick.then_some("--no-verify")))?;

    let published: Vec<_> = metadata.packages.iter().filter(|package| package.publish.is_none()).collect();
    outside.unpack(&published, &fresh.join("package"))?;
    let version = &published.first().ok_or("nothing is published")?.version;
    let one_crate = outside.project("certisect-interval", version, ONE_CRATE)?;
    let facade = outside.project("certisect", version, FACADE)?;

    let tree = workspace::output(outside.cargo(&facade).args(["tree", "--edges=normal", "--prefix=none"]))?;
    let unwanted = ["certisect-io", "certisect-cli", "serde_json", "clap", "indicatif"];
    if let Some(name) = tree.lines().filter_map(|line| line.split(' ').next()).find(|name| unwanted.contains(name)) {
        return Err(format!("a user of the facade would build {name}").into());
    }
    if !args.quick {
        workspace::run(outside.cargo(&one_crate).arg("run"))?;
        workspace::run(outside.cargo(&facade).arg("run"))?;
        outside.install("from-packages", &["--path", &format!("packages/certisect-cli-{version}")])?;
        outside.install("from-git", &["--git", &format!("file://{}", workspace::root().display()), "certisect-cli"])?;
    }
    println!("{} packages {}", published.len(), if args.quick { "resolve" } else { "build, install and run" });
    Ok(())
}

/// A folder outside the checkout, in which the packages stand in for the registry's.
struct Outside {
    folder: PathBuf,
    build: PathBuf,
}

impl Outside {
    fn new(target: &Path) -> Result<Self> {
        let folder = std::env::temp_dir().join(format!("certisect-package-{}", std::process::id()));
        fs::create_dir(&folder)?;
        Ok(Self { folder, build: target.join("outside") })
    }

    fn cargo(&self, folder: &Path) -> Command {
        let mut command = workspace::cargo();
        command.current_dir(folder).env("CARGO_TARGET_DIR", &self.build);
        command
    }

    fn unpack(&self, packages: &[&Package], archives: &Path) -> Result {
        let (folder, mut patches) = (self.folder.join("packages"), String::from("[patch.crates-io]\n"));
        fs::create_dir(&folder)?;
        for Package { name, version, .. } in packages {
            let archive = archives.join(format!("{name}-{version}.crate"));
            // Fresh times, so that cargo does not take an earlier run's build for this one.
            workspace::run(Command::new("tar").arg("-xzmf").arg(archive).current_dir(&folder))?;
            let unpacked = folder.join(format!("{name}-{version}"));
            if let Some(file) =
                ["LICENSE-MIT", "LICENSE-APACHE", "README.md"].iter().find(|file| !unpacked.join(file).is_file())
            {
                return Err(format!("the package {name} lacks {file}").into());
            }
            patches += &format!("{name} = {{ path = {unpacked:?} }}\n");
        }
        fs::create_dir(self.folder.join(".cargo"))?;
        Ok(fs::write(self.folder.join(".cargo/config.toml"), patches)?)
    }

    /// A new project that depends on one package.
    fn project(&self, dependency: &str, version: &str, main: &str) -> Result<PathBuf> {
        let folder = self.folder.join(format!("uses-{dependency}"));
        fs::create_dir_all(folder.join("src"))?;
        let manifest = format!(
            "[package]\nname = \"uses-{dependency}\"\nedition = \"2024\"\n\n[dependencies]\n{dependency} = \"{version}\"\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest)?;
        fs::write(folder.join("src/main.rs"), main)?;
        Ok(folder)
    }

    /// Installs the program, and runs the main job with it.
    fn install(&self, name: &str, source: &[&str]) -> Result {
        let root = self.folder.join(name);
        workspace::run(self.cargo(&self.folder).args(["install", "--debug", "--root"]).arg(&root).args(source))?;
        fs::copy(workspace::root().join("examples/bump-and-saddle.json"), root.join("problem.json"))?;
        let mut program = Command::new(root.join("bin/certisect"));
        let result: serde_json::Value = serde_json::from_str(&workspace::output(
            program.args(["intersect", "problem.json", "--json"]).current_dir(&root),
        )?)?;
        if result["curves"][0]["guarantee"] == "proved" {
            Ok(())
        } else {
            Err(format!("the program installed {name} proved no curve").into())
        }
    }
}

impl Drop for Outside {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}
