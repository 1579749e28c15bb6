//! The curve along which a swallowtail crosses itself, up to its tip (*Swallowtails* in `docs/proofs.md`).

use std::array::from_fn;

use certisect_enclosure::{Patch, Sheet};
use certisect_interval::Interval;
use certisect_interval::counted::{Bound, V4, below, up};

use crate::guess::folding::double_curve;
use crate::proof::bezier::Chebyshev;
use crate::proof::cell::Settled;
use crate::proof::fold::{Fold, Outlook};
use crate::proof::strand::{Strand, runs};
use crate::proof::system::enclose::Workspace;
use crate::proof::system::{Piece, System};
use crate::proof::trail::Contact;
use crate::steer;

/// The curve along which a swallowtail crosses itself.
#[derive(Debug)]
pub(crate) struct Tail {
    outlook: Outlook,
    parts: Vec<Part>,
    /// For the box, once the curve is reported.
    proof: Settled,
}

getters!(Tail; ; proof: Settled);

#[derive(Debug)]
struct Part {
    strand: Strand,
    range: [f64; 2],
    /// How far the solutions are from it, in the unknowns and in model space.
    band: V4,
    stray: Bound,
    residual: V4,
}

impl Fold {
    /// The curve that stands for every loop in the box that is longer than `limit`.
    pub fn tail(sheet: &Sheet, outlook: Outlook, limit: f64) -> Option<Tail> {
        let patch = sheet.patch(outlook.piece);
        Self::of_piece(patch, &outlook)?.0.tail_on(patch, outlook, limit)
    }

    fn tail_on(&self, patch: &Patch, outlook: Outlook, limit: f64) -> Option<Tail> {
        // A loop over less than twice this of the other parameter is shorter than the limit.
        let cube = (-self.slack(Interval::ONE) + limit) / (self.stretch() * self.rate[2].abs() * 8.0);
        let least = 0.99 * cube.lo().cbrt();
        (!self.slope[1].contains(0.0) && below(0.0, least) && Interval::point(least).powi(3).hi() <= cube.lo())
            .then_some(())?;
        // It has few bits, so that its parts meet exactly.
        let longest = (outlook.share(0)[1] * 1024.0).ceil() / 1024.0;
        let (mut parts, mut pending) = (Vec::new(), vec![([0.0, longest], 0)]);
        while let Some(([centre, radius], halvings)) = pending.pop() {
            let part = self.part(patch, &outlook, [centre, radius], least.max(centre - radius))?;
            if part.stray.is_within(steer::TAIL_SHARE * limit) && part.band.is_finite() {
                parts.push(part);
                continue;
            }
            (halvings < steer::TAIL_HALVINGS).then_some(())?;
            let halves = match centre == 0.0 {
                true => [[0.75 * radius, 0.25 * radius], [0.0, 0.5 * radius]],
                false => [0.5, -0.5].map(|side| [centre + side * radius, 0.5 * radius]),
            };
            pending.extend(halves.map(|half| (half, halvings + 1)));
        }
        Some(Tail { outlook, parts, proof: Settled(()) })
    }

