//! Runs the examples of chapter 8 of Mukundan's thesis, and prints our figures beside the published ones.
//!
//! In the thesis each step gives one box. Here one step gives many, so both counts are printed, and the larger is
//! held against the thesis. The relative error is the longest side of any box in model space over the curve's length.

mod surfaces;

use std::time::Instant;

use certisect::interval::Interval;
use certisect::ode::{Chain, Direction, IntervalSurface, Start, Stop, Tracer};
use certisect::{Options, Surface, intersect, self_intersect};

use crate::Result;

#[derive(clap::Args)]
pub struct Args {}

/// The published steps, seconds and relative error.
type Published = (usize, Option<f64>, f64);

const TABLE_1: [Published; 6] = [
    (488, None, 0.0035),
    (646, None, 0.00234),
    (1030, None, 0.00165),
    (1736, None, 0.00084),
    (3009, None, 0.00043),
    (5302, None, 0.00028),
];
const TABLE_4: [Published; 7] = [
    (80, Some(11.7), 0.0187),
    (108, Some(15.0), 0.0135),
    (188, Some(24.1), 0.0076),
    (338, Some(41.1), 0.0041),
    (1166, Some(136.0), 0.00115),
    (4254, Some(490.0), 0.00031),
    (16089, Some(1843.0), 0.00008),
];
const TABLE_5: [Published; 6] = [
    (530, None, 0.005),
    (806, None, 0.003),
    (1261, None, 0.0015),
    (2022, None, 0.001),
    (3305, None, 0.0006),
    (5496, None, 0.0004),
];
const TABLE_6: [Published; 4] =
    [(858, Some(249.0), 0.66), (1011, Some(293.0), 0.459), (1556, Some(450.0), 0.249), (2459, Some(712.0), 0.135)];
/// The width of the start, steps, seconds and the global error.
const TABLE_2: [(f64, usize, f64, f64); 5] = [
    (1e-6, 10116, 495.0, 1.0107e-4),
    (1e-7, 10045, 493.0, 1e-6),
    (1e-8, 10038, 493.0, 9.9989e-8),
    (1e-9, 10037, 494.0, 1e-8),
    (1e-10, 10037, 491.0, 1.0234e-9),
];
/// The order, steps and seconds.
const TABLE_7: [(usize, usize, f64); 4] = [(10, 3291, 116.0), (15, 1469, 74.4), (17, 1031, 65.0), (19, 789, 60.4)];
/// The lift, and the steps and seconds unless a singularity was reported.
type Lifted = (f64, Option<usize>, Option<f64>);
const TABLE_8: [Lifted; 7] = [
    (3e-2, Some(845), None),
    (3e-4, Some(989), None),
    (3e-6, Some(1139), None),
    (0.0, None, None),
    (-3e-6, Some(1303), None),
    (-3e-4, Some(1153), None),
    (-3e-2, Some(1007), None),
];
const TABLE_9: [Lifted; 9] = [
    (1e-1, Some(426), Some(14.1)),
    (1e-3, Some(585), Some(19.3)),
    (1e-5, Some(748), Some(24.4)),
    (1e-7, Some(913), Some(29.9)),
    (0.0, None, None),
    (-1e-7, Some(826), Some(27.0)),
    (-1e-5, Some(660), Some(21.9)),
    (-1e-3, Some(495), Some(16.2)),
    (-1e-1, Some(331), Some(11.1)),
];

/// One curve, traced both ways from a start unless it closes.
struct Traced {
    chains: Vec<Chain>,
    seconds: f64,
}

impl Traced {
    fn new(tracer: &Tracer, start: &Start) -> Result<Self> {
        let clock = Instant::now();
        let mut chains = vec![tracer.trace(start, Direction::Forward)?];
        if chains[0].stop() != Stop::Closed {
            chains.push(tracer.trace(start, Direction::Backward)?);
        }
        Ok(Self { chains, seconds: clock.elapsed().as_secs_f64() })
    }

