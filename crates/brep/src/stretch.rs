//! Divides a curve in a face's parameters into stretches inside, outside and along the edge of the face.

use certisect_bernstein::blossom::mix;
use certisect_geometry::NurbsCurve;

use crate::proof::clear::Clear;
use crate::proof::trim::Trim;

/// A stretch up to this many band widths long has no direction of its own: it is a crossing or a touch.
pub(crate) const SHORT: f64 = 8.0;
/// A curve on an edge is within this share of a band of it. At an eighth of its run, a crossing or a graze is not.
const ON_EDGE: f64 = 1.0 / 6.0;
/// A graze that comes within this share of a band is a touch. The rest of a run is only not proved clear.
const TOUCHING: f64 = 0.5;
/// These find a crossing to a millionth of its run, far below the band's width.
const BISECTIONS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Inside,
    Outside,
    OnEdge,
}

/// A division of a curve's domain.
#[derive(Debug, Default)]
pub(crate) struct Stretches {
    /// Head to tail; neighbours differ in place.
    pub ranges: Vec<([f64; 2], Place)>,
    /// Where the curve grazes the face from outside, and the range in which it is near.
    pub touches: Vec<(f64, [f64; 2])>,
}

impl Stretches {
    pub fn all_inside(range: [f64; 2]) -> Self {
        Self { ranges: vec![(range, Place::Inside)], touches: Vec::new() }
    }

    /// `length` measures a range of the curve in the model.
    pub fn new(trim: &Trim, curve: &NurbsCurve, width: f64, length: impl Fn([f64; 2]) -> f64) -> Self {
        let at = |t: f64| {
            let [u, v, _] = curve.point_at(t);
            [u, v]
        };
        let side = |is_inside: bool| if is_inside { Place::Inside } else { Place::Outside };
        let (approach, place) = (trim.approach(curve, width), |t: f64| side(trim.contains(at(t))));
        let places: Vec<_> = approach.clear.iter().map(|clear| clear.map(Clear::is_inside).map(side)).collect();
        let mut all = Self::default();
        for (i, clear) in approach.clear.iter().enumerate() {
            clear.iter().for_each(|clear| all.push(clear.range(), side(clear.is_inside())));
            let Some(&run @ [from, to]) = approach.runs.get(i) else { break };
            let corners = approach.corners.iter().copied().filter(|&t| from < t && t < to);
            // A mark without a place is a corner or an end of the curve, where an edge may begin.
            let marks: Vec<_> = [(from, places[i])]
                .into_iter()
                .chain(corners.map(|t| (t, None)))
                .chain([(to, places[i + 1])])
                .collect();
            let count = all.ranges.len();
            for pair in marks.windows(2) {
                let ([from, to], middle) = ([pair[0].0, pair[1].0], (pair[0].0 + pair[1].0) / 2.0);
                let is_long = length([from, to]) > SHORT * width;
                let hugs =
                    || [0.125, 0.5, 0.875].iter().all(|&share| trim.is_near(at(mix(from, to, share)), ON_EDGE * width));
                let on_edge = || if trim.surrounds(at(middle), width) { Place::Inside } else { Place::OnEdge };
                match (pair[0].1, pair[1].1) {
                    (None, None) => all.push([from, to], on_edge()),
                    _ if is_long && hugs() => all.push([from, to], on_edge()),
                    (Some(only), None) | (None, Some(only)) => all.push([from, to], only),
                    (Some(before), Some(after)) if before != after => {
                        all.push_crossing([from, to], before, after, place)
                    }
                    (Some(around), _)
                        if is_long && place(middle) != around && !trim.is_near(at(middle), trim.slack) =>
                    {
                        all.push_crossing([from, middle], around, place(middle), place);
                        all.push_crossing([middle, to], place(middle), around, place);
                    }
                    (Some(around), _) => all.push([from, to], around),
                }
            }
            if all.ranges[count.saturating_sub(1)..].iter().all(|stretch| stretch.1 == Place::Outside) {
                let t = marks.iter().find(|mark| mark.1.is_none()).map_or((from + to) / 2.0, |mark| mark.0);
                if trim.is_near(at(t), TOUCHING * width) {
                    all.touches.push((t, run));
                }
            }
        }
        all
    }

    fn push(&mut self, range: [f64; 2], place: Place) {
        match self.ranges.last_mut() {
            _ if range[0] >= range[1] => {}
            Some(last) if last.1 == place => last.0[1] = range[1],
            _ => self.ranges.push((range, place)),
        }
    }

    fn push_crossing(&mut self, [from, to]: [f64; 2], before: Place, after: Place, place: impl Fn(f64) -> Place) {
        let (mut low, mut high) = (from, to);
        for _ in 0..BISECTIONS {
            let middle = (low + high) / 2.0;
            if place(middle) == before { low = middle } else { high = middle }
        }
        self.push([from, low], before);
        self.push([low, to], after);
    }

    pub fn is_ever_outside(&self, [from, to]: [f64; 2]) -> bool {
        self.ranges.iter().any(|&([low, high], place)| place == Place::Outside && low < to && from < high)
    }

    pub fn place_at(&self, t: f64) -> Place {
        let index = self.ranges.partition_point(|stretch| stretch.0[1] < t);
        self.ranges.get(index).map_or(Place::Outside, |stretch| stretch.1)
    }

    /// The ranges, merged where they meet, on which `keep` holds for the places in both divisions.
    pub fn select(both: &[Self; 2], keep: impl Fn([Place; 2]) -> bool) -> Vec<[f64; 2]> {
        let mut cuts: Vec<f64> = both.iter().flat_map(|side| &side.ranges).flat_map(|stretch| stretch.0).collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        let mut kept: Vec<[f64; 2]> = Vec::new();
        for cut in cuts.windows(2).filter(|cut| keep(both.each_ref().map(|side| side.place_at(cut[1])))) {
            match kept.last_mut() {
                Some(last) if last[1] == cut[0] => last[1] = cut[1],
                _ => kept.push([cut[0], cut[1]]),
            }
        }
        kept
    }
}
