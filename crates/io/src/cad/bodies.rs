//! Which faces belong together, and where each instance of them stands.

use std::collections::{BTreeMap, BTreeSet};

use certisect_brep::Body;
use certisect_geometry::Frame;
use nalgebra::Matrix3;

use super::error::{CadError, Fault, Guard, MAX_FACES, Outcome};
use super::placement::{Placement, Vector};

/// A rotation that is orthogonal to this much is one, but for the digits of a file.
const RIGID: f64 = 1e-11;

/// One place of a body: its index, its name there, and the frame in which its faces have their coordinates.
pub(super) type Occurrence = (usize, String, Frame);

#[derive(Default)]
pub(super) struct Bodies {
    /// Whether the faces of a part are read once for all its instances, and not in each of their places.
    pub are_shared: bool,
    /// The name of each, whether it is a solid, and its faces.
    list: Vec<(String, bool, Vec<usize>)>,
    /// By entity, and by the part of its placement that is not rigid.
    known: BTreeMap<(u64, [u64; 9]), usize>,
    /// The solids of which something could not be read.
    incomplete: BTreeSet<usize>,
    pub occurrences: Vec<Occurrence>,
}

/// An entity that holds faces, in one of its places.
pub(super) struct Holder<'a> {
    pub entity: u64,
    pub line: usize,
    pub name: String,
    pub is_solid: bool,
    pub placement: &'a Placement,
}

impl Bodies {
    /// The body, and the placement with which its faces are to be read. None if an earlier instance has them.
    pub fn open(&mut self, holder: Holder, guard: &Guard) -> Outcome<Option<(usize, Placement)>> {
        if self.occurrences.len() >= MAX_FACES {
            let limit = format!("the model has more than {MAX_FACES} solids and other bodies");
            return Err(CadError::TooLarge { line: holder.line, limit }.into());
        }
        guard.hold(1000 + 3 * holder.name.len(), holder.line)?;
        let (frame, own) =
            if self.are_shared { split(holder.placement)? } else { (Frame::default(), *holder.placement) };
        let (key, next) = ((holder.entity, std::array::from_fn(|k| (own.linear[k] + 0.0).to_bits())), self.list.len());
        let body = if self.are_shared { *self.known.entry(key).or_insert(next) } else { next };
        self.occurrences.push((body, holder.name.clone(), frame));
        self.list.extend((body == next).then_some((holder.name, holder.is_solid, Vec::new())));
        Ok((body == next).then_some((body, own)))
    }

    /// A body of loose faces that are read in their places.
    pub fn open_in_place(&mut self, name: &str) -> usize {
        self.occurrences.push((self.list.len(), name.to_owned(), Frame::default()));
        self.list.push((name.to_owned(), false, Vec::new()));
        self.list.len() - 1
    }

    pub fn add(&mut self, body: usize, face: usize) {
        self.list[body].2.push(face);
    }

    /// Notes that a face or a shell of a body could not be read. Loose faces bound what they bound without it.
    pub fn mark_incomplete(&mut self, body: usize) {
        self.incomplete.extend(self.list[body].1.then_some(body));
    }

    pub fn is_incomplete(&self, body: usize) -> bool {
        self.incomplete.contains(&body)
    }

    /// The bodies, and then an empty namesake of each incomplete solid, as [`certisect_solid::Assembly::new`] expects.
    pub fn take(&mut self) -> Vec<Body> {
        let missing: Vec<Body> =
            self.incomplete.iter().map(|&body| Body::solid(&self.list[body].0, Vec::new())).collect();
        let body = |(name, is_solid, faces)| if is_solid { Body::solid(name, faces) } else { Body::loose(name, faces) };
        std::mem::take(&mut self.list).into_iter().map(body).chain(missing).collect()
    }
}

/// A placement as a rigid motion after what is left: the unit, or any mirroring or distortion.
fn split(placement: &Placement) -> Outcome<(Frame, Placement)> {
    // Instances of one part must agree on the unit to the last bit.
    let scale: f64 = format!("{:.11e}", placement.axis(0).norm()).parse().unwrap_or(f64::NAN);
    let distortion = (placement.linear.transpose() * placement.linear / (scale * scale) - Matrix3::identity()).norm();
    let (turn, linear) = match distortion < RIGID && !placement.mirrors() {
        true => (placement.linear / scale, Matrix3::identity() * scale),
        false => (Matrix3::identity(), placement.linear),
    };
    let frame = Frame::with_x_axis(placement.origin.into(), turn.column(2).into(), turn.column(0).into());
    Ok((frame.map_err(Fault::because)?, Placement { linear, origin: Vector::zeros() }))
}
