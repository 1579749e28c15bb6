//! The operations.

use std::sync::Arc;

use certisect_brep::Face;
use certisect_geometry::{Frame, Options};
use certisect_solid::Solid;
use certisect_solid::inner::rims_of;
use rustc_hash::FxHashSet;

use crate::arrangement::Arrangement;
use crate::error::{Attempt, BooleanError, unresolved};
use crate::facets::build;
use crate::guess::sample::samples;
use crate::job::{Argument, Job, fit_of};
use crate::outcome::{Outcome, Piece};
use crate::select::Side;
use crate::shell::{Aim, Shells};
use crate::topology::Topology;

/// The points that are in `a` or in `b`.
///
/// Each argument is a solid, a slice of them, an [`Assembly`](certisect_solid::Assembly) or an [`Outcome`], and stands for
/// the union of its solids. They may touch or overlap.
///
/// # Errors
///
/// An option is out of range, or the result is [unresolved](BooleanError::Unresolved).
pub fn union(a: impl AsRef<[Solid]>, b: impl AsRef<[Solid]>, options: &Options) -> Result<Outcome, BooleanError> {
    combine([a.as_ref(), b.as_ref()], |in_a, in_b| in_a || in_b, options)
}

/// The points that are in `a` and not in `b`. Arguments and errors are as for [`union`].
///
/// Many tools cost least as one argument.
pub fn difference(a: impl AsRef<[Solid]>, b: impl AsRef<[Solid]>, options: &Options) -> Result<Outcome, BooleanError> {
    combine([a.as_ref(), b.as_ref()], |in_a, in_b| in_a && !in_b, options)
}

/// The points that are in both `a` and `b`. Arguments and errors are as for [`union`].
pub fn common(a: impl AsRef<[Solid]>, b: impl AsRef<[Solid]>, options: &Options) -> Result<Outcome, BooleanError> {
    combine([a.as_ref(), b.as_ref()], |in_a, in_b| in_a && in_b, options)
}

fn combine(arguments: [&[Solid]; 2], rule: fn(bool, bool) -> bool, options: &Options) -> Result<Outcome, BooleanError> {
    let job = Job::new(arguments.map(|solids| Argument::Solids(solids, 0)), options)?;
    job.run(|all| {
        let is_in = |solids: &[usize], argument: usize| solids.iter().any(|&solid| job.argument(solid) == argument);
        let sides = all.boundary(&all.patches()?, |solids| rule(is_in(solids, 0), is_in(solids, 1)))?;
        let mut outcome = Outcome::default();
        job.finish(Shells::new(all, sides, Aim::Fewest)?, &mut outcome)?;
        Ok(outcome)
    })
}

/// The sides of the faces of each operand.
fn sides_by_operand(all: &Arrangement) -> Vec<Vec<Side>> {
    let mut sides = vec![Vec::new(); all.input.operands.len()];
    for (region, own) in all.regions.iter().enumerate() {
        for (owner, way) in own.owners(all.input) {
            sides[owner].extend(way.map(|is_reversed| Side { region, is_reversed }));
        }
    }
    sides
}

/// Cuts each solid into the pieces that the faces of `cutter` part. Those may be unbounded planes.
///
/// A face that does not cut all the way through leaves no trace.
///
/// # Errors
///
/// As for [`union`], or the cutter has an implicit surface.
pub fn split(solids: impl AsRef<[Solid]>, cutter: &[Face], options: &Options) -> Result<Outcome, BooleanError> {
    let mut whole = Outcome::default();
    for (index, solid) in solids.as_ref().iter().enumerate() {
        let job = Job::new([Argument::Solids(solid.as_ref(), index), Argument::Faces(cutter)], options)?;
        let own = job.run(|all| {
            let mut outcome = Outcome::default();
            job.finish(pieces(all)?, &mut outcome)?;
            Ok(outcome)
        })?;
        whole.solids.extend(own.solids);
        whole.origins.extend(own.origins);
        whole.error_bound = whole.error_bound.max(own.error_bound);
    }
    Ok(whole)
}

