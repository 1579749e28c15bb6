//! The pairs of pieces that may meet.

use certisect_geometry::{Reason, Settings};
use certisect_interval::Interval;

use crate::findings::{Cell, Findings};
use crate::limits::Limits;
use crate::numeric::V4;
use crate::sheet::Sheet;
use crate::space::Aabb;
use crate::system::{Pair, Piece, System};

/// The most pairs of pieces whose boxes may overlap. They take about 200 MB.
const MAX_PAIRS: usize = 2_000_000;

pub(super) fn root_cells(system: &System, limits: &Limits, settings: &Settings, findings: &mut Findings) -> Vec<Cell> {
    let mut cells = Vec::new();
    let mut stopped = None;
    let mut add = |piece: Piece| {
        cells.push(Cell { bounds: system.piece_box(piece), piece });
        let interrupted = if cells.len() % 1024 == 0 { settings.interrupted() } else { None };
        stopped = stopped.or(interrupted).or((cells.len() > MAX_PAIRS).then_some(Reason::WorkLimit));
        stopped.is_none()
    };
    let near = |bounds: Aabb| bounds.inflated(V4::splat(limits.gap));
    let cuts = |plane: &Sheet, bounds: Aabb| {
        plane.plane.is_none_or(|(origin, normal)| {
            let sides = near(bounds).intervals();
            (0..3).fold(Interval::ZERO, |sum, k| sum + (sides[k] - origin[k]) * normal[k]).contains(0.0)
        })
    };
    match system.pair {
        Pair::Sheets(a, b) if b.plane.is_some() => {
            a.hierarchy.select(|bounds| cuts(b, bounds), |[u, v]| add([u, v, 0, 0]));
        }
        // A pair of pieces and its mirror image have the same solutions.
        Pair::Sheets(a, b) => {
            a.hierarchy.pairs(&b.hierarchy, limits.gap, |[u, v], [s, t]| {
                (system.is_self && [u, v] > [s, t]) || add([u, v, s, t])
            });
        }
        Pair::SheetAndField(sheet, field) => {
            sheet.hierarchy.select(|bounds| field.range(near(bounds)).contains(0.0), |[u, v]| add([u, v, 0, 0]));
        }
        Pair::Fields(..) => {
            add([0; 4]);
        }
    }
    if let Some(reason) = stopped {
        findings.unresolved.push((system.bounds, reason));
        cells.clear();
    }
    cells
}
