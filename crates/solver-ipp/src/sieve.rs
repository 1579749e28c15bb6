//! The search on the centred form, whose steps are cheap. It leaves to the Bernstein form what rounding makes hard.

use certisect_interval::Interval;

use crate::centred::Centred;
use crate::search::{Found, Job, LEAST_INFLUENCE, Resolution, STEP_WORK};
use crate::terms::Terms;
use crate::{Bounds, intervals};

/// A step that keeps more of the cell's volume than this is followed by a split.
const STALLED: f64 = 0.5;
/// A stalled cell with more relative noise than this is left to exact coefficients.
const NOISY: f64 = 1e-4;
/// With more such cells the roots are not isolated, or the power basis does not suit the system.
const MAX_HARD: usize = 64;

impl Job<'_> {
    /// Searches the whole box depth first, and also returns the cells that are too hard. `None` if boxes keep
    /// multiplying, for a curve of roots must be covered breadth first.
    pub fn sieve(&mut self, terms: &Terms, resolution: &Resolution) -> Option<(Found, Vec<Bounds>)> {
        let (mut form, domain) = (Centred::new(terms), intervals(self.domain()));
        let (mut found, mut hard, mut stack) = (Found::default(), Vec::new(), vec![domain.clone()]);
        while let Some(mut cell) = stack.pop() {
            if found.leaves.len() > self.options.max_boxes || hard.len() > MAX_HARD {
                return None;
            }
            if let Some(limit) = self.stop(self.options.max_work) {
                stack.push(cell);
                (found.unfinished, found.limit) = (stack, Some(limit));
                break;
            }
            self.work += STEP_WORK + (terms.len() * terms.equations * terms.equations / 16) as u64;
            let Some(kept) = form.contract(&cell) else { continue };
            if resolution.reached(&kept) {
                found.leaves.push(kept);
                continue;
            }
            let mut left = 1.0;
            for (axis, (range, &kept)) in cell.iter_mut().zip(&kept).enumerate() {
                let padded = resolution.padded(axis, kept).intersection(*range);
                if range.width() > resolution.at(axis, kept) {
                    (left, *range) = (left * padded.width() / range.width(), padded);
                }
            }
            if left <= STALLED {
                stack.push(cell);
                continue;
            }
            let open = (0..cell.len()).filter(|&axis| cell[axis].width() > resolution.at(axis, cell[axis]));
            let share = |axis: usize| cell[axis].width() / domain[axis].width();
            let merits = open.map(|axis| (axis, form.influence(axis).max(LEAST_INFLUENCE) * share(axis).sqrt()));
            match merits.max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((axis, _)) if form.relative_noise() <= NOISY => {
                    let (range, mut upper) = (cell[axis], cell.clone());
                    cell[axis] = Interval::new(range.lo(), range.mid());
                    upper[axis] = Interval::new(range.mid(), range.hi());
                    stack.extend([upper, cell]);
                }
                _ => hard.push(cell),
            }
        }
        Some((found, hard))
    }
}
