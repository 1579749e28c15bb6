//! Local searches on both shapes at once: for a common point, and for the least distance.

use super::Oracle;
use crate::nearest::nearest;
use crate::random::Random;
use crate::soak::model::Site;
use certisect::vector::{add, cross, distance, dot, norm, scale, sub, unit};
use std::array::from_fn;

/// Sites on each shape, among which the nearest pairs are taken as starts.
const SITES: usize = 120;

/// A site on each shape.
pub type Sites = [Site; 2];

/// A point of the true intersection, as well as floating point can find it.
pub struct Witness {
    pub sites: Sites,
    /// How far rounding can have moved it.
    pub error: f64,
    /// Along the intersection curve; zero for a point.
    pub direction: [f64; 3],
    /// The sine of the angle between the shapes.
    pub sine: f64,
}

pub fn apart(sites: &Sites) -> f64 {
    distance(sites[0].position, sites[1].position)
}

impl Oracle<'_> {
    /// Random sites of a shape, inside the box if there is one.
    pub(super) fn scatter(&self, side: usize, random: &mut Random) -> Vec<Site> {
        let count = if self.case.shapes[side].dimension == 0 { 1 } else { SITES };
        (0..count)
            .filter_map(|_| self.case.shapes[side].random_site(random))
            .filter(|site| self.is_in_window(site))
            .collect()
    }

    /// The `count` pairs of random sites that are nearest to each other, with no site of the richer shape taken twice.
    pub(super) fn near_pairs(&self, count: usize, random: &mut Random) -> Vec<Sites> {
        let scattered: [_; 2] = from_fn(|side| self.scatter(side, random));
        let rich = usize::from(scattered[1].len() > scattered[0].len());
        let partner = |&site: &Site| {
            let others = &scattered[1 - rich];
            let other = others[nearest(site.position, others.iter().map(|other| other.position))?];
            Some(if rich == 0 { [site, other] } else { [other, site] })
        };
        let mut pairs: Vec<Sites> = scattered[rich].iter().filter_map(partner).collect();
        pairs.sort_by(|a, b| apart(a).total_cmp(&apart(b)));
        pairs.truncate(count);
        pairs
    }

    pub(super) fn is_in_window(&self, site: &Site) -> bool {
        self.case.window.is_none_or(|window| (0..3).all(|k| (window[k][0]..=window[k][1]).contains(&site.position[k])))
    }

    /// How the four unknowns change the vector from the second site to the first, in units of the size.
    fn columns(&self, sites: &Sites) -> [[f64; 3]; 4] {
        from_fn(|k| scale(sites[k / 2].tangents[k % 2], [1.0, -1.0][k / 2] / self.case.size))
    }

    fn stepped(&self, sites: &Sites, step: [f64; 4], clamp: bool) -> Option<Sites> {
        let damping = step.iter().fold(1.0, |damping, x| (4.0 * x.abs()).max(damping));
        let moved =
            |side: usize| self.case.shapes[side].moved(&sites[side], from_fn(|k| step[2 * side + k] / damping), clamp);
        moved(0).zip(moved(1)).map(Sites::from).filter(|sites| apart(sites).is_finite())
    }

    /// Sites that are no further apart are one point.
    pub(super) fn noise(&self, sites: &Sites) -> f64 {
        0.25 * self.rounding + sites[0].error + sites[1].error
    }

    /// Gauss-Newton steps of least length, to a common point of the shapes.
    pub(super) fn converge(&self, mut sites: Sites, clamp: bool) -> Option<Witness> {
        for _ in 0..40 {
            if apart(&sites) <= self.noise(&sites) {
                return Some(self.witness(sites));
            }
            let target = scale(sub(sites[1].position, sites[0].position), 1.0 / self.case.size);
            let next = self.stepped(&sites, least_step(self.columns(&sites), target), clamp)?;
            // In a corner of the domains, every further step would be the same.
            (0..2)
                .any(|side| (next[side].at, next[side].position) != (sites[side].at, sites[side].position))
                .then_some(())?;
            sites = next;
        }
        None
    }

    /// Levenberg-Marquardt steps within the domains, until the sites are within `goal` or come no nearer.
    pub(super) fn descend(&self, mut sites: Sites, goal: f64) -> Sites {
        let mut damping = 1e-6;
        for _ in 0..200 {
            if apart(&sites) <= goal || damping > 1e6 {
                break;
            }
            let between = scale(sub(sites[0].position, sites[1].position), 1.0 / self.case.size);
            let mut columns = self.columns(&sites);
            for (k, column) in columns.iter_mut().enumerate().filter(|(k, _)| self.case.shapes[k / 2].has_parameters())
            {
                // A parameter that presses against an end of its range stays there.
                let end = self.case.shapes[k / 2].domain()[k % 2][usize::from(dot(*column, between) < 0.0)];
                *column = if sites[k / 2].at[k % 2] == end { [0.0; 3] } else { *column };
            }
            let next = self.stepped(&sites, damped_step(columns, between, damping), true);
            match next.filter(|next| apart(next) < apart(&sites) && next.iter().all(|site| self.is_in_window(site))) {
                Some(next) => (sites, damping) = (next, (damping / 8.0).max(1e-15)),
                None => damping *= 8.0,
            }
        }
        sites
    }

    fn witness(&self, sites: Sites) -> Witness {
        let dimensions = self.case.shapes.each_ref().map(|shape| shape.dimension);
        // A curve's tangent, or a surface's normal.
        let [a, b] = from_fn(|side| {
            let [along, across] = sites[side].tangents;
            unit(if dimensions[side] == 1 { along } else { cross(along, across) })
        });
        let sine = match dimensions {
            [0, _] | [_, 0] => 1.0,
            [1, 1] | [2, 2] => norm(cross(a, b)),
            _ => dot(a, b).abs(),
        };
        let direction = if dimensions == [2; 2] { unit(cross(a, b)) } else { [0.0; 3] };
        let rounding = self.rounding + sites[0].error + sites[1].error;
        // So near a tangency, shapes that meet to rounding may not meet at all.
        let is_sure = sine * sine > 1e3 * rounding / self.case.size;
        let error = if is_sure { 2.0 * rounding / sine } else { f64::INFINITY };
        Witness { sites, error: error.min(self.case.blur * self.case.size), direction, sine }
    }
}

