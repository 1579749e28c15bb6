//! From chains on a surface that may be closed, to plane loops and the domain that holds the face.

use super::chain::{Chain, LOOKAHEAD, Link};
use super::fit::MAX_PIECES;
use crate::chart::Chart;
use crate::cubic::{Cubic, Uv};
use crate::hierarchy::{Ranges, hull, widened};
use crate::{FaceError, Outline, Sense};

/// The surface is kept this much beyond the face, as a share of the face's extent, so that a curve
/// along an edge is an ordinary one for the surface.
const MARGIN: f64 = 1.0 / 61.0;
/// A loop that spans more periods than this is taken for an error.
const MAX_PERIODS: f64 = 16.0;

/// A point of `domain` is in the face if an odd number of `loops` enclose it.
pub(crate) struct Region {
    pub domain: Ranges<2>,
    pub loops: Vec<Vec<Link>>,
}

impl Region {
    /// All of a domain. In a closed direction the loop keeps well away from the seam, which is no edge.
    pub fn whole(domain: Ranges<2>, closed: [bool; 2]) -> Self {
        let [[u0, u1], [v0, v1]] = widened(domain, [0, 1].map(|k| if closed[k] { width(domain[k]) } else { 0.0 }));
        let corners = [[u0, v0], [u1, v0], [u1, v1], [u0, v1], [u0, v0]];
        Self { domain, loops: vec![corners.windows(2).map(|side| (Cubic::line(side[0], side[1]), true)).collect()] }
    }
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
    let mut region = if !winding.is_empty() {
        band(chart, outline.sense, winding)?
    } else if outline.natural_edge || has_bare_seams || simple.is_empty() || is_hole(chart, outline.sense, &simple[0]) {
        Region::whole(finite(chart.domain)?, chart.closed)
    } else {
        let all = simple.iter().map(Chain::bounds).fold(simple[0].bounds(), hull);
        let range = |k: usize| domain_range(chart, k, if chart.closed[k] { simple[0].bounds()[k] } else { all[k] });
        Region { domain: [range(0)?, range(1)?], loops: Vec::new() }
    };
    let mut pieces = 0;
    for chain in &simple {
        let [across, up] = [0, 1].map(|k| translations(chart, k, chain.bounds()[k], region.domain[k]));
        let (across, up) = (across?, up?);
        pieces += across.len() * up.len() * chain.links.len();
        if pieces > 4 * MAX_PIECES {
            return Err(FaceError::TooIntricate(MAX_PIECES));
        }
        region.loops.extend(across.iter().flat_map(|&u| up.iter().map(move |&v| chain.shifted([u, v]).links)));
    }
    Ok(region)
}

fn finite(domain: Ranges<2>) -> Result<Ranges<2>, FaceError> {
    domain.as_flattened().iter().all(|end| end.is_finite()).then_some(domain).ok_or(FaceError::Unbounded)
}

/// Whether a loop only runs up and down the seams of a surface without an edge, which leaves all of it as the face.
fn is_only_seams(chart: &Chart, chain: &Chain) -> bool {
    let spans =
        |k: usize| width(chain.bounds()[k]) > 0.999 * chart.period(k) || chart.poles.iter().any(|pole| pole.axis != k);
    chart.is_edgeless() && spans(0) && spans(1) && chain.area().abs() < 1e-6 * chart.period(0) * chart.period(1)
}

/// On a surface without an edge, such as a sphere, a face can be everything outside its boundaries.
fn is_hole(chart: &Chart, sense: Sense, largest: &Chain) -> bool {
    let area = match sense {
        Sense::Along => largest.area(),
        Sense::Against => -largest.area(),
        Sense::Unknown => return false,
    };
    chart.is_edgeless() && area < 0.0 && -area < 1.999 * chart.period(0) * chart.period(1) && !has_seam(chart, largest)
}

/// Whether an edge is run along twice, a period apart. The face is on both sides of it, whichever way the loop turns.
fn has_seam(chart: &Chart, chain: &Chain) -> bool {
    let is_twin = |first: &Cubic, second: &Cubic| {
        let shift = chart.shift_towards(first.start(), second.end());
        let (moved, back) = (first.shifted(shift), second.reversed());
        let are_near = |(a, b): (Uv, Uv)| (0..2).all(|k| (a[k] - b[k]).abs() <= 1e-6 * chart.period(k));
        shift != [0.0; 2] && !are_near((first.start(), first.end())) && moved.0.into_iter().zip(back.0).all(are_near)
    };
    let mut edges = chain.links.iter().filter(|link| link.1).take(LOOKAHEAD);
    edges.any(|first| chain.links.iter().any(|second| is_twin(&first.0, &second.0)))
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
    let bridges = [bridge(&links, &back), bridge(&back, &links)];
    links.extend([bridges[0]].into_iter().chain(back).chain([bridges[1]]));
    let closed = Chain { links, winding: [0; 2], slack: 0.0 };
    let shifts = translations(chart, across, needed, domain[across])?;
    Ok(Region {
        domain,
        loops: shifts.into_iter().map(|shift| closed.shifted(along(across, shift, 0.0)).links).collect(),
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
