//! The Rust side of `overhead.py`: `queries CALL MODEL RAYS` prints the seconds that one thread takes for all the rays.

use certisect::io::{Problem, read_step, read_text};
use certisect::{Options, Prepared};
use std::hint::black_box;
use std::time::Instant;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, call, model, rays] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: queries cast|project|contains MODEL RAYS".into());
    };
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    let text = read_text(model.as_ref())?;
    let model = match model.ends_with(".json") {
        true => Prepared::new(Problem::from_json(&text)?.a())?,
        false => Prepared::new(read_step(&text)?.assembly())?,
    };
    let (rays, options) = (serde_json::from_str::<Vec<[[f64; 3]; 2]>>(&read_text(rays.as_ref())?)?, Options::new());
    let mut seconds = 0.0;
    // The first round prepares the model.
    for _ in 0..2 {
        let start = Instant::now();
        for &[origin, direction] in &rays {
            match call.as_str() {
                "cast" => _ = black_box(model.cast(origin, direction, &options)?),
                "project" => _ = black_box(model.project(origin, &options)?),
                _ => _ = black_box(model.locate(origin, &options)?),
            }
        }
        seconds = start.elapsed().as_secs_f64();
    }
    println!("{seconds}");
    Ok(())
}
