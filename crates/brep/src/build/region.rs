//! From chains on a surface that may be closed, to plane loops and the domain that holds the face.

use std::ops::Range;

use certisect_geometry::Surface;
use certisect_space::ranges::{Ranges, hull, widened};
use certisect_space::vector::norm;

use super::chain::{Chain, DIGITS, LOOKAHEAD, Link};
use super::fit::MAX_PIECES;
use crate::chart::Chart;
use crate::outline::{FaceError, Outline, Sense};
use crate::proof::cubic::{Cubic, Uv};
use crate::proof::trim::{Layout, Piece, Rim, Trim};
use crate::steer::WIDEST_BAND;

/// The surface is kept this much beyond the face, as a share of the face's extent, so that a curve
/// along an edge is an ordinary one for the surface.
const MARGIN: f64 = 1.0 / 61.0;
/// A loop that spans more periods than this is taken for an error.
const MAX_PERIODS: f64 = 16.0;
/// A point this share of a period from an edge is beside it: beyond the digits of a file, and nearer than another edge.
const BESIDE: f64 = 1e-4;
/// A loop that covers this share of a period goes all round.
const ALL_ROUND: f64 = 0.999;

/// A point of `domain` is in the face if an odd number of `loops` enclose it.
pub(crate) struct Region {
    pub domain: Ranges<2>,
    pub loops: Vec<Vec<Link>>,
    pub copies: Vec<Range<usize>>,
    pub rims: Vec<Rim>,
    pub periods: [f64; 2],
}

impl Region {
    /// Nothing of a domain yet.
    pub fn empty(domain: Ranges<2>) -> Self {
        Self { domain, loops: Vec::new(), copies: Vec::new(), rims: Vec::new(), periods: [0.0; 2] }
    }

    /// All of a domain. In a closed direction the loop keeps well away from the seam, which is no edge.
    pub fn whole(domain: Ranges<2>, closed: [bool; 2]) -> Self {
        let [[u0, u1], [v0, v1]] = widened(domain, [0, 1].map(|k| if closed[k] { width(domain[k]) } else { 0.0 }));
        let corners = [[u0, v0], [u1, v0], [u1, v1], [u0, v1], [u0, v0]];
        let sides = corners.windows(2).map(|side| (Cubic::line(side[0], side[1]), true)).collect();
        let turn = |side: usize| Rim { of_loop: 0, pieces: side..side + 1, part: [1.0 / 3.0, 2.0 / 3.0] };
        let rims = match closed {
            [false, false] => vec![rim(0, 0..4)],
            [true, false] => vec![turn(0), turn(2)],
            [false, true] => vec![turn(1), turn(3)],
            [true, true] => Vec::new(),
        };
        Self {
            domain,
            loops: vec![sides],
            copies: Vec::new(),
            rims,
            periods: [0, 1].map(|k| if closed[k] { width(domain[k]) } else { 0.0 }),
        }
    }

    /// `slack` is the largest distance seen between the loops and the edges that they stand for.
    pub fn trim(&self, surface: &Surface, slack: f64) -> Trim {
        let domain = surface.domain().unwrap_or(self.domain);
        let speed_at = |at: Uv| {
            let at = [0, 1].map(|k| at[k].max(domain[k][0]).min(domain[k][1]));
            surface.derivatives_at(at).map_or([0.0; 2], |(_, slopes)| slopes.map(norm))
        };
        let piece = |&(cubic, corner): &Link| {
            let [first, second] = [0.25, 0.75].map(|t| speed_at(cubic.at(t)));
            Piece { cubic, corner, speed: [0, 1].map(|k| first[k].max(second[k])) }
        };
        let widest = self.domain.map(|range| WIDEST_BAND * width(range));
        let mut end = 0;
        let loops = self.loops.iter().map(|links| (end..end + links.len(), end += links.len()).0).collect();
        let layout = Layout { loops, copies: self.copies.clone(), rims: self.rims.clone(), periods: self.periods };
        Trim::new(self.loops.iter().flatten().map(piece).collect(), layout, domain, widest, slack)
    }
}

fn rim(of_loop: usize, pieces: Range<usize>) -> Rim {
    Rim { of_loop, pieces, part: [0.0, 1.0] }
}