/// The first operand's own sides, and both sides of each other region inside it that parts two shells.
fn pieces<'a>(all: &'a Arrangement) -> Attempt<Shells<'a>> {
    let mut sides = sides_by_operand(all).swap_remove(0);
    let own: FxHashSet<usize> = sides.iter().map(|side| side.region).collect();
    let is_cutter = |region: usize| {
        !own.contains(&region) && all.regions[region].faces.iter().any(|face| all.input.faces[face.0].owner != 0)
    };
    for patch in all.patches()?.iter().filter(|patch| is_cutter(patch.regions[0])) {
        let unknown = || all.stuck_on(patch.regions[0], "no ray tells which side of a solid a face is on");
        if !patch.inside.as_ref().ok_or_else(unknown)?.is_empty() {
            sides.extend(
                patch.regions.iter().flat_map(|&region| [false, true].map(|is_reversed| Side { region, is_reversed })),
            );
        }
    }
    let shells = Shells::new(all, sides, Aim::Pieces)?;
    let mut shell_of = vec![0; shells.sides.len()];
    shells
        .components()
        .iter()
        .enumerate()
        .for_each(|(shell, sides)| sides.iter().for_each(|&side| shell_of[side] = shell));
    let parts = |side: usize| side < own.len() || shell_of[side] != shell_of[own.len() + ((side - own.len()) ^ 1)];
    let kept: Vec<Side> = (0..shells.sides.len()).filter(|&side| parts(side)).map(|side| shells.sides[side]).collect();
    if kept.len() == shells.sides.len() { Ok(shells) } else { Shells::new(all, kept, Aim::Pieces) }
}

/// The same solids in the same order, with their faces cut wherever they meet another.
///
/// Where two touch over an area, both then have the same face with the same edges and vertices, as a conforming mesh needs.
///
/// # Errors
///
/// As for [`union`].
pub fn imprint(solids: impl AsRef<[Solid]>, options: &Options) -> Result<Outcome, BooleanError> {
    let job = Job::new([Argument::Solids(solids.as_ref(), 0), Argument::Faces(&[])], options)?;
    job.run(|all| {
        let mut outcome = Outcome::default();
        for sides in sides_by_operand(all) {
            job.finish(Shells::new(all, sides, Aim::Imprinted)?, &mut outcome)?;
        }
        Ok(outcome)
    })
}

/// Cuts faces along the curves in which the faces of `cutter` meet them. Those may be unbounded planes.
///
/// All the pieces come back, and the caller keeps those that it wants. A curve that ends inside a face does not cut it.
///
/// # Errors
///
/// As for [`split`].
pub fn trim(faces: &[Face], cutter: &[Face], options: &Options) -> Result<Vec<Piece>, BooleanError> {
    let job = Job::new([faces, cutter].map(Argument::Faces), options)?;
    job.run(|all| {
        let mut sides = vec![Vec::new(); faces.len()];
        for (region, own) in all.regions.iter().enumerate() {
            for origin in
                own.faces.iter().map(|face| job.origin(all.input, face.0)).filter(|origin| origin.operand == 0)
            {
                sides[origin.face].push(Side { region, is_reversed: false });
            }
        }
        let mut pieces = Vec::new();
        for (origin, sides) in sides.into_iter().enumerate() {
            for shell in build(&mut Shells::new(all, sides, Aim::Faces)?)? {
                let rims = shell.facets.iter().flat_map(|facet| rims_of(&facet.face));
                let (name, error_bound) =
                    (faces[origin].name(), all.error + fit_of(all, rims, std::slice::from_ref(&shell))?);
                for facet in shell.facets {
                    let region = &all.regions[facet.region];
                    let position =
                        samples(&all.sheets.all[region.sheet], region).next().unwrap_or(region.place(&all.net));
                    pieces.push(Piece { face: facet.face.renamed(name), origin, position, error_bound });
                }
            }
        }
        Ok(pieces)
    })
}

/// The topology of a solid, the frame in which that has its coordinates, and its error bound.
///
/// A solid that no operation has made is cut into regions like any operand, which gives its faces seams. Where that
/// finds it to be several, there is a topology for each.
pub fn topologies(solid: &Solid) -> Result<(Vec<Arc<Topology>>, Frame, f64), BooleanError> {
    if let Some(topology) = solid.notes() {
        return Ok((vec![topology], *solid.frame(), solid.error_bound()));
    }
    let made = imprint(solid, &Options::new())?;
    if made.solids.is_empty() {
        return Err(unresolved(solid.bounds().center(), "a solid is thinner than a millionth of its size"));
    }
    Ok((made.solids.iter().filter_map(Solid::notes).collect(), Frame::default(), made.error_bound))
}
