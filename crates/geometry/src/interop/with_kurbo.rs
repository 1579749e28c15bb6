//! Curves of kurbo.

use crate::NurbsCurve;
use crate::error::{Cause, Error, in_method};
use certisect_space::vector::{add, distance, scale};
use kurbo::{BezPath, CubicBez, Line, ParamCurve, PathSeg, QuadBez};

/// A cubic is compared with its piece of the curve at so many parameters.
const PROBES: u32 = 16;

/// Exactly the same curve, over [0, 1].
impl TryFrom<PathSeg> for NurbsCurve {
    type Error = Error;

    fn try_from(segment: PathSeg) -> Result<Self, Error> {
        let points = match segment {
            PathSeg::Line(line) => vec![line.p0, line.p1],
            PathSeg::Quad(quad) => vec![quad.p0, quad.p1, quad.p2],
            PathSeg::Cubic(cubic) => vec![cubic.p0, cubic.p1, cubic.p2, cubic.p3],
        };
        Self::planar_bezier(points.into_iter().map(|point| [point.x, point.y]).collect(), None)
    }
}

macro_rules! segments {
    ($($kind:ty),+) => {$(
        impl TryFrom<$kind> for NurbsCurve {
            type Error = Error;

            fn try_from(segment: $kind) -> Result<Self, Error> {
                PathSeg::from(segment).try_into()
            }
        }
    )+};
}

segments!(Line, QuadBez, CubicBez);

impl NurbsCurve {
    /// The x and y of a curve of constant z, as a path of kurbo.
    ///
    /// A polynomial span of degree 3 or less is one element, the same to rounding. Others become cubics that are within
    /// `accuracy` at samples, which is no proof.
    ///
    /// # Errors
    ///
    /// The curve is not level, or as for [`flatten`](Self::flatten).
    pub fn to_kurbo(&self, accuracy: f64) -> Result<BezPath, Error> {
        in_method("NurbsCurve::to_kurbo", || {
            let [lo, hi] = self.bounds().ranges()[2];
            if lo != hi {
                return Err(Error::new("control_points", Cause::NotPlanar));
            }
            let mut path = BezPath::new();
            self.halve(accuracy, fits, |piece| {
                let segment = segment(piece);
                if path.elements().is_empty() {
                    path.move_to(segment.start());
                }
                path.push(segment.as_path_el());
            })?;
            Ok(path)
        })
    }
}

fn flat([x, y, _]: [f64; 3]) -> kurbo::Point {
    kurbo::Point::new(x, y)
}

/// A Bézier curve itself, or else the cubic with its ends and its derivatives there.
fn segment(piece: &NurbsCurve) -> PathSeg {
    match (piece.control_points(), piece.weights()) {
        (&[a, b], _) => Line::new(flat(a), flat(b)).into(),
        (&[a, b, c], None) => QuadBez::new(flat(a), flat(b), flat(c)).into(),
        (&[a, b, c, d], None) => CubicBez::new(flat(a), flat(b), flat(c), flat(d)).into(),
        _ => {
            let [lo, hi] = piece.domain();
            let ([(start, leaving), (end, arriving)], third) =
                ([lo, hi].map(|t| piece.derivative_at(t)), (hi - lo) / 3.0);
            let [a, b, c, d] =
                [start, add(start, scale(leaving, third)), add(end, scale(arriving, -third)), end].map(flat);
            CubicBez::new(a, b, c, d).into()
        }
    }
}

fn fits(piece: &NurbsCurve, accuracy: f64) -> bool {
    let (segment, [lo, hi]) = (segment(piece), piece.domain());
    let is_near = |share: f64| {
        let ([x, y, _], drawn) = (piece.point_at(lo + share * (hi - lo)), segment.eval(share));
        distance([x, y], [drawn.x, drawn.y]) <= accuracy
    };
    let is_same = piece.degree() <= if piece.weights().is_some() { 1 } else { 3 };
    is_same || (1..PROBES).all(|k| is_near(f64::from(k) / f64::from(PROBES)))
}