/// Which of the `shifts` brings a range nearest to the middle of `domain`.
fn most_central(shifts: &[f64], range: [f64; 2], domain: [f64; 2]) -> Option<usize> {
    let away = |index: &usize| (middle(range) + shifts[*index] - middle(domain)).abs();
    (0..shifts.len()).min_by(|i, j| away(i).total_cmp(&away(j)))
}

fn width([low, high]: [f64; 2]) -> f64 {
    high - low
}

fn middle([low, high]: [f64; 2]) -> f64 {
    (low + high) / 2.0
}

fn along(axis: usize, value: f64, other: f64) -> Uv {
    if axis == 0 { [value, other] } else { [other, value] }
}

pub(super) fn enclose(chart: &Chart, outline: &Outline, chains: Vec<Chain>) -> Result<Region, FaceError> {
    let (mut simple, winding): (Vec<_>, Vec<_>) = chains.into_iter().partition(|chain| chain.winding == [0, 0]);
    let has_bare_seams = simple.extract_if(.., |chain| is_only_seams(chart, chain)).count() > 0;
    simple.sort_by(|a, b| b.area().abs().total_cmp(&a.area().abs()));
    let beside_seam = simple.iter().filter(|_| winding.is_empty()).find_map(|chain| beside_retraced_seam(chart, chain));
    let region = if !winding.is_empty() {
        band(chart, outline.sense, winding)?
    } else if beside_seam.is_some() {
        Region::empty(chart.domain)
    } else if outline.natural_edge || has_bare_seams || simple.is_empty() || is_hole(chart, outline.sense, &simple[0]) {
        Region::whole(finite(chart.domain)?, chart.closed)
    } else {
        within_first(chart, &simple)?
    };
    let mut region = with_loops(chart, region, &simple)?;
    if beside_seam
        .is_some_and(|at| region.loops.iter().flatten().filter(|link| link.0.crosses_ray(at)).count() % 2 == 0)
    {
        region.loops.extend(Region::whole(chart.domain, chart.closed).loops);
    }
    Ok(region)
}

/// Nothing yet of the domain for a face that lies within the first of some closed chains.
pub(super) fn within_first(chart: &Chart, chains: &[Chain]) -> Result<Region, FaceError> {
    let all = chains.iter().map(Chain::bounds).fold(chains[0].bounds(), hull);
    let range = |k: usize| domain_range(chart, k, if chart.closed[k] { chains[0].bounds()[k] } else { all[k] });
    Ok(Region::empty([range(0)?, range(1)?]))
}

/// Adds closed chains, each with the copies a period away that reach the domain.
pub(super) fn with_loops(chart: &Chart, mut region: Region, chains: &[Chain]) -> Result<Region, FaceError> {
    let mut pieces = 0;
    for chain in chains {
        let [across, up] = [0, 1].map(|k| translations(chart, k, chain.bounds()[k], region.domain[k]));
        let (across, up) = (across?, up?);
        pieces += across.len() * up.len() * chain.links.len();
        if pieces > 4 * MAX_PIECES {
            return Err(FaceError::TooIntricate(MAX_PIECES));
        }
        let [i, j] =
            [(0, &across), (1, &up)].map(|(k, shifts)| most_central(shifts, chain.bounds()[k], region.domain[k]));
        region.rims.extend(i.zip(j).map(|(i, j)| rim(region.loops.len() + i * up.len() + j, 0..chain.links.len())));
        region.copies.push(region.loops.len()..region.loops.len() + across.len() * up.len());
        region.loops.extend(across.iter().flat_map(|&u| up.iter().map(move |&v| chain.shifted([u, v]).links)));
    }
    region.periods = [0, 1].map(|k| if chart.closed[k] { chart.period(k) } else { 0.0 });
    Ok(region)
}

fn finite(domain: Ranges<2>) -> Result<Ranges<2>, FaceError> {
    domain.as_flattened().iter().all(|end| end.is_finite()).then_some(domain).ok_or(FaceError::Unbounded)
}

/// Whether a loop on a surface without an edge reaches all round it in both directions.
fn goes_all_round(chart: &Chart, chain: &Chain) -> bool {
    let spans = |k: usize| {
        width(chain.bounds()[k]) > ALL_ROUND * chart.period(k) || chart.poles.iter().any(|pole| pole.axis != k)
    };
    chart.is_edgeless() && spans(0) && spans(1)
}

