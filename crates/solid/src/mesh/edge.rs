//! The points of an edge that both its faces take.

use certisect_space::ranges::around;
use certisect_space::vector::{distance, dot, norm, scale, sub};

use crate::cubic::{self, Position, Uv};
use crate::part::Part;
use crate::proof::rim::has_seam;
use crate::proof::slit::Run;
use crate::skin::Skin;
use crate::steer::{CHORD_BEND, CHORD_DEPTH, FINEST_SAG};

/// A point of an edge.
#[derive(Clone, Copy)]
pub(super) struct Station {
    pub position: Position,
    /// Where it is on the rim of each face, as in [`crate::proof::slit::Run`].
    pub places: [f64; 2],
}

/// From the edge's first vertex to its second.
#[derive(Default)]
pub(super) struct Polyline {
    pub stations: Vec<Station>,
}

/// The parameters at both ends and in the middle of a stretch of a rim, in the period of its middle.
pub(super) fn parameters(skin: &Skin, [from, to]: [f64; 2]) -> [Uv; 3] {
    let start = |range: [f64; 2]| {
        skin.run(range).steps().next().map_or([0.0; 2], |(arc, range)| cubic::at(&skin.arcs[arc].on_surface, range[0]))
    };
    let middle = start([halfway(skin.run([from, to])), to]);
    [start([from, to]), middle, start([to, from])].map(|at| {
        [0, 1].map(|k| {
            let period = skin.periods[k];
            let shift = if period > 0.0 { ((middle[k] - at[k]) / period).round() * period } else { 0.0 };
            (at[k] + shift).max(skin.domain[k][0]).min(skin.domain[k][1])
        })
    })
}

fn nearest_place(skin: &Skin, range: [f64; 2], target: Position) -> f64 {
    let each = skin.run(range).steps().map(|(arc, range)| {
        let (net, range) = (&skin.arcs[arc].net, [range[0].min(range[1]), range[0].max(range[1])]);
        let t = cubic::nearest(net, target, range);
        (distance(cubic::at(net, t), target), arc as f64 + t)
    });
    each.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(range[0], |found| found.1)
}

/// The range without the arcs at its ends that stand still in space, as those do that cross a pole.
fn moving(skin: &Skin, range: [f64; 2]) -> [f64; 2] {
    let first = |range: [f64; 2]| {
        let moves = |(arc, part): &(usize, [f64; 2])| {
            let (net, arc) = (cubic::part(skin.arcs[*arc].net, *part), &skin.arcs[*arc]);
            let is_wide = (0..2).any(|k| {
                (arc.on_surface[3][k] - arc.on_surface[0][k]).abs() > 1e-3 * (skin.domain[k][1] - skin.domain[k][0])
            });
            !is_wide || norm(around(net).map(|[low, high]| high - low)) > 2.0 * skin.margin()
        };
        skin.run(range).steps().find(moves).map(|(arc, part)| arc as f64 + part[0])
    };
    first(range).zip(first([range[1], range[0]])).map_or(range, <[f64; 2]>::from)
}

fn off_chord(point: Position, [from, to]: [Position; 2]) -> f64 {
    let (offset, chord) = (sub(point, from), sub(to, from));
    let share = dot(offset, chord) / dot(chord, chord).max(f64::MIN_POSITIVE);
    distance(offset, scale(chord, share.clamp(0.0, 1.0)))
}

struct Sampler<'a> {
    skins: [&'a Skin; 2],
    sag: f64,
    bend: f64,
    /// Below this the faces do not agree on where the edge is.
    noise: f64,
    stations: Vec<Station>,
    room: &'a mut usize,
}

