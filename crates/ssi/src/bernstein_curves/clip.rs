//! The parts of an arc that lie in the domain.
//!
//! An arc is cut until each part is proved inside, proved outside, or cannot be told from the boundary. That one rule
//! serves a curve that leaves through a face, an edge or a corner, that touches the boundary, or that runs along it.

use certisect_interval::Interval;

use super::trace::{Vertex, Walk};

/// A vertex this close to a face, as a share of the largest coordinate, is taken to be on it.
const RESOLUTION: f64 = 1e-14;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Inside,
    Outside,
    OnBoundary,
}

/// A part of an arc, ascending along the monotone axis, of which nothing is proved to be outside.
pub(super) struct Stretch {
    pub ends: [Vertex; 2],
    pub grazes: bool,
}

impl Walk<'_> {
    pub fn clip(&mut self, ends: [Vertex; 2]) -> Option<Vec<Stretch>> {
        if self.no_loop.cell().iter().zip(&self.goal.domain).all(|(cell, &domain)| cell.is_subset(domain)) {
            return Some(vec![Stretch { ends, grazes: false }]);
        }
        let runs = self.runs(ends)?;
        let mut stretches: Vec<Stretch> = Vec::new();
        for (index, (place, ends)) in runs.iter().enumerate().filter(|(_, run)| run.0 != Place::Outside) {
            let [before, after] = [index.checked_sub(1), Some(index + 1)].map(|i| Some(runs.get(i?)?.0));
            let is_short = (0..ends[0].bounds.len())
                .all(|k| ends[0].bounds[k].hull(ends[1].bounds[k]).width() <= self.goal.tolerance);
            let passes_through = before.is_some() && after.is_some() && before != after && is_short;
            let grazes = *place == Place::OnBoundary && !passes_through;
            match stretches.last_mut() {
                Some(stretch) if before != Some(Place::Outside) => {
                    stretch.ends[1] = ends[1].clone();
                    stretch.grazes |= grazes;
                }
                _ => stretches.push(Stretch { ends: ends.clone(), grazes }),
            }
        }
        Some(stretches)
    }

    /// Cuts the arc into runs, of which neighbours differ in their place.
    fn runs(&mut self, [mut current, end]: [Vertex; 2]) -> Option<Vec<(Place, [Vertex; 2])>> {
        let axis = self.no_loop.axis();
        let (mut runs, mut ahead) = (Vec::<(Place, [Vertex; 2])>::new(), vec![end]);
        while let Some(next) = ahead.pop() {
            let (lo, hi) = (current.bounds[axis].hi(), next.bounds[axis].lo());
            let sag = self.sag(&current, &next);
            let is_between = |at: &f64| lo < *at && *at < hi;
            let cut = |share: f64| Some(lo + share * (hi - lo)).filter(is_between);
            let place = match (self.place(&current, &next, &sag), cut(0.5)) {
                (Some(place), _) => place,
                (None, Some(middle)) => {
                    let at = self.beside_exit(&current, &next, &sag).and_then(cut).unwrap_or(middle);
                    let between = self.vertex_at(at, [&current, &next], &next, 1e-3 * self.resolution(axis))?;
                    ahead.extend([next, between]);
                    continue;
                }
                (None, None) => Place::OnBoundary,
            };
            match runs.last_mut() {
                Some((last, ends)) if *last == place => ends[1] = next.clone(),
                _ => runs.push((place, [current, next.clone()])),
            }
            current = next;
        }
        Some(runs)
    }

    /// Where the arc between two vertices lies, or `None` if it must be cut to tell.
    fn place(&self, from: &Vertex, to: &Vertex, sag: &[f64]) -> Option<Place> {
        let mut place = Some(Place::Inside);
        for (k, &domain) in self.goal.domain.iter().enumerate() {
            // The arc is between two parabolas through its ends, which lie in the hull of their control points.
            let (chord, apex) = (from.bounds[k].hull(to.bounds[k]), (from.bounds[k] + to.bounds[k]) * 0.5);
            let reach = chord.hull(apex.inflate(2.0 * sag[k])).intersection(chord.inflate(sag[k]));
            let reach = reach.intersection(self.no_loop.cell()[k]);
            if reach.is_disjoint(domain) {
                return Some(Place::Outside);
            }
            if !reach.is_subset(domain) {
                let face = self.face_near(from, k);
                let hugs_face = face.is_some() && face == self.face_near(to, k) && sag[k] <= 0.25 * self.goal.tolerance;
                place = place.and(hugs_face.then_some(Place::OnBoundary));
            }
        }
        place
    }

    /// If the arc passes a face, the share of the way at which to cut so that the longer part is clear of it.
    fn beside_exit(&self, from: &Vertex, to: &Vertex, sag: &[f64]) -> Option<f64> {
        let share = |k: usize, face: f64| {
            let ([a, b], both) = ([from, to].map(|end| end.bounds[k].mid()), from.bounds[k].hull(to.bounds[k]));
            let blur = from.bounds[k].width().max(to.bounds[k].width()) + 0.5 * self.resolution(k);
            let share = ((face - a) / (b - a)).clamp(0.0, 1.0);
            let doubt = (4.0 * sag[k] * share * (1.0 - share) + blur) / (b - a).abs();
            (both.contains(face) && doubt < (share - 0.5).abs()).then(|| share + doubt.copysign(0.5 - share))
        };
        let domain = &self.goal.domain;
        (0..domain.len()).find_map(|k| share(k, domain[k].lo()).or_else(|| share(k, domain[k].hi())))
    }

    /// The end of the domain's range along axis `k` that `vertex` cannot be told from.
    pub fn face_near(&self, vertex: &Vertex, k: usize) -> Option<f64> {
        let (range, domain): (Interval, _) = (vertex.bounds[k], self.goal.domain[k]);
        let reach = range.inflate(range.width() + self.resolution(k));
        [domain.lo(), domain.hi()].into_iter().find(|&face| reach.contains(face))
    }

    fn resolution(&self, k: usize) -> f64 {
        RESOLUTION * self.goal.domain[k].mag()
    }
}