    fn length(&self) -> f64 {
        self.chains.iter().map(Chain::length).sum()
    }

    fn steps(&self) -> usize {
        self.chains.iter().map(Chain::steps).sum()
    }

    fn boxes(&self) -> usize {
        self.chains.iter().map(|chain| chain.enclosures().len()).sum()
    }

    fn relative_error(&self) -> f64 {
        self.chains.iter().flat_map(Chain::enclosures).map(|one| one.width()).fold(0.0, f64::max) / self.length()
    }

    fn stops(&self, stop: Stop) -> bool {
        self.chains.iter().any(|chain| chain.stop() == stop)
    }

    fn is_whole(&self) -> bool {
        self.chains.iter().all(|chain| matches!(chain.stop(), Stop::Boundary | Stop::Closed))
    }

    fn print(&self, case: &str, steps: Option<usize>, seconds: Option<f64>, errors: &str) {
        let stops: Vec<_> = self.chains.iter().map(|chain| format!("{:?}", chain.stop())).collect();
        let steps = steps.map_or("-".into(), |steps| steps.to_string());
        let seconds = seconds.map_or("-".into(), |seconds| seconds.to_string());
        let (ours, boxes, stops) = (self.steps(), self.boxes(), stops.join(", "));
        println!("{case:>10} {steps:>8} {ours:>6} {boxes:>6} {seconds:>9} {:>8.3} {errors:>21}  {stops}", self.seconds);
    }
}

fn heading(title: &str, case: &str, error: &str) {
    println!(
        "\n{title}\n{:>10} {:>8} {:>13} {:>9} {:>8} {:>10} {:>10}",
        "", "thesis", "ours", "thesis", "ours", "thesis", "ours"
    );
    println!(
        "{case:>10} {:>8} {:>6} {:>6} {:>9} {:>8} {error:>21}  stops at",
        "steps", "steps", "boxes", "seconds", "seconds"
    );
}

fn tracer([a, b]: &[Surface; 2]) -> Result<Tracer> {
    Ok(Tracer::new(&IntervalSurface::new(a)?, &IntervalSurface::new(b)?))
}

/// A start on the longest curve that the search finds.
fn searched(pair: &[Surface; 2], itself: bool) -> Result<(Tracer, Start)> {
    let found = if itself {
        self_intersect(&pair[0], &Options::new())
    } else {
        intersect(&pair[0], &pair[1], &Options::new())
    }?;
    let curve = found.curves().iter().max_by(|a, b| a.length().total_cmp(&b.length())).ok_or("no curve was found")?;
    let tracer = tracer(pair)?;
    let start = tracer.start_on(curve)?;
    Ok((tracer, start))
}

/// Traces to each published error. False if that takes more steps or boxes than were published.
fn at_equal_error(title: &str, (tracer, start): (Tracer, Start), table: &[Published]) -> Result<bool> {
    heading(title, "test", "relative error");
    // The coarsest tolerance that the thesis gives its integrator.
    let tracer = tracer.step_error(1e-12);
    let (length, mut met) = (Traced::new(&tracer, &start)?.length(), true);
    for (test, &(steps, seconds, error)) in (1..).zip(table) {
        let traced = Traced::new(&tracer.clone().tolerance(0.9999 * error * length), &start)?;
        traced.print(
            &format!("{test}"),
            Some(steps),
            seconds,
            &format!("{error:>10} {:>10.6}", traced.relative_error()),
        );
        met &= traced.is_whole() && traced.relative_error() <= error && traced.steps().max(traced.boxes()) <= steps;
    }
    Ok(met)
}

