//! How every comparison times its runs and sums them up.

use std::time::Instant;

/// The last result of several runs, and the least time of one in seconds. The peers' drivers repeat by the same rule.
pub fn least_time<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    const RUNS: usize = 5;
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

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// The most memory that this process has held.
pub fn peak_megabytes() -> crate::Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status").map_err(|_| "peak memory is measured only on Linux")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    Ok(peak.ok_or("no peak in /proc/self/status")?.parse::<f64>()? * 1.024e-3)
}
