//! One pair of sheets or implicit surfaces, from the search to paths and spots.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use certisect_geometry::{Reason, Settings};
use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;
use rayon::prelude::*;

use crate::findings::Findings;
use crate::fit::Fitter;
use crate::limits::{Limits, pole_radius};
use crate::network::contacts::gather_specks;
use crate::network::corridors::build_corridors;
use crate::network::{Network, Patch, components};
use crate::proof::chain::Chain;
use crate::proof::path::Path;
use crate::proof::speck::Spot;
use crate::proof::system::System;
use crate::proof::trail::Contact;
use crate::search::poles::short_of_poles;
use crate::search::search;
use crate::steer;

/// Accounts for every solution whose unknowns are in one of the `windows`.
pub(crate) fn solve(system: &System, settings: &Settings, windows: &[Aabb]) -> Network {
    let limits = Limits::new(settings, system.size);
    let (chains, mut findings, of_contacts) = search(system, limits, settings, windows);
    let mut network =
        Network { paths: fit_chains(system, limits, settings, &chains, &mut findings), ..Network::default() };
    findings.specks.retain(|speck| !system.is_at_own_pole(speck.x, pole_radius(&limits) - speck.radius.get()));
    let (mut fitter, limits) = (Fitter::new(system, of_contacts, settings), of_contacts);
    absorb_into_overlaps(&mut fitter, &mut findings);
    // Of two paths that repeat each other, the later one is cut.
    findings.contacts.sort_by_key(|contact| contact.spare);
    let (mut broad, contacts) = (Vec::new(), std::mem::take(&mut findings.contacts));
    for (contact, paths) in contacts.iter().zip(fit_contacts(&mut fitter, &Vec::from_iter(&contacts), &mut findings)) {
        let is_broad = !contact.spare && contact.breadth > limits.tolerance;
        if is_broad { &mut broad } else { &mut network.paths }.extend(paths);
    }
    let corridors = build_corridors(&mut fitter, broad, &mut network.paths, &mut findings.specks);
    network.paths.splice(0..0, corridors);

    network.overlaps = overlaps(&mut fitter, &mut findings);
    gather_specks(&mut fitter, std::mem::take(&mut findings.specks), &mut network);
    // A pole is a spot of its own, or a seam through it would take it in, and then be left out.
    for pole in &findings.poles {
        match Spot::at(system, pole.piece, pole.x, limits.widest_contact(), &mut fitter.work) {
            Some(spot) => {
                network.spots.push(Spot { radius: spot.radius.max(pole.farthest_from(spot.position)), ..spot })
            }
            None => network.unresolved.push((Aabb::ball(pole.position, pole.radius.get()), Reason::Degenerate)),
        }
    }
    // Whoever evaluates an offset at the reported parameters needs a normal there.
    let ranges = LazyCell::new(|| short_of_poles(system, limits.negligible()));
    let contacts = network.paths.iter_mut().flat_map(Path::spans_mut).filter(|span| !span.is_arc());
    contacts.for_each(|span| ranges.iter().for_each(|&ranges| span.confine(ranges)));
    network.unresolved.append(&mut findings.unresolved);
    network
}

fn fit_chains(
    system: &System,
    limits: Limits,
    settings: &Settings,
    chains: &[Chain],
    findings: &mut Findings,
) -> Vec<Path> {
    let mut paths = Vec::new();
    if rayon::current_num_threads() == 1
        || chains.iter().map(|chain| chain.links().len()).sum::<usize>() < steer::PARALLEL_LINKS
    {
        let mut fitter = Fitter::new(system, limits, settings);
        chains.iter().for_each(|chain| fitter.chain(chain, &mut paths, findings));
        return paths;
    }
    let fit = |fitter: &mut Fitter, chain: &Chain| {
        let mut outcome = <(Vec<Path>, Findings)>::default();
        fitter.chain(chain, &mut outcome.0, &mut outcome.1);
        outcome
    };
    // The longest chains go first, so that none of them is left to one thread at the end.
    let mut order: Vec<usize> = (0..chains.len()).collect();
    order.sort_by_key(|&index| std::cmp::Reverse(chains[index].links().len()));
    let fitted = order.into_iter().par_bridge();
    let mut outcomes: Vec<_> = fitted
        .map_init(|| Fitter::new(system, limits, settings), |fitter, index| (index, fit(fitter, &chains[index])))
        .collect();
    outcomes.sort_unstable_by_key(|&(index, _)| index);
    for (_, (mut own, found)) in outcomes {
        paths.append(&mut own);
        findings.append(found);
    }
    paths
}

