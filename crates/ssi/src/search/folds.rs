//! Chooses the boxes in which a self-intersection is settled as a cap or a fold, and remembers each verdict.
//!
//! The boxes lie on fixed grids, so that many cells share one, and no verdict depends on which cell asked first.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use certisect_enclosure::Sheet;
use certisect_geometry::Frame;
use certisect_interval::counted::{V4, below};

use crate::findings::Findings;
use crate::limits::{Limits, pole_radius, shortest_loop};
use crate::proof::cap::Cap;
use crate::proof::cell::{Cell, Settled};
use crate::proof::fold::{Fold, Outlook, Unsettled};
use crate::proof::system::enclose::Workspace;
use crate::proof::system::{Pair, System};
use crate::proof::tail::Tail;
use crate::search::poles::caps;

use crate::steer;

/// The logarithms of a box's sides, a piece, the place on its grid, and whether other pieces count too.
type Key = ([i32; 2], [usize; 2], [i64; 2], bool);

enum Verdict {
    /// The surface does not seem to fold.
    Smooth,
    Open,
    Cusps(Settled),
    Tail(Box<Tail>),
}

pub(crate) struct Folds {
    caps: Vec<Cap>,
    verdicts: Mutex<BTreeMap<Key, Arc<Verdict>>>,
}

impl Folds {
    pub fn new(system: &System, limits: &Limits) -> Self {
        let caps = match system.pair {
            Pair::Sheets(sheet, _) if system.is_self => caps(sheet, 0.5 * pole_radius(limits)),
            _ => Vec::new(),
        };
        Self { caps, verdicts: Mutex::default() }
    }

    /// Settles a cell whose two halves lie in one fold. Its solutions are then on a tail, or make only short loops.
    pub fn exclude(&self, system: &System, limits: &Limits, cell: Cell) -> Result<(), Settled> {
        let (Pair::Sheets(sheet, _), piece) = (system.pair, [cell.piece[0], cell.piece[1]]) else { return Ok(()) };
        self.caps.iter().try_for_each(|cap| cap.exclude(cell))?;
        let (walls, pace, (both, is_moved)) =
            (system.piece_box(cell.piece), system.pace(cell.piece), cell.both_halves(system));
        let straddles = is_moved || piece != cell.piece[2..];
        let sides =
            [0, 1].map(|k| (steer::FOLD_ROOM * (both.hi[k] - both.lo[k]) * pace[k]).log2().ceil().max(-1000.0) as i32);
        let least = sides[0].max(sides[1]);
        // A long cell first tries a box of its own shape, which may lie along a thin fold.
        let most = steer::MOST_STRETCH.log2() as i32;
        let long = Some(sides.map(|side| side.max(least - most))).filter(|long| long[0].abs_diff(long[1]) > 1);
        // A swallowtail is only proved on boxes of a few sizes, in which its tip is near the middle.
        for level in long.into_iter().chain((least..least + steer::FOLD_LEVELS).map(|level| [level; 2])) {
            let radius = [0, 1].map(|k| 2f64.powi(level[k]) / pace[k]);
            let steps = radius.map(|radius| radius / steer::FOLD_STEPS);
            let nearest = [0, 1].map(|k| ((both.centre()[k] - walls.lo[k]) / steps[k]).round() as i64);
            let shifts = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]];
            for shift in shifts.into_iter().take(if level[0].max(level[1]) == least { 1 } else { shifts.len() }) {
                let index = [0, 1].map(|k| nearest[k].saturating_add(shift[k]));
                let centre = [0, 1].map(|k| walls.lo[k] + index[k] as f64 * steps[k]);
                let place = Place { system, sheet, piece, straddles, centre, radius, blur: 8.0 * limits.gap };
                match &*self.verdict((level, piece, index, straddles), || place.judge(shortest_loop(limits))) {
                    Verdict::Smooth if shift == [0, 0] && level[0] == level[1] => return Ok(()),
                    Verdict::Smooth | Verdict::Open => {}
                    Verdict::Cusps(proof) => cell.exclude_within(system, (centre, radius), proof)?,
                    Verdict::Tail(tail) => cell.exclude_within(system, (centre, radius), tail.proof())?,
                }
            }
        }
        Ok(())
    }

    fn verdicts(&self) -> MutexGuard<'_, BTreeMap<Key, Arc<Verdict>>> {
        self.verdicts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn verdict(&self, key: Key, judge: impl FnOnce() -> Verdict) -> Arc<Verdict> {
        let known = self.verdicts().get(&key).cloned();
        known.unwrap_or_else(|| {
            let verdict = Arc::new(judge());
            self.verdicts().insert(key, verdict.clone());
            verdict
        })
    }

    /// Adds what stands for the cells that were settled: tails, and the poles at which the sheet passes through itself.
    pub fn report(&self, system: &System, findings: &mut Findings, work: &mut Workspace) {
        findings.poles.extend(self.caps.iter().filter(|cap| !cap.pole().is_edge).map(|cap| cap.speck(system)));

        let verdicts = self.verdicts();
        let mut reported: Vec<&Tail> = Vec::new();
        for verdict in verdicts.values().rev() {
            if let Verdict::Tail(tail) = &**verdict
                && !reported.iter().any(|larger| larger.covers(tail))
            {
                let to_tip = !reported.iter().any(|larger| larger.shares_tip(tail));
                findings.contacts.extend(tail.contacts(system, to_tip, work));
                reported.push(tail);
            }
        }
    }
}

