//! Krawczyk's test with one unknown as a parameter (*One arc in a box* in `docs/proofs/ode-tracing.md`).

use std::array::from_fn;

use certisect_expr::Tape;
use certisect_interval::Interval;
use certisect_solver_newton::inverse;
use certisect_solver_newton::krawczyk::{Krawczyk, maps_inside};

use super::Cell;
use super::equations::{enclose, enclose_jet};

/// A box that holds exactly one zero of the residual for each value of the unknown `lead` in it.
pub(super) struct Graph<'a> {
    residual: &'a Tape,
    cell: Cell,
    lead: usize,
}

impl<'a> Graph<'a> {
    /// Proves a box that contains `region`, and has the same range of `lead`.
    pub fn around(residual: &'a Tape, region: &Cell, lead: usize) -> Option<Self> {
        let mut image = *region;
        for _ in 0..12 {
            let cell: Cell = from_fn(|k| {
                let side = region[k].hull(image[k]);
                let margin = 0.125 * side.width() + 4.0 * f64::EPSILON * side.mag() + 1e-200;
                if k == lead { region[k] } else { side.inflate(margin) }
            });
            image = krawczyk(residual, &cell, lead)?;
            if (0..4).all(|k| k == lead || maps_inside(image[k], cell[k])) {
                return Some(Self { residual, cell, lead });
            }
        }
        None
    }

    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// A narrow box around the zero whose lead is `value`. `None` if that is out of range.
    pub fn point_at(&self, value: f64) -> Option<Cell> {
        let mut cell = self.cell;
        cell[self.lead] = cell[self.lead].contains(value).then(|| Interval::point(value))?;
        for _ in 0..24 {
            let Some(image) = krawczyk(self.residual, &cell, self.lead) else { break };
            let narrower: Cell = from_fn(|k| cell[k].intersection(image[k]));
            let gained = (0..4).any(|k| narrower[k].width() < 0.9 * cell[k].width());
            cell = narrower;
            if !gained {
                break;
            }
        }
        Some(cell)
    }
}

/// Newton's method with `lead` held fixed. Only a guess.
pub(super) fn polished(residual: &Tape, mut x: [f64; 4], lead: usize) -> Option<[f64; 4]> {
    for _ in 0..16 {
        x = krawczyk(residual, &x.map(Interval::point), lead)?.map(Interval::mid);
    }
    Some(x)
}

/// Holds every zero in `cell`.
fn krawczyk(residual: &Tape, cell: &Cell, lead: usize) -> Option<Cell> {
    let centre = cell.map(|side| Interval::point(side.mid()));
    let (value, (_, jacobian)) = (enclose::<3>(residual, &centre)?, enclose_jet(residual, cell)?);
    let rows = inverse(jacobian.map(|row| from_fn(|i| row[i + usize::from(i >= lead)].mid())))?;
    let inverse = from_fn(|k| if k == lead { [0.0; 3] } else { rows[k - usize::from(k > lead)] });
    let step = Krawczyk::new(inverse, &jacobian, &[0, 1, 2, 3]).step(value, from_fn(|k| cell[k] - centre[k]));
    let image: Cell = from_fn(|k| if k == lead { cell[k] } else { centre[k] + step[k] });
    image.iter().all(|side| side.is_finite()).then_some(image)
}

#[cfg(test)]
mod tests {
    use certisect_expr::Expr;

    use super::*;

    /// The two branches `y = ±√(x² + c)`.
    fn hyperbola(c: &str) -> Tape {
        let parse = |text: &str| Expr::parse(text, &["x", "y", "s", "t"]).unwrap();
        Tape::new(&[parse(&format!("y^2 - x^2 - {c}")), parse("s - x"), parse("t")])
    }

    fn region(x: [f64; 2], y: [f64; 2]) -> Cell {
        [x, y, x, [0.0; 2]].map(|[lo, hi]| Interval::new(lo, hi))
    }

    #[test]
    fn the_box_holds_the_whole_graph() {
        let residual = hyperbola("1");
        let graph = Graph::around(&residual, &region([0.7, 0.8], [1.25, 1.25]), 0).unwrap();
        assert!(graph.cell()[1].contains(0.7f64.hypot(1.0)) && graph.cell()[1].contains(0.8f64.hypot(1.0)));
        let point = graph.point_at(0.75).unwrap();
        assert!(point[1].contains(1.25) && point[1].width() < 1e-14);
        assert!(graph.point_at(0.9).is_none());
    }

    #[test]
    fn two_branches_or_none_are_refused() {
        assert!(Graph::around(&hyperbola("0.01"), &region([0.0, 0.0], [-0.11, 0.5]), 0).is_none());
        assert!(Graph::around(&hyperbola("(-0.01)"), &region([0.0, 0.0], [0.1, 0.2]), 0).is_none());
    }
}
