//! The pairs of pieces that may meet.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use certisect_enclosure::Sheet;
use certisect_geometry::{Reason, Settings};
use certisect_interval::Interval;
use certisect_interval::counted::V4;
use certisect_space::Aabb;
use rayon::prelude::*;

use crate::findings::Findings;
use crate::limits::Limits;
use crate::proof::system::{Pair, Piece, System};
use crate::steer;

fn joined([u, v]: [usize; 2], [s, t]: [usize; 2]) -> Piece {
    [u, v, s, t]
}

#[derive(Default)]
struct Found {
    pieces: Vec<Piece>,
    visits: usize,
}

pub(super) fn root_pieces(
    system: &System,
    limits: &Limits,
    settings: &Settings,
    findings: &mut Findings,
) -> Vec<Piece> {
    let (count, stopped) = (AtomicUsize::new(0), OnceLock::new());
    let add = |found: &mut Found, piece: Piece| {
        found.pieces.extend((!system.are_apart(piece, limits.gap) && !system.is_embedded(piece)).then_some(piece));
        found.visits += 1;
        if found.visits.is_multiple_of(steer::PAIR_BATCH) {
            let is_crowd = count.fetch_add(steer::PAIR_BATCH, Ordering::Relaxed) >= steer::MAX_PIECE_PAIRS;
            if let Some(reason) = settings.interrupted().or(is_crowd.then_some(Reason::WorkLimit)) {
                stopped.get_or_init(|| reason);
            }
        }
        stopped.get().is_none()
    };
    let mut found = Found::default();
    let near = |bounds: Aabb| bounds.inflated(V4::splat(limits.gap));
    let cuts = |plane: &Sheet, bounds: Aabb| {
        plane.plane().is_none_or(|(origin, normal)| {
            let sides = near(bounds).intervals();
            (0..3).fold(Interval::ZERO, |sum, k| sum + (sides[k] - origin[k]) * normal[k]).contains(0.0)
        })
    };
    match system.pair {
        Pair::Sheets(a, b) if b.plane().is_some() => {
            a.tree().search(|&bounds| cuts(b, bounds), |item| add(&mut found, joined(a.piece(item), [0; 2])));
        }
        // A pair of pieces and its mirror image have the same solutions.
        Pair::Sheets(a, b) => {
            let under = |&branch: &[usize; 2]| {
                let mut found = Found::default();
                a.tree().pairs(
                    b.tree(),
                    branch,
                    |a, b| near(*a).meets(*b),
                    |i, j| (system.is_self && i > j) || add(&mut found, joined(a.piece(i), b.piece(j))),
                );
                found.pieces
            };
            let is_large =
                [a, b].iter().all(|sheet| sheet.axes()[0].pieces() * sheet.axes()[1].pieces() > steer::PARALLEL_PIECES);
            found.pieces = match &a.tree().branches(b.tree(), if is_large { steer::BRANCH_LEVELS } else { 0 })[..] {
                [root] => under(root),
                branches => branches.par_iter().map(under).collect::<Vec<_>>().concat(),
            };
        }
        Pair::SheetAndField(sheet, field) => {
            let may_vanish = |bounds: &Aabb| field.range(near(*bounds)).contains(0.0);
            sheet.tree().search(may_vanish, |item| add(&mut found, joined(sheet.piece(item), [0; 2])));
        }
        Pair::Fields(..) => {
            add(&mut found, [0; 4]);
        }
    }
    if let Some(reason) = stopped.into_inner() {
        findings.unresolved.push((system.bounds, reason));
        return Vec::new();
    }
    found.pieces
}