/// Whether a loop only runs up and down the seams, which leaves all of the surface as the face.
fn is_only_seams(chart: &Chart, chain: &Chain) -> bool {
    goes_all_round(chart, chain) && chain.area().abs() < DIGITS * chart.period(0) * chart.period(1)
}

/// A point of a face on a torus, if its loop has the seam edges out of order, and comes back along one on the same side.
///
/// Such a loop encloses either the face or its holes. The face lies on both sides of a seam, which tells them apart.
fn beside_retraced_seam(chart: &Chart, chain: &Chain) -> Option<Uv> {
    (chart.closed == [true; 2] && goes_all_round(chart, chain)).then_some(())?;
    let at = twins(chart, chain).find(|twin| twin.1 == [0.0; 2])?.0.at(0.5);
    let shift = chart.shift_towards(at, chart.domain.map(middle));
    Some([0, 1].map(|k| at[k] + shift[k] + BESIDE * chart.period(k)))
}

/// On a surface without an edge, such as a sphere, a face can be everything outside its boundaries.
fn is_hole(chart: &Chart, sense: Sense, largest: &Chain) -> bool {
    let area = match sense {
        Sense::Along => largest.area(),
        Sense::Against => -largest.area(),
        Sense::Unknown => return false,
    };
    // The face is on both sides of a seam, whichever way the loop turns.
    let has_seam = || twins(chart, largest).any(|twin| twin.1 != [0.0; 2]);
    chart.is_edgeless() && area < 0.0 && -area < (1.0 + ALL_ROUND) * chart.period(0) * chart.period(1) && !has_seam()
}

/// The starts of the edges that are run along in both directions, and the whole periods between the two runs.
fn twins<'a>(chart: &'a Chart, chain: &'a Chain) -> impl Iterator<Item = (Cubic, Uv)> + 'a {
    let twin = |first: Cubic, second: Cubic| {
        let shift = chart.shift_towards(first.start(), second.end());
        let are_near = |(a, b): (Uv, Uv)| (0..2).all(|k| (a[k] - b[k]).abs() <= DIGITS * chart.period(k));
        let retraces = first.shifted(shift).0.into_iter().zip(second.reversed().0).all(are_near);
        (retraces && !are_near((first.start(), first.end()))).then_some((first, shift))
    };
    let edges = chain.links.iter().filter(|link| link.1).take(LOOKAHEAD);
    edges.flat_map(move |first| chain.links.iter().filter_map(move |second| twin(first.0, second.0)))
}

/// The range of one parameter that the surface keeps for a face that covers `needed`.
fn domain_range(chart: &Chart, axis: usize, needed: [f64; 2]) -> Result<[f64; 2], FaceError> {
    let (natural, period) = (chart.domain[axis], chart.period(axis));
    let shift = chart.shift_towards([middle(needed); 2], [middle(natural); 2])[axis];
    let [low, high] = needed.map(|end| end + shift);
    let margin = MARGIN * (high - low);
    let range = if !chart.closed[axis] {
        [(low - margin).max(natural[0]), (high + margin).min(natural[1])]
    } else if chart.is_elementary() {
        if high - low + 3.0 * margin < period { [low - margin, high + margin] } else { [low, low + period] }
    } else if low - margin >= natural[0] && high + margin <= natural[1] {
        [low - margin, high + margin]
    } else {
        natural
    };
    let is_wide = |range: [f64; 2]| width(range) > 1e-10 * low.abs().max(high.abs());
    if is_wide(range) { Ok(range) } else { Err(if is_wide(needed) { FaceError::Ambiguous } else { FaceError::NoArea }) }
}

/// The whole periods by which a loop that covers `range` can be moved to reach `domain` or its surroundings.
fn translations(chart: &Chart, axis: usize, range: [f64; 2], domain: [f64; 2]) -> Result<Vec<f64>, FaceError> {
    if !chart.closed[axis] {
        return Ok(vec![0.0]);
    }
    let (period, room) = (chart.period(axis), 4.0 * MARGIN * width(domain));
    if width(range) > MAX_PERIODS * period {
        return Err(FaceError::Winding);
    }
    let [first, last] =
        [((domain[0] - room - range[1]) / period).ceil(), ((domain[1] + room - range[0]) / period).floor()];
    Ok((0..(last - first + 1.0).min(2.0 * MAX_PERIODS) as usize).map(|k| (first + k as f64) * period).collect())
}

