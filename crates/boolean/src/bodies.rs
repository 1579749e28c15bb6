//! Sews shells into solids, which proves that they close, and gives each void to the solid round it.

use certisect_brep::Face;
use certisect_solid::inner::Skeleton;
use certisect_solid::{Solid, SolidError};
use certisect_space::ranges::{around, meet};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::error::{Attempt, Stuck};
use crate::topology::{Facet, Shell, Topology};

fn sewn(shells: &[Shell]) -> Attempt<Solid> {
    let faces: Vec<Face> = shells.iter().flat_map(|shell| &shell.facets).map(|facet| facet.face.clone()).collect();
    Solid::new("", &faces).map_err(|error| {
        let place = if let SolidError::Open { place, .. } = error { place.position() } else { shells[0].vertices[0] };
        Stuck::at(place, "the faces of the result cannot be sewn")
    })
}

pub(crate) fn bodies(shells: Vec<Shell>) -> Attempt<Vec<(Solid, Topology)>> {
    let sew = |shell: Shell| {
        let solid = sewn(std::slice::from_ref(&shell))?;
        // By itself a void is sewn as the solid that would fill it.
        let turned = |(index, facet): (usize, &Facet)| Some(solid.is_reversed(index)? != facet.is_reversed);
        let mut verdicts = shell.facets.iter().enumerate().filter_map(turned);
        let stuck = |what| Stuck::at(shell.vertices[0], what);
        let is_void = verdicts.next().ok_or(stuck("a shell of the result is too thin to have an inside"))?;
        if verdicts.any(|own| own != is_void) {
            return Err(stuck("the faces of the result do not agree on its outside"));
        }
        Ok((is_void, (solid, Topology(vec![shell]))))
    };
    let (mut outers, mut voids) = (Vec::new(), Vec::new());
    for sewn in shells.into_par_iter().map(sew).collect::<Vec<Attempt<_>>>() {
        let (is_void, body) = sewn?;
        if is_void { voids.push(body) } else { outers.push(body) }
    }
    for (void, Topology(mut shells)) in voids {
        let owner = smallest_round((&void, &shells[0]), &outers)
            .ok_or(Stuck::at(shells[0].vertices[0], "a void lies in no solid"))?;
        outers[owner].1.0.append(&mut shells);
    }
    let whole =
        |(solid, shells): (Solid, Topology)| Ok((if shells.0.len() == 1 { solid } else { sewn(&shells.0)? }, shells));
    outers.into_iter().map(whole).collect()
}

/// The innermost of the solids that hold a void.
fn smallest_round((void, shell): (&Solid, &Shell), outers: &[(Solid, Topology)]) -> Option<usize> {
    let holds = |outer: &Solid, inner: &Solid| {
        let [outside, inside] = [outer, inner].map(|solid| Skeleton::of_solid(solid).ok());
        let (outside, inside) = (outside?, inside?);
        let points = inside
            .faces()
            .enumerate()
            .flat_map(|(index, face)| inside.samples(index).filter_map(|at| face.surface().point_at(at)));
        points.into_iter().find_map(|point| {
            if meet(&around([point]), &outer.bounds().ranges()) { outside.contains(point) } else { Some(false) }
        })
    };
    let mut smallest: Option<usize> = None;
    let regions: FxHashSet<usize> = shell.facets.iter().map(|facet| facet.region).collect();
    for (index, (outer, Topology(shells))) in outers.iter().enumerate() {
        // The piece that a closed cutter has cut out has the other side of the same regions.
        let fills = || shells[0].facets.iter().any(|facet| regions.contains(&facet.region));
        if !fills() && holds(outer, void)? && smallest.map_or(Some(true), |other| holds(&outers[other].0, outer))? {
            smallest = Some(index);
        }
    }
    smallest
}
