//! Open CASCADE and SISL, each run as a program of its own from benches/peers.

use super::pair::Pair;
use crate::corpus::case::Case;
use crate::{Result, workspace};
use certisect::io::Problem;
use certisect::{Curve, NurbsCurve, NurbsSurface, Shape, Surface};
use serde::Deserialize;
use serde_json::value::RawValue;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

/// What a program found.
#[derive(Default)]
pub struct Answer {
    pub seconds: f64,
    pub curves: Vec<NurbsCurve>,
    pub points: Vec<[f64; 3]>,
}

impl Answer {
    pub fn control_points(&self) -> usize {
        self.curves.iter().map(|curve| curve.control_points().len()).sum()
    }
}

/// An answer, or in a word why there is none.
pub type Attempt = std::result::Result<Answer, &'static str>;

pub struct Peers {
    python: PathBuf,
    sisl: PathBuf,
    timeout: u32,
}

fn drivers() -> PathBuf {
    workspace::root().join("benches/peers")
}

impl Peers {
    /// Builds SISL's driver, and installs Open CASCADE under target/ if Python lacks it.
    pub fn prepare(timeout: u32) -> Result<Self> {
        let folder = workspace::root().join("target/peers");
        std::fs::create_dir_all(&folder)?;
        let sisl = folder.join("sisl");
        workspace::run(
            Command::new("cc").arg("-O2").arg(drivers().join("sisl.c")).args(["-lsisl", "-lm", "-o"]).arg(&sisl),
        )
        .map_err(|error| {
            format!("{error}\nSISL and a C compiler are needed; on Debian: apt-get install gcc libsisl-dev")
        })?;

        let has_occt = |python: &Path| {
            Command::new(python).args(["-c", "import OCP"]).output().is_ok_and(|done| done.status.success())
        };
        let mut python = PathBuf::from("python3");
        if !has_occt(&python) {
            python = folder.join("venv/bin/python");
            if !has_occt(&python) {
                workspace::run(Command::new("python3").args(["-m", "venv"]).arg(folder.join("venv")))?;
                workspace::run(Command::new(&python).args([
                    "-m",
                    "pip",
                    "install",
                    "--quiet",
                    "cadquery-ocp-novtk>=8,<9",
                ]))?;
            }
        }
        Ok(Self { python, sisl, timeout })
    }

    pub fn occt(&self, case: &Case) -> Result<Attempt> {
        let mut command = Command::new(&self.python);
        Ok(attempt(&command.arg(drivers().join("occt.py")).arg(&case.path).arg(self.timeout.to_string()).output()?))
    }

    pub fn sisl(&self, pair: &Pair) -> Result<Attempt> {
        let [Surface::Nurbs(a), Surface::Nurbs(b)] = &pair.surfaces else { return Ok(Err("-")) };
        let numbers = [vec![self.timeout.into(), pair.case.tolerance()], sisl_numbers(a), sisl_numbers(b)].concat();
        let input: String = numbers.iter().map(|number| format!("{number:e}\n")).collect();
        let mut child =
            Command::new(&self.sisl).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        child.stdin.take().ok_or("no pipe to SISL")?.write_all(input.as_bytes())?;
        Ok(attempt(&child.wait_with_output()?))
    }
}

fn sisl_numbers(surface: &NurbsSurface) -> Vec<f64> {
    let ([rows, columns], weights) = (surface.counts(), surface.weights());
    let mut numbers: Vec<f64> =
        surface.degree().into_iter().chain([rows, columns, weights.iter().len()]).map(|n| n as f64).collect();
    numbers.extend([surface.knots(0), surface.knots(1)].concat());
    for index in (0..columns).flat_map(|j| (0..rows).map(move |i| i * columns + j)) {
        let weight = weights.map(|weights| weights[index]);
        numbers.extend(surface.control_points()[index].map(|x| x * weight.unwrap_or(1.0)).into_iter().chain(weight));
    }
    numbers
}

fn attempt(output: &Output) -> Attempt {
    #[derive(Deserialize)]
    struct Printed<'a> {
        seconds: f64,
        #[serde(borrow)]
        shapes: &'a RawValue,
    }
    if !output.status.success() {
        return Err(if output.status.to_string().contains("SIGALRM") { "timeout" } else { "error" });
    }
    // A peer may print diagnostics before its answer.
    let text = String::from_utf8_lossy(&output.stdout);
    let printed: Printed =
        serde_json::from_str(&text[text.rfind("{\"seconds\"").ok_or("error")?..]).map_err(|_| "invalid")?;
    let mut answer = Answer { seconds: printed.seconds, ..Answer::default() };
    if printed.shapes.get() != "[]" {
        for shape in Problem::from_json(printed.shapes.get()).map_err(|_| "invalid")?.a() {
            match shape {
                Shape::Curve(Curve::Nurbs(curve)) => answer.curves.push(curve.clone()),
                Shape::Point(point) => answer.points.push(point.position()),
                _ => return Err("invalid"),
            }
        }
    }
    Ok(answer)
}
