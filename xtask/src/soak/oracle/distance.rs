//! The claims of a distance: nothing is nearer than its lower end, and its points attain the upper one.

use super::search::apart;
use super::{Finding, Oracle};
use crate::random::Random;
use certisect::Distance;
use certisect::vector::distance;

const STARTS: usize = 16;

impl Oracle<'_> {
    /// Whether the oracle finds a point of each shape.
    pub fn has_points(&self, random: &mut Random) -> bool {
        (0..2).all(|side| !self.scatter(side, random).is_empty())
    }

    pub fn refute_distance(&self, found: &Distance, random: &mut Random) -> Finding {
        let (lower, upper, points) = (found.lower(), found.upper(), [found.on_a(), found.on_b()]);
        let widest = if found.unresolved().is_some() { f64::MAX } else { self.case.tolerance };
        if !(0.0 <= lower && lower <= upper && upper - lower <= widest) {
            return Err(format!("the enclosure is [{lower:e}, {upper:e}]"));
        }
        let between = distance(points[0].position(), points[1].position());
        if between > upper + self.rounding * (1.0 + upper) {
            return Err(format!("the closest points are {between:e} apart, beyond the upper end {upper:e}"));
        }
        let mut sites = Vec::new();
        for (side, point) in points.into_iter().enumerate() {
            // Beside a pole of an offset, the parameters are moved by up to the tolerance.
            let bound = if point.parameters().is_some() { self.case.tolerance } else { 1e-10 * self.case.size };
            sites.extend(self.reported_site(side, point.position(), point.parameters(), bound)?);
        }
        let reported = sites.try_into().ok().filter(|sites: &[_; 2]| sites.iter().all(|site| self.is_in_window(site)));
        for start in self.near_pairs(STARTS, random).into_iter().chain(reported) {
            let end = self.descend(start, lower / 2.0);
            if apart(&end) + self.rounding + end[0].error + end[1].error < lower {
                return Err(format!(
                    "{:?} is {:e} from the other shape, below {lower:e}",
                    end[0].position,
                    apart(&end)
                ));
            }
        }
        Ok(())
    }
}