/// The paths of each contact. Those that come after the run is stopped have none, and leave the pair unresolved.
fn fit_contacts(fitter: &mut Fitter, contacts: &[&Contact], findings: &mut Findings) -> Vec<Vec<Path>> {
    let Fitter { system, limits, settings, .. } = *fitter;
    let fit = |fitter: &mut Fitter, contact: &&Contact| {
        let mut outcome = <(Vec<Path>, Findings)>::default();
        settings.interrupted().map_or(Ok(()), Err)?;
        fitter.contact(contact, &mut outcome.0, &mut outcome.1);
        Ok(outcome)
    };
    let outcomes: Vec<Result<_, Reason>> = match contacts.len() < steer::PARALLEL_CONTACTS {
        true => contacts.iter().map(|contact| fit(fitter, contact)).collect(),
        false => contacts.par_iter().map_init(|| Fitter::new(system, limits, settings), fit).collect(),
    };
    let stop = outcomes.iter().find_map(|outcome| outcome.as_ref().err());
    findings.unresolved.extend(stop.map(|&reason| (system.common_bounds(), reason)));
    let keep = |(paths, found)| {
        findings.append(found);
        paths
    };
    outcomes.into_iter().map(Result::unwrap_or_default).map(keep).collect()
}

/// Pieces beside an overlap touch it along knot lines and at corners and poles. Its box takes those contacts in.
fn absorb_into_overlaps(fitter: &mut Fitter, findings: &mut Findings) {
    let (system, Findings { overlaps, contacts, specks, .. }) = (fitter.system, findings);
    if overlaps.0.is_empty() {
        return;
    }
    contacts.retain(|contact| {
        let strand = contact.strand();
        let slack = system.steps(strand.piece, steer::BESIDE_OVERLAP * fitter.limits.gap);
        let middle = strand.point(0.5 * (contact.range()[0] + contact.range()[1]));
        let host = overlaps
            .near(system, middle, slack + (strand.error + system.fuzz) * 4.0)
            .and_then(|piece| overlaps.0.get_mut(&piece));
        let Some(host) = host else { return true };
        host.bounds =
            host.bounds.union(system.safe_bounds(strand.bounds(contact.range()), Some(strand.piece), &mut fitter.work));
        false
    });
    let hosts: [BTreeMap<[usize; 2], Vec<_>>; 2] = [0, 2].map(|k| {
        overlaps.0.keys().fold(BTreeMap::<_, Vec<_>>::new(), |mut hosts, &piece| {
            hosts.entry([piece[k], piece[k + 1]]).or_default().push(piece);
            hosts
        })
    });
    specks.retain(|speck| {
        let ball = Aabb::ball(speck.position, speck.radius.get());
        let sides = (0..system.active.div_ceil(2))
            .filter_map(|side| hosts[side].get(&[speck.piece[2 * side], speck.piece[2 * side + 1]]));
        let near = ball.inflated(V4::splat(fitter.limits.tolerance + 4.0 * speck.radius.get()));
        let host = sides.flatten().find(|piece| overlaps.0[*piece].bounds.meets(near));
        host.and_then(|piece| overlaps.0.get_mut(piece)).map(|host| host.bounds = host.bounds.union(ball)).is_none()
    });
}

/// Whether an edge is a knot line right beside a pole, where what lies beyond it cannot be told from the parameters.
fn is_spoke(system: &System, edge: &Contact) -> bool {
    let (strand, domain) = (edge.strand(), system.domain());
    let x = strand.point(0.5 * (edge.range()[0] + edge.range()[1]));
    let (speeds, pace) = (system.speeds(&system.jet_on(strand.piece, x, false)), system.pace(strand.piece));
    let depth = (x - domain.lo).min(domain.hi - x);
    let mut angles = (0..system.active).filter(|&k| speeds[k] < steer::SPOKE_SPEED * pace[k]).peekable();
    angles.peek().is_some() && angles.all(|k| depth[k] > steer::SPOKE_DEPTH * system.axes[k].width())
}

/// The connected regions of overlap. An edge of a piece bounds one unless the overlap goes on beyond it.
fn overlaps(fitter: &mut Fitter, findings: &mut Findings) -> Vec<Patch> {
    let (system, all) = (fitter.system, std::mem::take(&mut findings.overlaps));
    let (settings, pieces) = (fitter.settings, all.0.values().collect::<Vec<_>>());
    let margin = V4::splat(fitter.limits.tolerance).truncated();
    let boxes: Vec<Aabb> = pieces.iter().map(|piece| piece.bounds.inflated(margin)).collect();
    let region = |group: Vec<usize>| {
        let mut patch =
            Patch { bounds: Aabb::EMPTY, gap: Bound::ZERO.at_least(fitter.limits.gap), boundary: Vec::new() };
        let mut edges = Vec::new();
        for piece in group.into_iter().map(|index| pieces[index]) {
            (patch.bounds, patch.gap) = (patch.bounds.union(piece.bounds), patch.gap.max(piece.gap));
            let outer = piece.edges.iter().filter(|(_, beyond)| all.at(system, *beyond).is_none());
            edges.extend(outer.map(|(edge, _)| edge).filter(|edge| !is_spoke(system, edge)));
        }
        patch.boundary = fit_contacts(fitter, &edges, findings).into_iter().flatten().collect();
        patch.bounds = patch.bounds.intersection(system.common_bounds().inflated(V4::splat(fitter.limits.gap)));
        patch
    };
    components(&boxes, || settings.interrupted().is_none(), |_, _| true).into_iter().map(region).collect()
}
