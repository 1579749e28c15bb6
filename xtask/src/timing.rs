//! How every comparison times its runs and sums them up.

use crate::{Result, workspace};
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

const RUNS: usize = 5;

/// The last result of several runs, and the least time of one in seconds. The peers' drivers repeat by the same rule.
pub fn least_time<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    const ENOUGH_SECONDS: f64 = 0.5;
    let mut times = Vec::new();
    loop {
        let start = Instant::now();
        let result = work();
        times.push(start.elapsed().as_secs_f64());
        if times.len() == RUNS || times.iter().sum::<f64>() >= ENOUGH_SECONDS {
            return (result, times.into_iter().fold(f64::INFINITY, f64::min));
        }
    }
}

/// The release build of the command line.
pub struct Program(PathBuf);

impl Program {
    pub fn build() -> Result<Self> {
        workspace::run(workspace::cargo().args(["build", "--release", "--package", "certisect-cli"]))?;
        Ok(Self(std::env::current_exe()?.with_file_name("../release/certisect")))
    }

    /// The least time that a command reports, which leaves out reading and writing. Each run is a fresh process on one
    /// thread, so it pays for its page faults and cold caches. An incomplete result is an error.
    pub fn cold_seconds(&self, command: &[&str], files: &[PathBuf]) -> Result<f64> {
        (0..RUNS).try_fold(f64::INFINITY, |least, _| {
            let mut run = Command::new(&self.0);
            let text = workspace::output(run.args(command).args(files).args(["--json", "--threads=1"]))?;
            let seconds = serde_json::from_str::<serde_json::Value>(&text)?["seconds"].as_f64();
            Ok(least.min(seconds.ok_or("the result has no time")?))
        })
    }
}

pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// The most memory that this process has held.
pub fn peak_megabytes() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status").map_err(|_| "peak memory is measured only on Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    Ok(peak.ok_or("no peak in /proc/self/status")?.parse::<f64>()? * 1.024e-3)
}