fn wide_starts() -> Result<bool> {
    heading("Table 8.2: two biquadratics, from starting boxes of several widths", "width", "final width");
    let ((tracer, start), mut met) = (searched(&surfaces::biquadratics()?, false)?, true);
    for (width, steps, seconds, error) in TABLE_2 {
        let start = Start::transversal(start.region().map(|side| side.inflate(0.5 * width)));
        let traced = Traced::new(&tracer, &start)?;
        let gathered = traced.chains.iter().flat_map(Chain::end).map(Interval::width).fold(0.0, f64::max);
        traced.print(&format!("{width:e}"), Some(steps), Some(seconds), &format!("{error:>10.1e} {gathered:>10.1e}"));
        met &= traced.is_whole();
    }
    Ok(met)
}

fn orders() -> Result<bool> {
    heading("Table 8.7: a self-intersection, at several orders", "order", "");
    let ((tracer, start), mut met) = (searched(&surfaces::curl()?, true)?, true);
    for (order, steps, seconds) in TABLE_7 {
        let traced = Traced::new(&tracer.clone().order(order), &start)?;
        traced.print(&order.to_string(), Some(steps), Some(seconds), "");
        met &= traced.is_whole();
    }
    Ok(met)
}

/// False unless the tracing stops at the singular point, and passes it at every other lift.
fn near_singular(title: &str, pair: fn(f64) -> Result<[Surface; 2]>, table: &[Lifted]) -> Result<bool> {
    heading(title, "lift", "");
    let mut met = true;
    for &(lift, steps, seconds) in table {
        let (tracer, start) = searched(&pair(lift)?, false)?;
        let traced = Traced::new(&tracer, &start)?;
        traced.print(&format!("{lift:e}"), steps, seconds, "");
        met &= if steps.is_some() { traced.is_whole() } else { traced.stops(Stop::Singular) };
    }
    Ok(met)
}

/// All the tangential examples touch along the middle of their second parameters.
fn tangential(pair: &[Surface; 2], along: f64) -> Result<(Tracer, Start)> {
    Ok((tracer(pair)?, Start::tangential([along, 0.5, along, 0.5].map(Interval::point))))
}

fn difficult_case() -> Result<bool> {
    heading("Section 8.5: a tangential curve that meets a transversal one; the thesis cannot pass it either", "", "");
    let (tracer, start) = tangential(&surfaces::tangent_and_crossing()?, 0.0)?;
    let traced = Traced::new(&tracer, &start)?;
    traced.print("", None, None, "");
    Ok(traced.stops(Stop::Singular))
}

pub fn run(_: Args) -> Result {
    println!("The thesis's times are from a 1.4 GHz PC.");
    let torus = tracer(&surfaces::torus_and_cylinder()?)?;
    let on_outer_loop = torus.start_near([0.229, 0.0, 0.0, 0.872])?;
    let (planar, spatial) = (surfaces::tangent_in_a_plane()?, surfaces::tangent_in_space()?);
    let outcomes = [
        ("8.1", at_equal_error("Table 8.1: two bicubics", searched(&surfaces::bicubics()?, false)?, &TABLE_1)?),
        ("8.2", wide_starts()?),
        ("8.4", at_equal_error("Table 8.4: a torus and a cylinder", (torus, on_outer_loop), &TABLE_4)?),
        ("8.5", at_equal_error("Table 8.5: tangent along a planar curve", tangential(&planar, 0.0)?, &TABLE_5)?),
        ("8.6", at_equal_error("Table 8.6: tangent along a space curve", tangential(&spatial, 0.0)?, &TABLE_6)?),
        ("8.7", orders()?),
        ("8.8", near_singular("Table 8.8: two troughs that nearly touch", surfaces::troughs, &TABLE_8)?),
        ("8.9", near_singular("Tables 8.9 and 8.3: a saddle and a plane", surfaces::saddle, &TABLE_9)?),
        ("the difficult case", difficult_case()?),
    ];
    let missed: Vec<_> = outcomes.iter().filter(|(_, met)| !met).map(|(table, _)| *table).collect();
    if missed.is_empty() { Ok(()) } else { Err(format!("not reproduced: {}", missed.join(", ")).into()) }
}