    /// The curve for the loops whose half lengths are within a radius of a centre, and at least `least`.
    fn part(&self, patch: &Patch, outlook: &Outlook, halves: [f64; 2], least: f64) -> Option<Part> {
        let (&Self { rate, slope, by_x, defect, .. }, least) = (self, Interval::point(least));
        let curves = double_curve(&|at| outlook.at(patch, at), halves)?;
        let [first, second] = curves.each_ref().map(|curve| outlook.compose(patch, curve));
        let apart = Chebyshev::new(&[0, 1, 2].map(|k| first[k].minus(&second[k])), None).bound().xyz();
        let moved = self.drift * apart[0];
        let mean = (moved + apart[1]) / (least * 2.0);
        let skew = ((moved + apart[2]) / (least * 2.0) + slope[0].abs() * mean + defect * 2.0) * 3.0 / least.sqr();
        // The Jacobian of the mean of DY and of its covariance with m, by X and by the middle of the loop.
        let [a, b, c] = [by_x[0], rate[1], by_x[2] * rate[1] + slope[1] * by_x[1]].map(Interval::abs);
        let d = (slope[2] * rate[1] + slope[1] * rate[2]).abs();
        let ([a, d], [b, c]) = ([a, d].map(|x| Interval::point(x.mig())), [b, c].map(|x| Interval::point(x.mag())));
        let determinant = a * d - b * c;
        let (across, along) = ((d * mean + b * skew) / determinant + apart[0], (c * mean + a * skew) / determinant);
        let stray = (self.drift + 1.0) * across + (rate[0].abs() * self.stretch() + defect) * along;
        let steps = [(across * self.inverse.abs() + along * self.slant.abs()).mag(), along.mag()];
        let is_held = curves.iter().all(|curve| (0..2).all(|k| below(curve[k].norm(), outlook.share(1)[k])));
        (is_held && below(0.0, determinant.lo()) && apart.iter().all(|apart| apart.is_finite())).then_some(())?;

        let [[u, v], [s, t]] = curves.each_ref().map(|curve| outlook.offsets(curve));
        let (piece, centre) = (from_fn(|k| outlook.piece[k % 2]), V4::from_fn(|k| outlook.centre[k % 2]));
        Some(Part {
            strand: Strand::new(piece, centre, [u, v, s, t], 1 - outlook.steady),
            range: [if halves[0] == 0.0 { (least / halves[1]).lo() } else { -1.0 }, 1.0],
            band: V4::from_fn(|k| steps[usize::from(k % 2 != outlook.steady)] * outlook.radii[2][k % 2]).up(),
            stray: Bound::magnitude(stray),
            residual: V4::spatial(apart),
        })
    }
}

impl Tail {
    /// Whether this stands for all that another does, whose box is no larger and lies where this one is proved.
    pub fn covers(&self, other: &Self) -> bool {
        let (own, its) = (&self.outlook, &other.outlook);
        let is_within = |k: usize| up((own.centre[k] - its.centre[k]).abs() + its.radii[0][k]) <= own.radii[1][k];
        own.piece == its.piece && (0..2).all(|k| its.radii[0][k] <= own.radii[0][k] && is_within(k))
    }

    /// Whether the other's curve starts where this one is proved, and so at the same tip.
    pub fn shares_tip(&self, other: &Self) -> bool {
        let (own, mut tips) =
            (&self.outlook, other.parts.iter().filter(|part| part.range[0] >= 0.0).map(|part| part.strand.point(0.0)));
        own.piece == other.outlook.piece
            && tips.all(|tip| (0..2).all(|k| (tip[k] - own.centre[k]).abs() <= own.radii[1][k]))
    }

    /// The stretches that may be on its piece. The loops near the tip are too short to need one, unless `to_tip` asks.
    pub fn contacts(&self, system: &System, to_tip: bool, work: &mut Workspace) -> Vec<Contact> {
        let from = |part: &Part| if to_tip { part.range[0].min(0.0) } else { part.range[0] };
        let parts = self.parts.iter().filter(|part| from(part) < 1.0);
        parts.flat_map(|part| part.contacts(system, [from(part), 1.0], work)).collect()
    }
}

impl Part {
    fn contacts(&self, system: &System, whole: [f64; 2], work: &mut Workspace) -> Vec<Contact> {
        let (strand, piece): (_, Piece) = (&self.strand, self.strand.piece);
        let (walls, band) = (system.piece_box(piece), (self.band + strand.error + strand.rounding()).up());
        let speeds = system.image(&strand.bounds(whole).inflated(band).region(), Some(piece), work);
        let contact = |range: [f64; 2]| {
            let beyond = strand.overshoot(range, &walls, strand.error, band);
            let overshoot = speeds.map_or(Bound::INFINITE, |(_, speeds)| Bound::counted(speeds.dot(beyond)));
            Contact { stray: self.stray, ..Contact::new(strand.clone(), range, self.residual, overshoot) }
        };
        runs(&strand.zones(whole, &walls, band)).map(contact).collect()
    }
}
