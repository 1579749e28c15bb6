//! An edge in the parameters of a sheet.

use certisect_brep::inner::follow;
use certisect_geometry::{ElementaryKind, Surface};
use certisect_solid::inner::jet;
use certisect_space::ranges::around;
use certisect_space::vector::{add, distance, scale};

use crate::bezier::Uv;
use crate::curve::Curve;
use crate::error::{Attempt, Stuck};
use crate::path::Path;
use crate::sheet::{Sheet, along};
use crate::steer::{LOOSEST_PROOF, MERGING};

pub(crate) struct Image {
    /// Within the chart's period. Those of a seam are at its low side.
    cubics: Vec<[Uv; 4]>,
    /// The [pace](Path::pace) of the edge along each cubic.
    paces: Vec<f64>,
    /// The parameter that is constant along the edge, if that is on the chart's seam.
    pub seam: Option<usize>,
    /// The largest distance seen between the edge and the cubics.
    pub miss: f64,
}

type Followed = (Vec<([Uv; 4], [f64; 2])>, f64);

/// A line or an arc on a plane. The cubics of an arc have its shape and not its pace, and so need be only a third as many.
fn on_plane(sheet: &Sheet, path: &Path) -> Option<Followed> {
    /// Such a cubic misses by its radius times the sixth power of its angle, over this.
    const ARC_ERROR: f64 = 55_000.0;
    let Surface::Elementary(plane) = sheet.chart.surface else { return None };
    let frame = Some(plane.frame()).filter(|_| plane.kind() == ElementaryKind::Plane)?;
    let (count, lever, error) = match path {
        Path::Line(_) => (1.0, 1.0 / 3.0, 0.0),
        Path::Arc(arc) => {
            let count = (arc.angle / (ARC_ERROR * sheet.fit / arc.radius).powf(1.0 / 6.0).min(1.0)).ceil().max(1.0);
            let angle = arc.angle / count;
            (count, 4.0 / 3.0 * (angle / 4.0).tan() / arc.angle, arc.radius * angle.powi(6) / ARC_ERROR)
        }
        Path::Spline(_) => return None,
    };
    let (mut cubics, mut height, mut last) = (Vec::new(), 0.0_f64, path.jet(0.0));
    for k in 0..count as u32 {
        let range = [k, k + 1].map(|end| f64::from(end) / count);
        let next = path.jet(range[1]);
        let points = [last.0, add(last.0, scale(last.1, lever)), add(next.0, scale(next.1, -lever)), next.0];
        let local = points.map(|point| frame.to_local(point));
        (height, last) = (local.iter().map(|point| point[2].abs()).fold(height, f64::max), next);
        cubics.push((local.map(|[u, v, _]| [u, v]), range));
    }
    Some((cubics, error + height))
}

/// Any other curve, by projecting its points.
fn projected(sheet: &Sheet, curve: &Curve) -> Option<Followed> {
    let (chart, path) = (&sheet.chart, &curve.path);
    // Beside a pole the angle round it is noise.
    let pole_at = |t: f64| {
        let away = |position| distance(position, path.at(t));
        chart.poles.iter().map(|pole| pole.position).find(|&pole| away(pole) <= MERGING * curve.reach)
    };
    let ends = [0.0, path.end()].map(pole_at);
    let point = |t: f64| match t {
        0.0 => ends[0].unwrap_or_else(|| path.at(t)),
        _ => ends[1].filter(|_| t == path.end()).unwrap_or_else(|| path.at(t)),
    };
    let mut beside = [0.0, 1e-3, 0.03].into_iter().map(|share| path.at_share(share));
    let start = chart.project(path.at(beside.find(|&t| pole_at(t).is_none()).unwrap_or(path.end() / 2.0)), None).0;
    let breaks: Vec<f64> = (0..=path.end() as usize).map(|k| k as f64).collect();
    let keeps_pace = !chart.is_elementary() || matches!(path, Path::Spline(_));
    follow(chart, point, (&breaks, start), sheet.fit, keeps_pace).ok()
}

/// Whether some cubics run along the seam of the parameter `axis`, within `reach` of it.
fn is_on_seam(sheet: &Sheet, cubics: &[[Uv; 4]], axis: usize, reach: f64) -> bool {
    let (chart, first, last) = (&sheet.chart, cubics[0][0], cubics[cubics.len() - 1][3]);
    let is_on =
        |at: Uv| distance(chart.point(at), chart.point(along(axis, chart.domain[axis][0], at[1 - axis]))) <= reach;
    // A short edge across the seam is within reach of it too.
    let level = chart.point(along(axis, first[axis], last[1 - axis]));
    let runs_across = distance(level, chart.point(last)) > distance(level, chart.point(first)) + sheet.fit;
    !runs_across && cubics.iter().flat_map(|cubic| [cubic[0], jet(cubic, 0.5).0, cubic[3]]).all(is_on)
}

impl Image {
    pub fn new(sheet: &Sheet, curve: &Curve) -> Attempt<Self> {
        let (chart, path) = (&sheet.chart, &curve.path);
        let followed = on_plane(sheet, path).or_else(|| projected(sheet, curve));
        let followed = followed.filter(|found| found.1 <= LOOSEST_PROOF * curve.reach + curve.error);
        let (cubics, miss) = followed.ok_or(Stuck::at(path.at(0.0), "an edge is off its surface"))?;
        let (cubics, paces): (Vec<_>, _) = cubics.into_iter().map(|(cubic, range)| (cubic, path.pace(range))).unzip();

        let seam = (0..2).find(|&k| chart.closed[k] && is_on_seam(sheet, &cubics, k, 2.0 * curve.reach + miss));
        let middle = around(cubics.iter().flatten().copied()).map(|[low, high]| low.midpoint(high));
        let home = |k: usize| {
            if seam == Some(k) { chart.domain[k][0] } else { chart.domain[k][0].midpoint(chart.domain[k][1]) }
        };
        let shift = chart.shift_towards(middle, [0, 1].map(home));
        Ok(Self { cubics: cubics.iter().map(|cubic| cubic.map(|at| add(at, shift))).collect(), paces, seam, miss })
    }

    /// The paces of the cubics in one direction.
    pub fn paces(&self, is_forwards: bool) -> impl Iterator<Item = f64> {
        (0..self.paces.len()).map(move |k| self.paces[if is_forwards { k } else { self.paces.len() - 1 - k }])
    }

    /// The cubics in one direction, on the side of a seam that has the chart to their left, and moved by `turns` periods.
    pub fn directed(&self, sheet: &Sheet, is_forwards: bool, turns: [i32; 2]) -> impl Iterator<Item = [Uv; 4]> {
        let count = self.cubics.len();
        let rises = |k: usize| (self.cubics[count - 1][3][k] > self.cubics[0][0][k]) == is_forwards;
        let shift = [0, 1].map(|k| {
            let turns = turns[k] + i32::from(self.seam == Some(k) && rises(1 - k) == (k == 0));
            if turns == 0 { 0.0 } else { f64::from(turns) * sheet.chart.period(k) }
        });
        (0..count).map(move |k| {
            let [a, b, c, d] = self.cubics[if is_forwards { k } else { count - 1 - k }].map(|at| add(at, shift));
            if is_forwards { [a, b, c, d] } else { [d, c, b, a] }
        })
    }
}
