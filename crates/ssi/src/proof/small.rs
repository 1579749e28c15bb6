//! A box too small to hold a loop that counts (*Folds* in `docs/proofs.md`).

use certisect_enclosure::{Cover, Sheet};
use certisect_geometry::Frame;
use certisect_interval::counted::{Rows, UNIT, V4, below, excess, up};

/// Proves that no slice through a box, which may straddle knot lines, is longer than `limit` there.
///
/// `cover` must be the sheet's on that box, and is overwritten.
pub(super) fn is_small(
    sheet: &Sheet,
    piece: Option<[usize; 2]>,
    (centre, mut radius): ([f64; 2], [f64; 2]),
    limit: f64,
    cover: &mut Cover,
) -> bool {
    let steady = usize::from(cover.slopes()[1].length() > cover.slopes()[0].length());
    let [along, other] = [steady, 1 - steady].map(|k| cover.slopes()[k]);
    radius[steady] *= 4.0;
    if !(below(other.cross(along.normalised()).length(), limit) && sheet.cover(piece, (centre, radius), cover)) {
        return false;
    }
    let Ok(frame) = Frame::new([0.0; 3], cover.slopes()[steady].xyz()) else { return false };
    let [y, z, x] = frame.axes().map(V4::spatial);
    let rows = Rows::new([x, y, z, V4::ZERO]);
    let (spread, images) = (cover.spread(&rows), cover.slopes().map(|slope| rows.apply(slope).abs()));
    let errors = [0, 1].map(|k| (spread.slopes[k] + rows.bound(cover.slopes()[k].abs()) * (5.0 * UNIT)).up());
    let [along, other] = [steady, 1 - steady].map(|k| (images[k] + errors[k]).up());
    let slant = up(other[0] / excess(images[steady][0], errors[steady][0]).max(0.0));
    // The box is the middle quarter, and no point of a loop is more than one unit from an end of it.
    below(slant, 0.75) && below(2.0 * up(other[1] + other[2] + slant * (along[1] + along[2])), limit)
}
