//! `cargo xtask plates`: how the time of one difference grows with the number of holes, on one thread.

use crate::Result;

use certisect::boolean::{cuboid, cylinder, difference};
use certisect::{Frame, Options};
use std::time::Instant;

const PITCH: f64 = 10.0;
/// Each is on new solids, as they keep what has been worked out about them. The quickest counts.
const RUNS: usize = 3;

pub fn run() -> Result {
    let least = |counts| (0..RUNS).try_fold(f64::INFINITY, |least, _| seconds(counts).map(|own| least.min(own)));
    let [few, many] = [least([10, 10])?, least([40, 25])?];
    println!("100 holes {:.1} ms, 1,000 holes {:.1} ms: {:.1} times", few * 1e3, many * 1e3, many / few);
    Ok(())
}

fn seconds([columns, rows]: [u32; 2]) -> Result<f64> {
    let plate = cuboid(Frame::default(), [PITCH * f64::from(columns), PITCH * f64::from(rows), 5.0])?;
    let drill = |hole: u32| {
        let [x, y] = [hole % columns, hole / columns].map(|step| PITCH * (f64::from(step) + 0.5));
        Ok(cylinder(Frame::new([x, y, -1.0], [0.0, 0.0, 1.0])?, 3.0, 7.0)?)
    };
    let (drills, options) = ((0..columns * rows).map(drill).collect::<Result<Vec<_>>>()?, Options::new().threads(1));
    let start = Instant::now();
    let (outcome, seconds) = (difference(&plate, &drills, &options), start.elapsed().as_secs_f64());
    let faces: usize = outcome?.solids().iter().map(|solid| solid.faces().len()).sum();
    if faces == 6 + drills.len() { Ok(seconds) } else { Err(format!("the plate has {faces} faces").into()) }
}