/// The band between two chains that go round the surface, or the cap beyond one.
fn band(chart: &Chart, sense: Sense, mut chains: Vec<Chain>) -> Result<Region, FaceError> {
    let round = usize::from(chains[0].winding[0] == 0);
    let across = 1 - round;
    if chains.len() > 2 || chains.iter().any(|chain| chain.winding[round].abs() != 1 || chain.winding[across] != 0) {
        return Err(FaceError::Winding);
    }
    let face_is_above = ((chains[0].winding[round] > 0) == (round == 0)) != (sense == Sense::Against);
    let own = chains[0].bounds()[across];
    let needed = if let [_, second] = &mut chains[..] {
        if chart.closed[across] {
            let target = middle(own) + chart.period(across) * if face_is_above { 0.5001 } else { -0.5001 };
            let shift = chart.shift_towards([middle(second.bounds()[across]); 2], [target; 2])[across];
            *second = second.shifted(along(across, shift, 0.0));
        }
        hull([own], [second.bounds()[across]])[0]
    } else {
        let poles: Vec<_> = chart.poles.iter().filter(|pole| pole.axis == across).collect();
        let side = if let [only] = poles[..] { only.side } else { usize::from(face_is_above) };
        let limit = chart.domain[across][side];
        if chart.closed[across] || limit.is_infinite() {
            return Err(FaceError::Unbounded);
        }
        let needed = hull([own], [[limit; 2]])[0];
        // A pole is no edge, so the far side of its cap lies beyond it.
        let beyond =
            if poles.iter().any(|pole| pole.side == side) { width(needed) * (2 * side as i32 - 1) as f64 } else { 0.0 };
        let far = Cubic::line(along(round, 0.0, limit + beyond), along(round, chart.period(round), limit + beyond));
        chains.push(Chain {
            links: vec![(far, false)],
            winding: along(round, 1.0, 0.0).map(|turns| turns as i32),
            slack: 0.0,
        });
        needed
    };
    let mut domain = chart.domain;
    domain[across] = domain_range(chart, across, needed)?;
    let mut links = unrolled(chart, round, &chains[0], domain[round])?;
    let back = reversed(&unrolled(chart, round, &chains[1], domain[round])?);
    let bridge = |from: &[Link], to: &[Link]| (Cubic::line(from[from.len() - 1].0.end(), to[0].0.start()), false);
    let turns = [0..chains[0].links.len(), links.len() + 1..links.len() + 1 + chains[1].links.len()];
    let bridges = [bridge(&links, &back), bridge(&back, &links)];
    links.extend([bridges[0]].into_iter().chain(back).chain([bridges[1]]));
    let closed = Chain { links, winding: [0; 2], slack: 0.0 };
    let shifts = translations(chart, across, needed, domain[across])?;
    let central = most_central(&shifts, needed, domain[across]);
    Ok(Region {
        copies: std::iter::once(0..shifts.len()).collect(),
        rims: central.into_iter().flat_map(|of_loop| turns.clone().map(|pieces| rim(of_loop, pieces))).collect(),
        loops: shifts.into_iter().map(|shift| closed.shifted(along(across, shift, 0.0)).links).collect(),
        ..Region::empty(domain)
    })
}

/// Copies of a chain that goes once round, head to tail and forwards, from well before `domain` to well after it.
fn unrolled(chart: &Chart, axis: usize, chain: &Chain, domain: [f64; 2]) -> Result<Vec<Link>, FaceError> {
    let mut shifts = translations(chart, axis, chain.bounds()[axis], domain)?;
    if shifts.len() * chain.links.len() > 4 * MAX_PIECES || shifts.is_empty() {
        return Err(FaceError::TooIntricate(MAX_PIECES));
    }
    let backwards = chain.winding[axis] < 0;
    if backwards {
        shifts.reverse();
    }
    let mut links: Vec<Link> = shifts.iter().flat_map(|&shift| chain.shifted(along(axis, shift, 0.0)).links).collect();
    for i in 1..links.len() {
        links[i].0.0[0] = links[i - 1].0.end();
    }
    Ok(if backwards { reversed(&links) } else { links })
}

fn reversed(links: &[Link]) -> Vec<Link> {
    // A corner belongs to the link that starts at it.
    (0..links.len()).rev().map(|i| (links[i].0.reversed(), links.get(i + 1).is_some_and(|next| next.1))).collect()
}