impl Polyline {
    /// Each step of `fineness` quarters the sag. None if it takes more points than there is `room` for.
    pub fn new(part: &Part, index: usize, tolerance: f64, fineness: i32, room: &mut usize) -> Option<Self> {
        let edge = &part.edges[index];
        let uses = [edge.first, edge.second.unwrap_or(edge.first)];
        let skins = uses.map(|on| &part.boundary.skins[on.face]);
        let ranges = [0, 1].map(|side| moving(skins[side], uses[side].range));
        let [start, end] = [0, 1].map(|k| Station {
            position: part.vertices[edge.vertices[k]].position,
            places: ranges.map(|range| range[k]),
        });
        let noise = 2.0 * (edge.slit + skins[0].margin() - skins[0].slit);

        // A chord must not cross the seam of either face.
        let mut seams: Vec<Station> = Vec::new();
        for (side, skin) in skins.into_iter().enumerate() {
            let steps: Vec<_> = skin.run(ranges[side]).steps().collect();
            for pair in steps.windows(2) {
                let [before, after] = [(pair[0], 1), (pair[1], 0)]
                    .map(|((arc, range), end)| cubic::at(&skin.arcs[arc].on_surface, range[end]));
                if (0..2).any(|k| has_seam(skin.inner(), k) && (before[k] - after[k]).abs() > skin.periods[k] / 2.0) {
                    let position = cubic::at(&skin.arcs[pair[1].0].net, pair[1].1[0]);
                    let mut places = [pair[1].0 as f64 + pair[1].1[0]; 2];
                    places[1 - side] = nearest_place(skins[1 - side], ranges[1 - side], position);
                    seams.push(Station { position, places });
                }
            }
        }
        seams.sort_by(|a, b| a.places[0].total_cmp(&b.places[0]));
        let scale = 0.25_f64.powi(fineness);
        let mut sampler = Sampler {
            skins,
            sag: scale * tolerance / 2.0,
            bend: scale.sqrt() * CHORD_BEND,
            noise,
            stations: vec![start],
            room,
        };
        for next in seams {
            let last = sampler.stations[sampler.stations.len() - 1];
            let near = |other: &Station| {
                skins[0]
                    .run([other.places[0], next.places[0]])
                    .parts()
                    .all(|(_, net)| distance(net[0], next.position) <= noise)
            };
            if !near(&last) && !near(&end) {
                sampler.extend_to(next, 0)?;
            }
        }
        sampler.extend_to(end, 0)?;
        Some(Self { stations: sampler.stations })
    }
}

/// A place about halfway along a run. A joint of two arcs is preferred: it may be a corner, which no halving would land on.
fn halfway(run: Run) -> f64 {
    let lengths: Vec<f64> =
        run.parts().map(|(_, net)| net.windows(2).map(|side| distance(side[0], side[1])).sum()).collect();
    let (whole, mut left) = (lengths.iter().sum::<f64>(), lengths.iter().sum::<f64>() / 2.0);
    for ((arc, [from, to]), length) in run.steps().zip(lengths) {
        if left < length {
            let is_near_joint = left.min(length - left) < whole / 4.0;
            return arc as f64
                + from
                + (to - from) * if is_near_joint { (left / length).round() } else { left / length };
        }
        left -= length;
    }
    run.range[0].midpoint(run.range[1])
}

impl Sampler<'_> {
    fn extend_to(&mut self, end: Station, depth: u32) -> Option<()> {
        let start = self.stations[self.stations.len() - 1];
        let ranges = [0, 1].map(|side| [start.places[side], end.places[side]]);
        let run = self.skins[0].run(ranges[0]);
        let chord = run.ends();
        let on_edge = run.parts().flat_map(|(_, net)| [0.2, 0.5, 0.8, 1.0].map(|t| cubic::at(&net, t)));
        let own = on_edge.map(|point| off_chord(point, chord)).fold(0.0, f64::max);
        // The triangles of a face are laid out in its parameters, where the chord is another line.
        let in_faces = (0..2).map(|side| {
            let [from, _, to] = parameters(self.skins[side], ranges[side]);
            let [from, middle, to] =
                [from, [0, 1].map(|k| from[k].midpoint(to[k])), to].map(|at| self.skins[side].jet(at).0);
            off_chord(middle, [from, to])
        });
        let sag = in_faces.fold(own, f64::max);
        let allowed = self.sag.min(self.bend * distance(chord[0], chord[1]));
        if sag <= allowed.max((self.noise / 4.0).clamp(FINEST_SAG * self.sag, self.sag)) || depth == CHORD_DEPTH {
            *self.room = self.room.checked_sub(1)?;
            self.stations.push(end);
            return Some(());
        }
        let (place, to) = (halfway(run), ranges[0][1]);
        let position = self.skins[0].run([place, to]).start();
        let middle = Station { position, places: [place, nearest_place(self.skins[1], ranges[1], position)] };
        self.extend_to(middle, depth + 1)?;
        self.extend_to(end, depth + 1)
    }
}
