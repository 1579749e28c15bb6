//! The arguments of the geometric commands, and the values that all commands take.

use clap::{Args, ValueEnum};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args)]
pub struct Pair {
    /// The first shapes, or a JSON problem with "a" and "b"
    pub a: PathBuf,
    /// The second shapes
    pub b: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Single {
    /// A shape, a set of shapes, or a problem whose "a" is taken
    pub file: PathBuf,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Section {
    /// The shapes to cut
    pub file: PathBuf,
    /// A point of the plane, and its normal
    #[arg(long, value_name = "OX,OY,OZ,NX,NY,NZ", allow_hyphen_values = true, value_parser = six_numbers)]
    pub plane: [f64; 6],
    /// The number of parallel planes
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub count: u32,
    /// The distance from each plane to the next, along the normal
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = number)]
    pub spacing: Option<f64>,
    /// Report a curve that touching solids share once, and not in the loop of each; nothing is then sewn or hatched
    #[arg(long)]
    pub shared_once: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(mut_arg("a", |a| a.help("An assembly; every pair of its solids is checked")))]
#[command(mut_arg("b", |b| b.help("A second one; every solid of the first is checked against each of these")))]
pub struct Clash {
    #[command(flatten)]
    pub pair: Pair,
    /// Also list the pairs that are no further apart than this
    #[arg(long, value_name = "D", default_value_t = 0.0, allow_hyphen_values = true, value_parser = number)]
    pub clearance: f64,
    /// Exit with status 4 if there is such a finding, or a worse one
    #[arg(long, value_enum, value_name = "RELATION")]
    pub fail_on: Option<FailOn>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FailOn {
    /// Solids overlap
    Clash,
    /// Solids overlap or touch
    Contact,
    /// Solids overlap, touch, or are within the clearance
    Near,
}

#[derive(Args)]
pub struct Boolean {
    /// Which points the result has
    pub operation: Operation,
    /// The first solids
    pub a: PathBuf,
    /// The second solids
    pub b: PathBuf,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Operation {
    /// Those in A or in B
    Union,
    /// Those in A and not in B
    Difference,
    /// Those in both
    Common,
}

#[derive(Args)]
pub struct Split {
    /// The solids to cut
    pub file: PathBuf,
    /// The faces or surfaces to cut them with
    #[arg(required_unless_present = "plane")]
    pub cutter: Option<PathBuf>,
    /// A point of a plane to cut them with, and its normal; may be repeated
    #[arg(long, value_name = "OX,OY,OZ,NX,NY,NZ", allow_hyphen_values = true, value_parser = six_numbers)]
    pub plane: Vec<[f64; 6]>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Imprint {
    /// The solids
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub struct Info {
    /// The file to describe
    pub file: PathBuf,
    /// Print JSON instead of text
    #[arg(long)]
    pub json: bool,
    /// Write the parts as meshes to a .glb file, or the solids to an .stl file; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// How closely an .stl file follows the faces [default: 2e-4 of each solid's size]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = number)]
    pub tolerance: Option<f64>,
}

/// The options of every computation. They take precedence over those in a problem file.
#[derive(Args)]
pub struct Common {
    /// The largest error of a proved curve or point [default: 1e-6 of the model's size]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = number)]
    pub tolerance: Option<f64>,
    /// Report separations and penetrations below this as contact [default: rounding, or a CAD file's accuracy]
    #[arg(long, value_name = "G", allow_hyphen_values = true, value_parser = number)]
    pub gap: Option<f64>,
    /// The box in which two unbounded shapes are intersected
    #[arg(long = "box", value_name = "X0,X1,Y0,Y1,Z0,Z1", allow_hyphen_values = true, value_parser = six_numbers)]
    pub bounds: Option<[f64; 6]>,
    /// How surface pairs are traced
    #[arg(long, value_enum, default_value_t = Method::Tube)]
    pub method: Method,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", allow_hyphen_values = true, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Stop after this many seconds, with the rest unresolved
    #[arg(long, value_name = "S", allow_hyphen_values = true, value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Stop once the work has taken this many megabytes, with the rest unresolved [default: 4000]
    #[arg(long, value_name = "MB", allow_hyphen_values = true, value_parser = clap::value_parser!(u32).range(1..))]
    pub memory_limit: Option<u32>,
    /// Print the result as JSON instead of a summary
    #[arg(long)]
    pub json: bool,
    /// Write the result to a file, in the format that its extension names; may be repeated
    #[arg(short, long, value_name = "FILE")]
    pub output: Vec<PathBuf>,
    /// Draw the result
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    /// Fit splines, then prove a tube around them
    Tube,
    /// Integrate the curve's differential equation with validated steps
    Ode,
    /// Search polynomial and rational pieces by Bernstein subdivision; the rest as by tube
    Subdivision,
}

pub fn number(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| format!("{text:?} is not a finite number"))
}

fn six_numbers(text: &str) -> Result<[f64; 6], String> {
    let numbers = text.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    numbers
        .try_into()
        .map_err(|found: Vec<f64>| format!("6 numbers with commas between them are needed, not {}", found.len()))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    match number(text)? {
        ..0.0 => Err("a time cannot be negative".to_string()),
        seconds => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
    }
}
