//! A fast enclosure of a sum of interval products.

use certisect_interval::Interval;

/// Above this, what underflow can lose is far below the relative error that is allowed for anyway.
const LEAST_MAGNITUDE: f64 = 1e-270;

/// Encloses `Σ a[j] b[n-1-j]` from sums rounded to nearest and one bound on all their errors
/// ("Convolution" in `docs/proofs/expr.md`). `None` if that bound does not apply.
#[inline]
pub(crate) fn convolve(a: &[Interval], b: &[Interval]) -> Option<Interval> {
    let least = |x: f64, y: f64| if x < y { x } else { y };
    let greatest = |x: f64, y: f64| if x > y { x } else { y };
    let (mut lo, mut hi, mut magnitude, mut witness) = (0.0, 0.0, 0.0, 0.0);
    for (x, y) in a.iter().zip(b.iter().rev()) {
        let (p, q, r, s) = (x.lo() * y.lo(), x.lo() * y.hi(), x.hi() * y.lo(), x.hi() * y.hi());
        let (low, high) = (least(least(p, q), least(r, s)), greatest(greatest(p, q), greatest(r, s)));
        lo += low;
        hi += high;
        magnitude += greatest(-low, high);
        // The comparisons above can drop a NaN. This sum keeps it, and sees every end point.
        witness += p + s;
    }
    // At most n roundings reach each term; the 3 pays for this line and the last.
    let error = magnitude * ((a.len() + 3) as f64 * (f64::EPSILON / 2.0));
    let applies = witness.is_finite() && (LEAST_MAGNITUDE..f64::MAX / 2.0).contains(&magnitude) && a.len() <= 1 << 20;
    applies.then(|| Interval::new(lo - error, hi + error))
}