/// The x that makes |`between` + Σ xₖ columnₖ|² + `damping` Σ |xₖ columnₖ|² least.
fn damped_step(columns: [[f64; 3]; 4], between: [f64; 3], damping: f64) -> [f64; 4] {
    let mut rows: [[f64; 5]; 4] = from_fn(|i| from_fn(|j| dot(columns[i], *columns.get(j).unwrap_or(&between))));
    (0..4).for_each(|i| rows[i][i] += damping * (rows[i][i] + 1e-12));
    for pivot in 0..4 {
        for i in (0..4).filter(|&i| i != pivot) {
            let factor = rows[i][pivot] / rows[pivot][pivot];
            rows[i] = from_fn(|j| rows[i][j] - factor * rows[pivot][j]);
        }
    }
    from_fn(|i| -rows[i][4] / rows[i][i])
}

/// The shortest x with Σ xₖ columnₖ = `target`, by Gram-Schmidt on the rows. A row that depends on the others is dropped.
fn least_step(columns: [[f64; 3]; 4], target: [f64; 3]) -> [f64; 4] {
    let product = |a: [f64; 4], b: [f64; 4]| (0..4).map(|k| a[k] * b[k]).sum::<f64>();
    let size = columns.iter().fold([0.0; 3], |sum, column| add(sum, column.map(f64::abs)));
    let mut rows: Vec<([f64; 4], f64)> = (0..3).map(|i| (columns.map(|column| column[i]), target[i])).collect();
    let mut step = [0.0; 4];
    while let Some(longest) =
        (0..rows.len()).max_by(|&i, &j| product(rows[i].0, rows[i].0).total_cmp(&product(rows[j].0, rows[j].0)))
    {
        let (row, value) = rows.swap_remove(longest);
        let square = product(row, row);
        if square <= 1e-28 * dot(size, size) {
            break;
        }
        step = from_fn(|k| step[k] + row[k] * value / square);
        for (other, other_value) in &mut rows {
            let share = product(*other, row) / square;
            (*other, *other_value) = (from_fn(|k| other[k] - share * row[k]), *other_value - share * value);
        }
    }
    step
}