/// One box of the grids.
struct Place<'a> {
    system: &'a System<'a>,
    sheet: &'a Sheet,
    piece: [usize; 2],
    straddles: bool,
    centre: [f64; 2],
    radius: [f64; 2],
    blur: f64,
}

impl Place<'_> {
    fn judge(&self, limit: f64) -> Verdict {
        let Some(outlook) = self.outlook(1.0, false) else { return Verdict::Smooth };
        if self.straddles {
            // Where the surface doubles back at a knot line, neither parameter comes to rest.
            let mut outlooks = [outlook].into_iter().chain(self.outlook(1.0, true));
            return outlooks
                .find_map(|outlook| Fold::cusps_across_knots(self.sheet, &outlook, limit))
                .map_or(Verdict::Open, Verdict::Cusps);
        }
        let tail = || Fold::tail(self.sheet, self.outlook(steer::TAIL_REACH, false)?, limit);
        match Fold::cusps(self.sheet, &outlook, limit) {
            Ok(proof) => Verdict::Cusps(proof),
            Err(Unsettled::Turns) => tail().map_or(Verdict::Open, |tail| Verdict::Tail(tail.into())),
            Err(Unsettled::Failed) => Verdict::Open,
        }
    }

    /// `None` unless the surface seems to turn over in the box. The longer tangent is the steady one, unless `swapped`.
    fn outlook(&self, reach: f64, swapped: bool) -> Option<Outlook> {
        let &Self { system, sheet, piece, straddles, centre, radius, blur } = self;
        let jet = |at: [f64; 2]| {
            let x = V4::from_fn(|k| centre[k % 2] + at[k % 2] * radius[k % 2]);
            let [u, v, ..] = system.locate(system.wrap(x));
            if straddles {
                sheet.patch([u, v]).jet(system.wrap(x).half(0), false)
            } else {
                sheet.patch(piece).jet(x.half(0), false)
            }
        };
        let normal_at = |at: [f64; 2]| {
            let [u, v] = jet(at).tangents;
            u.cross(v)
        };
        let places =
            [[-1.0, -1.0], [-1.0, 0.0], [-1.0, 1.0], [0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [1.0, -1.0], [0.0, -1.0]];
        let normals = places.map(normal_at);
        let normal =
            normals.into_iter().fold(V4::ZERO, |best, own| if own.length() > best.length() { own } else { best });
        let cosines = normals.map(|own| own.normalised().dot(normal.normalised()));
        cosines.iter().all(|cosine| below(steer::FOLD_COSINE, cosine.abs())).then_some(())?;
        // Both tangents lie along the edge at a cusp, and there is one between two places whose normals are opposed.
        let [front, back] = [1.0, -1.0].map(|side| (0..places.len()).find(|&k| side * cosines[k] > 0.0));
        let (front, back) = (front?, back?);
        let share = normals[front].length() / (normals[front] - normals[back]).length();
        let cusp = jet([0, 1].map(|k| places[front][k] + share * (places[back][k] - places[front][k])));
        let (middle, normal) = (
            jet([0.0; 2]),
            normals.into_iter().fold(V4::ZERO, |sum, own| sum + own.normalised() * own.dot(normal).signum()),
        );
        let slopes = [0, 1].map(|k| cusp.tangents[k] * radius[k]);
        let steady = usize::from((slopes[1].length() > slopes[0].length()) != swapped);
        let slant = slopes[0].dot(slopes[1]).abs() / slopes[steady].dot(slopes[steady]);
        let held = radius.map(|radius| radius * reach);
        let mut series = held.map(|radius| radius * steer::FOLD_SERIES[0]);
        series[steady] = held[steady] * steer::FOLD_SERIES[1] * (1.0 + 2.0 * slant);
        let frame = Frame::with_x_axis(
            (middle.origin + middle.value).xyz(),
            normal.normalised().xyz(),
            slopes[steady].normalised().xyz(),
        );
        Some(Outlook { piece, centre, radii: [radius, held, series], steady, frame: frame.ok()?, blur })
    }
}
